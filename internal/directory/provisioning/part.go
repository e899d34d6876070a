// Package provisioning owns what a tenant's identity provider does through SCIM: its tokens, and the members and groups that it manages.
//
// Those are ordinary members and groups. Beside each, the package keeps the attributes that the provider gave, and passes on to
// the member or the group only what the provider changes.
package provisioning

import (
	"cmp"
	"context"
	"errors"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Path is where SCIM is served.
const Path = "/scim/v2"

// Part holds the package's use cases. It is safe for concurrent use.
type Part struct {
	db       *sqldb.DB
	requests *request.Runner
	// BaseURL is the address that a provider is given.
	BaseURL string
}

// New returns the use cases, for a server that is reached at an address.
func New(db *sqldb.DB, requests *request.Runner, publicURL string) *Part {
	return &Part{db, requests, publicURL + Path}
}

// Client is a provider that has presented its token. Its methods' errors may wrap a *scim.Error.
type Client struct {
	*Part
	// caller stands for the client in its tenant. It must not be given to another part, where it may do everything.
	caller  *request.Caller
	tokenID string
}

// Tenant is the ID of the client's.
func (c *Client) Tenant() string { return c.caller.Tenant() }

// inSCIM makes a refusal of an error in SCIM's own form, which can then leave a use case.
func inSCIM(err error) error {
	if e, ok := errors.AsType[*scim.Error](err); ok {
		return &refusal.Error{Kind: refusal.KindInvalid, Code: "invalid", Message: e.Detail, Cause: e}
	}
	return err
}

// write runs a change in the provider's name, if its token still works.
func write[T any](ctx context.Context, c *Client, fn func(*request.Change) (T, error)) (T, error) {
	return request.Write(ctx, c.requests, c.caller, func(ch *request.Change) (result T, _ error) {
		if works, err := ch.Exists("FROM scim_tokens WHERE id = ?", c.tokenID); err != nil || !works {
			return result, cmp.Or(err, error(errBadToken))
		}
		ch.ActAsProvider(c.tokenID)
		result, err := fn(ch)
		return result, inSCIM(err)
	})
}

// Managed says, by ID, which of some members and groups the provider manages.
type Managed struct {
	Users, Groups map[string]bool
	// Mapped has the groups whose members a connection sets at each sign-in.
	Mapped map[string]bool
}

// Managed tells anyone who may see some members and groups which of them the provider manages.
func (p *Part) Managed(ctx context.Context, c *request.Caller, users, groups []string) (Managed, error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (m Managed, err error) {
		if err := v.Permit(schema.ViewUsers); err != nil {
			return m, err
		}
		among := func(table, column string, ids []string) map[string]bool {
			found, id := map[string]bool{}, ""
			if err == nil && len(ids) > 0 {
				err = sqldb.Each(ctx, v.SQL, []any{&id}, func() error {
					found[id] = true
					return nil
				}, "SELECT "+column+" FROM "+table+" WHERE tenant_id = ? AND "+column+" IN list(?)", v.Tenant, sqldb.List(ids))
			}
			return found
		}
		m = Managed{among("scim_users", "user_id", users), among("scim_groups", "group_id", groups), among("sso_group_mappings", "group_id", groups)}
		return m, err
	})
}

// Counts is how many members and groups the provider manages.
type Counts struct{ Users, Groups int }

// Count is for an owner who wants to see that provisioning works.
func (p *Part) Count(ctx context.Context, c *request.Caller) (Counts, error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (n Counts, err error) {
		if err := v.PermitOwner(); err != nil {
			return n, err
		}
		if n.Users, err = userTable.count(v.Reader); err == nil {
			n.Groups, err = groupTable.count(v.Reader)
		}
		return n, err
	})
}
