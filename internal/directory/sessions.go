package directory

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

const (
	// sessionLife is how long a session lasts from its start or its last refresh.
	sessionLife = 24 * time.Hour
	// maxSessionLife is how long it can be kept going.
	maxSessionLife = 30 * 24 * time.Hour
)

// CreateSession signs in a person whom the product's backend has authenticated: a member of the
// caller's tenant, or with no tenant someone who has a platform role.
func (d *Directory) CreateSession(ctx context.Context, c *request.Caller, userID string, expiresAt *time.Time) (*Credential, error) {
	return request.Write(ctx, d.Requests, c, func(c *request.Change) (*Credential, error) {
		if err := cmp.Or(c.RequireAdminKey(), input.Required("user_id", userID, input.MaxID)); err != nil {
			return nil, err
		}
		expires, err := input.Expiry(expiresAt, c.Now, maxSessionLife)
		if err != nil {
			return nil, err
		}
		return startSession(c, userID, input.Or(expires, c.Now.Add(sessionLife)))
	})
}

func startSession(c *request.Change, user string, expires time.Time) (*Credential, error) {
	person, err := c.As(c.SessionKind(), user)
	if err != nil {
		return nil, err
	}
	who := person.Who
	switch {
	case who.Kind == request.PlatformSession && who.PlatformRole == "":
		return nil, refusal.Invalid("user_id", "names %q, who has no platform role; for a member's session, send Ambit-Tenant", user)
	case who.Kind == request.Session && !who.Member:
		return nil, cmp.Or(c.RequireTenant(), error(refusal.Invalid("user_id", "names %q, who is not a member of this tenant", user)))
	}
	if err := who.Usable(c.Now); err != nil {
		return nil, err
	}
	if err := c.Exec("UPDATE members SET last_login = ? WHERE tenant_id = ? AND user_id = ?", c.Now, c.Tenant, user); err != nil {
		return nil, err
	}
	return issue(c, Credential{Kind: who.Kind, UserID: user, ExpiresAt: &expires})
}

// home is the caller in the stream that stores their sessions.
func home(c *request.Caller) *request.Caller {
	if c.Kind() == request.PlatformSession {
		return c.OnPlatform()
	}
	return c
}

// RefreshSession gives the caller's session a new token and a later deadline. The old token ends.
func (d *Directory) RefreshSession(ctx context.Context, c *request.Caller) (*Credential, error) {
	return request.Write(ctx, d.Requests, home(c), func(c *request.Change) (*Credential, error) {
		if c.Who.Kind != c.SessionKind() {
			return nil, refusal.Forbidden("Only a session can be refreshed: send its own token.")
		}
		k, err := credentialTable.Get(c.Reader, records.Where("id = ?", c.Who.CredentialID), "session", c.Who.CredentialID)
		if err != nil {
			return nil, err
		}
		until := slices.MinFunc([]time.Time{c.Now.Add(sessionLife), k.CreatedAt.Add(maxSessionLife)}, time.Time.Compare)
		if until.After(*k.ExpiresAt) {
			k.ExpiresAt = &until
		}
		k.Token = request.NewToken(labelOf(k.Kind))
		c.Record(k.event("refreshed"))
		return k, c.Exec("UPDATE credentials SET token_hash = ?, expires_at = ? WHERE id = ?", request.StoredHash(k.Token), k.ExpiresAt, k.ID)
	})
}

// Sessions lists one person's sessions, or with "" all that the caller may see, oldest first. With
// no tenant these are platform sessions.
func (d *Directory) Sessions(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[Credential], error) {
	return request.Read(ctx, d.Requests, c, func(v *request.View) (paging.List[Credential], error) {
		return listCredentials(v, v.SessionKind(), userID, p)
	})
}

// RevokeSession ends a session.
func (d *Directory) RevokeSession(ctx context.Context, c *request.Caller, id string) error {
	if c.CredentialID() == id {
		c = home(c)
	}
	return request.Perform(ctx, d.Requests, c, func(c *request.Change) error { return endCredential(c, c.SessionKind(), id) })
}

// Me describes a caller to themselves.
type Me struct {
	Kind         request.CredentialKind
	CredentialID string
	ExpiresAt    *time.Time
	// Person is empty for a service key without an actor.
	records.Person
	// PlatformRole is set only if the credential carries it.
	PlatformRole string
	// Tenant is nil if they name none or have no business there. User is nil unless they act as a
	// member of it.
	Tenant *records.Tenant
	User   *records.User
	// Permissions are those that the person has on the tenant as a whole.
	Permissions []string
	// Operations are the guards of Ambit's own operations that they pass in the tenant.
	Operations []schema.Operation
}

var operations = []schema.Operation{
	schema.ViewUsers, schema.InviteUsers, schema.ChangeAccess, schema.RemoveUsers, schema.ResetMFA, schema.ManageCredentials,
	schema.CreateAPIKey, schema.ReadAudit, schema.ManageRoles, schema.RenameTenant, schema.DeleteTenant, schema.TransferTenant,
}

// Me says who the caller is and what they may do.
func (d *Directory) Me(ctx context.Context, c *request.Caller) (*Me, error) {
	return request.Read(ctx, d.Requests, c, func(v *request.View) (*Me, error) {
		me := &Me{Kind: v.Who.Kind, CredentialID: v.Who.CredentialID, ExpiresAt: v.Who.Expires, Person: records.Person{ID: v.Who.User}, Permissions: []string{}}
		if v.Who.ActsAsStaff() {
			account, err := v.Account(v.Who.User)
			if err != nil {
				return nil, err
			}
			me.Person, me.PlatformRole = account.Person, account.Role
		}
		if v.Tenant == relations.Platform || v.Who.Kind == request.CheckKey {
			return me, nil
		}
		if inside, err := request.Passes(v.Enter()); err != nil || !inside {
			return me, err
		}
		return me, describeInTenant(v, me)
	})
}

func describeInTenant(v *request.View, me *Me) (err error) {
	if me.Tenant, err = v.CurrentTenant(); err != nil {
		return err
	}
	if v.Who.ActsAsMember() {
		if me.User, err = v.User(v.Who.User); err != nil {
			return err
		}
		me.Person = me.User.Person
	}
	if v.Who.User != "" {
		if me.Permissions, err = permissionsOn(v, v.OwnSubject(), v.WholeTenant().Ref); err != nil {
			return err
		}
	}
	for _, operation := range operations {
		refused := v.Permit(operation)
		if operation == schema.ReadAudit {
			_, refused = readableEvents(v, AuditFilter{})
		}
		if permitted, err := request.Passes(refused); err != nil {
			return err
		} else if permitted {
			me.Operations = append(me.Operations, operation)
		}
	}
	return nil
}
