package main

import (
	"context"
	"fmt"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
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
		conditions   = rows{into: "tenant_conditions (tenant_id, name, settings, caveat)"}
		environments = rows{into: "environments (tenant_id, id, name, created_at)"}
		accounts     = rows{into: "accounts (id, email, email_key, name, created_at)"}
		members      = rows{into: "members (tenant_id, user_id, email, email_key, name, search, role, custom_role, scoped, created_at)"}
		scopes       = rows{into: "member_environments (tenant_id, user_id, environment_id)"}
		resources    = rows{into: "resources (tenant_id, ref, name, parent, environment_id, owner_id, created_at)"}
		roles        = rows{into: "resource_roles (tenant_id, ref, user_id, role, created_at)"}
		grants       = rows{into: "grants (id, tenant_id, user_id, ref, permissions, expires_at, created_at)"}
	)
	streams.add(t.id(), 1, true)
	tenants.add(t.id(), t.id(), t.plan(), now)
	if t.hasNetworks {
		conditions.add(t.id(), networkCondition, string(t.networkSettings()), string(t.networkCaveat()))
	}
	for i := range t.environments() {
		id := t.objectID(object{schema.Environment, i})
		environments.add(t.id(), id, id, now)
	}
	for person := range t.people() {
		m := t.member(person)
		email := m.ID + "@example.com"
		accounts.add(m.ID, email, email, m.ID, now)
		members.add(t.id(), m.ID, email, email, m.ID, m.ID+"\n"+email+"\n"+m.ID, m.Role, m.CustomRole, m.Scoped, now)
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
				grants.add(t.id()+"-"+t.objectID(o), t.id(), user, t.ref(o), granted, 0, now)
			default:
				roles.add(t.id(), t.ref(o), user, h.as, now)
			}
		}
		resources.add(t.id(), t.ref(o), t.objectID(o), t.ref(t.parent(o)), t.environmentOf(o), owner, now)
	}
	return append([]rows{streams, tenants, conditions, environments, accounts, members, scopes, resources, roles, grants}, t.groupRows(now)...)
}

func (t tenant) ref(o object) string { return o.kind + ":" + t.objectID(o) }

func (t tenant) groupRows(now time.Time) []rows {
	var (
		customRoles = rows{into: "custom_roles (tenant_id, name, permissions)"}
		groups      = rows{into: "groups (tenant_id, id, name, search, role, custom_role, scoped, created_at)"}
		scopes      = rows{into: "group_environments (tenant_id, group_id, environment_id)"}
		subgroups   = rows{into: "subgroups (tenant_id, group_id, child_id, created_at)"}
		members     = rows{into: "group_members (tenant_id, group_id, user_id, expires_at, created_at)"}
		roles       = rows{into: "group_resource_roles (tenant_id, ref, group_id, role, expires_at, created_at)"}
		grants      = rows{into: "group_grants (id, tenant_id, group_id, ref, permissions, expires_at, created_at)"}
	)
	if t.grouping == groupsOff {
		return nil
	}
	if t.grouping == inTeams {
		customRoles.add(t.id(), guestRole, []string{})
	}
	for _, g := range append(t.groups(), group{id: relations.Everyone}) {
		if groups.add(t.id(), g.id, g.id, g.id, g.role.Name, false, g.role.Scoped, now); g.parent != "" {
			subgroups.add(t.id(), g.parent, g.id, now)
		}
		for _, environment := range g.role.Environments {
			scopes.add(t.id(), g.id, environment)
		}
		for _, person := range g.members {
			members.add(t.id(), g.id, t.userID(person), 0, now)
		}
	}
	for i := range t.resources() {
		o := t.resource(i)
		for _, h := range t.groupHoldings(o) {
			if h.as == asGrantee {
				grants.add(t.id()+"-"+h.group+"-"+t.objectID(o), t.id(), h.group, t.ref(o), granted, 0, now)
			} else {
				roles.add(t.id(), t.ref(o), h.group, h.as, 0, now)
			}
		}
	}
	return []rows{customRoles, groups, scopes, subgroups, members, roles, grants}
}
