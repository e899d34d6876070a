package main

import (
	"context"
	"fmt"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// rows are for one table, which is named with its columns.
type rows struct {
	into   string
	values [][]any
}

func (r *rows) add(values ...any) { r.values = append(r.values, values) }

// writeDirectory stores a dataset's facts in an empty directory, without audit events.
func writeDirectory(ctx context.Context, db *sqldb.DB, data dataset) error {
	return db.Write(ctx, func(tx sqldb.Tx) error {
		for i := range data.Tenants {
			for _, table := range data.tenant(i).rows(time.Now()) {
				if err := sqldb.Insert(ctx, tx, table.into, "", table.values); err != nil {
					return fmt.Errorf("%s: %w", table.into, err)
				}
			}
		}
		return nil
	})
}

// rows lists the tables so that each follows those that it refers to.
func (t tenant) rows(now time.Time) []rows {
	var (
		streams      = rows{into: "streams (id, epoch, live)"}
		tenants      = rows{into: "tenants (id, name, plan, created_at)"}
		environments = rows{into: "environments (tenant_id, id, name, created_at)"}
		accounts     = rows{into: "accounts (id, email, email_key, name, created_at)"}
		members      = rows{into: "members (tenant_id, user_id, email, email_key, name, search, role, custom_role, scoped, created_at)"}
		scopes       = rows{into: "member_environments (tenant_id, user_id, environment_id)"}
		resources    = rows{into: "resources (tenant_id, ref, name, parent, environment_id, owner_id, created_at)"}
		roles        = rows{into: "resource_roles (tenant_id, ref, user_id, role, created_at)"}
		grants       = rows{into: "grants (id, tenant_id, user_id, ref, permissions, expires_at, created_at)"}
	)
	ref := func(o object) string { return o.kind + ":" + t.objectID(o) }
	streams.add(t.id(), 1, true)
	tenants.add(t.id(), t.id(), t.plan(), now)
	for i := range t.environments() {
		id := t.objectID(object{schema.Environment, i})
		environments.add(t.id(), id, id, now)
	}
	for person := range t.people() {
		m := t.member(person)
		email := m.ID + "@example.com"
		accounts.add(m.ID, email, email, m.ID, now)
		members.add(t.id(), m.ID, email, email, m.ID, m.ID+"\n"+email+"\n"+m.ID, m.Role, false, m.Scoped, now)
		for _, environment := range m.Environments {
			scopes.add(t.id(), m.ID, environment)
		}
	}
	for i := range t.resources() {
		o, owner := t.resource(i), ""
		for _, h := range t.holdings(o) {
			switch user := t.userID(h.person); h.as {
			case asOwner:
				owner = user
			case asGrantee:
				grants.add(t.id()+"-"+t.objectID(o), t.id(), user, ref(o), granted, 0, now)
			default:
				roles.add(t.id(), ref(o), user, h.as, now)
			}
		}
		resources.add(t.id(), ref(o), t.objectID(o), ref(t.parent(o)), t.environmentOf(o), owner, now)
	}
	return []rows{streams, tenants, environments, accounts, members, scopes, resources, roles, grants}
}
