package signon

import (
	"cmp"
	"context"
	"reflect"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

const maxConnections = 10

// owned passes the guard, and returns one of the tenant's connections.
func (p *Part) owned(v *request.View, id string) (*Connection, error) {
	if err := v.PermitOwner(); err != nil {
		return nil, err
	}
	return p.find(v.Reader, records.Where("tenant_id = ?", v.Tenant), id)
}

// Get returns a connection.
func (p *Part) Get(ctx context.Context, c *request.Caller, id string) (*Connection, error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (*Connection, error) { return p.owned(v, id) })
}

// List returns the tenant's connections, oldest first.
func (p *Part) List(ctx context.Context, c *request.Caller, page paging.Page) (paging.List[Connection], error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (list paging.List[Connection], err error) {
		if err := v.PermitOwner(); err != nil {
			return list, err
		}
		list, err = table.Page(v.Reader, records.Where("tenant_id = ?", v.Tenant), page)
		for i := range list.Items {
			err = cmp.Or(err, p.complete(v.Reader, &list.Items[i]))
		}
		return list, err
	})
}

func mayCreate(v *request.View, kind Kind) error {
	if err := cmp.Or(v.PermitOwner(), input.Required("kind", string(kind), input.MaxID), input.Choice("kind", kind, OIDC, SAML)); err != nil {
		return err
	}
	count, err := table.Count(v.Reader, records.Where("tenant_id = ?", v.Tenant))
	if err == nil && count >= maxConnections {
		return refusal.New(refusal.KindConflict, "limit_reached", "A tenant may have %d connections: delete one first.", maxConnections)
	}
	return err
}

// Create makes a connection, which is active unless the settings say otherwise. One that is not may lack the provider's details,
// since a provider asks for Ambit's URLs before it gives those.
func (p *Part) Create(ctx context.Context, c *request.Caller, kind Kind, in Settings) (*Connection, error) {
	_, err := request.Read(ctx, p.requests, c, func(v *request.View) (struct{}, error) { return struct{}{}, mayCreate(v, kind) })
	if err != nil {
		return nil, err
	}
	blank := Connection{Kind: kind, Name: "Single sign-on", Active: true, JoinDomains: []string{}}
	ready, err := p.prepare(ctx, c, &blank, in)
	if err != nil {
		return nil, err
	}
	return request.Write(ctx, p.requests, c, func(c *request.Change) (*Connection, error) {
		k := new(blank)
		k.ID, k.TenantID, k.CreatedAt = c.NewID(), c.Tenant, c.Now
		if err := mayCreate(c.View, kind); err != nil {
			return nil, err
		}
		if err := p.apply(c.View, k, ready); err != nil {
			return nil, err
		}
		created := k.event(events.ConnectionCreated, "")
		created.After = k.state()
		c.Record(created)
		if err := k.store(c); err != nil {
			return nil, err
		}
		return k, p.complete(c.Reader, k)
	})
}

// Update changes a connection. One that is given another provider forgets whom it knew.
func (p *Part) Update(ctx context.Context, c *request.Caller, id string, in Settings) (*Connection, error) {
	current, err := p.Get(ctx, c, id)
	if err != nil {
		return nil, err
	}
	ready, err := p.prepare(ctx, c, current, in)
	if err != nil {
		return nil, err
	}
	return request.Write(ctx, p.requests, c, func(c *request.Change) (*Connection, error) {
		before, err := p.owned(c.View, id)
		if err != nil {
			return nil, err
		}
		k := new(*before)
		if err := p.apply(c.View, k, ready); err != nil {
			return nil, err
		}
		if reflect.DeepEqual(k, before) {
			return k, request.ErrNoChange
		}
		if !k.sameSubjects(before) {
			k.WorkedAt = nil
			if err := c.ExecAll([]string{"DELETE FROM sso_subjects WHERE connection_id = ?", "DELETE FROM sso_attempts WHERE connection_id = ?"}, id); err != nil {
				return nil, err
			}
		}
		updated := k.event(events.ConnectionUpdated, "")
		updated.Before, updated.After = before.state(), k.state()
		c.Record(updated)
		return k, k.store(c)
	})
}

// Delete deletes a connection. Those who came through it stay members, and keep their sessions.
func (p *Part) Delete(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, p.requests, c, func(c *request.Change) error {
		k, err := p.owned(c.View, id)
		if err != nil {
			return err
		}
		deleted := k.event(events.ConnectionDeleted, "")
		deleted.Before = k.state()
		c.Record(deleted)
		return c.Exec("DELETE FROM sso_connections WHERE id = ?", id)
	})
}

// Unlink makes a connection forget a member's subject, so that their address links them again. It is for someone whose account
// at the provider was made anew.
func (p *Part) Unlink(ctx context.Context, c *request.Caller, id, userID string) error {
	return request.Perform(ctx, p.requests, c, func(c *request.Change) error {
		k, err := p.owned(c.View, id)
		if err != nil {
			return err
		}
		deleted, err := c.Tx.Exec(ctx, "DELETE FROM sso_subjects WHERE tenant_id = ? AND user_id = ? AND connection_id = ?", c.Tenant, userID, id)
		if err != nil || deleted == 0 {
			return cmp.Or(err, error(refusal.New(refusal.KindNotFound, "not_found", "The connection knows no member %.256q.", userID)))
		}
		c.Record(k.event(events.ConnectionUserUnlinked, userID))
		return nil
	})
}

// Link says by which subject a connection knows a member.
type Link struct{ ConnectionID, ConnectionName, Subject string }

// LinksOf lists the connections that know a member.
func (p *Part) LinksOf(ctx context.Context, c *request.Caller, userID string) ([]Link, error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) ([]Link, error) {
		if err := v.PermitOwner(); err != nil {
			return nil, err
		}
		return sqldb.All(ctx, v.SQL, func(l *Link) []any { return []any{&l.ConnectionID, &l.ConnectionName, &l.Subject} },
			"SELECT c.id, c.name, s.subject FROM sso_subjects s JOIN sso_connections c ON c.id = s.connection_id WHERE s.tenant_id = ? AND s.user_id = ? ORDER BY 1", v.Tenant, userID)
	})
}

// Offer is an active connection, as someone who is not signed in may know it.
type Offer struct {
	ID, Name string
	Required bool
}

// Offers lists a tenant's active connections. A tenant that does not exist has none.
func (p *Part) Offers(ctx context.Context, tenant string) ([]Offer, error) {
	if input.Required("tenant", tenant, input.MaxTenantID) != nil {
		return nil, nil
	}
	offers, err := sqldb.All(ctx, p.db, func(o *Offer) []any { return []any{&o.ID, &o.Name, &o.Required} },
		"SELECT id, name, required FROM sso_connections WHERE tenant_id = ? AND active ORDER BY id", tenant)
	return offers, refusal.Public(err)
}

// InUse reports whether any tenant has an active connection.
func (p *Part) InUse(ctx context.Context) (bool, error) {
	some, err := p.requests.Reader(ctx).Exists("FROM sso_connections WHERE active")
	return some, refusal.Public(err)
}
