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
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

const (
	// sessionLife is how long a session lasts from its start or its last refresh.
	sessionLife = 24 * time.Hour
	// maxSessionLife is how long it can be kept going.
	maxSessionLife = 30 * 24 * time.Hour
)

// sessionKind is the kind of session that belongs to the view's stream.
func (v *view) sessionKind() CredentialKind {
	if v.Tenant == relations.Platform {
		return PlatformSession
	}
	return Session
}

// CreateSession signs in a person whom the product's backend has authenticated: a member of the
// caller's tenant, or with no tenant someone who has a platform role.
func (d *Directory) CreateSession(ctx context.Context, c *Caller, userID string, expiresAt *time.Time) (*Credential, error) {
	return write(ctx, d, c, func(c *change) (*Credential, error) {
		if err := cmp.Or(c.requireAdminKey(), input.Required("user_id", userID, input.MaxID)); err != nil {
			return nil, err
		}
		expires, err := input.Expiry(expiresAt, c.Now, maxSessionLife)
		if err != nil {
			return nil, err
		}
		return c.startSession(userID, input.Or(expires, c.Now.Add(sessionLife)))
	})
}

func (c *change) startSession(user string, expires time.Time) (*Credential, error) {
	who := &identity{kind: c.sessionKind(), tenant: c.Tenant, user: user}
	if _, err := who.loadState(c.Ctx, c.tx, tokenHash{}); err != nil {
		return nil, err
	}
	switch {
	case who.kind == PlatformSession && who.platformRole == "":
		return nil, refusal.Invalid("user_id", "names %q, who has no platform role; for a member's session, send Ambit-Tenant", user)
	case who.kind == Session && !who.member:
		return nil, cmp.Or(c.requireTenant(), error(refusal.Invalid("user_id", "names %q, who is not a member of this tenant", user)))
	}
	if err := who.usable(c.Now); err != nil {
		return nil, err
	}
	if err := c.exec("UPDATE members SET last_login = ? WHERE tenant_id = ? AND user_id = ?", c.Now, c.Tenant, user); err != nil {
		return nil, err
	}
	return c.issue(Credential{Kind: who.kind, UserID: user, ExpiresAt: &expires})
}

// home is the caller in the stream that stores their sessions.
func (c *Caller) home() *Caller {
	if c.Kind() == PlatformSession {
		return c.onPlatform()
	}
	return c
}

// RefreshSession gives the caller's session a new token and a later deadline. The old token ends.
func (d *Directory) RefreshSession(ctx context.Context, c *Caller) (*Credential, error) {
	return write(ctx, d, c.home(), func(c *change) (*Credential, error) {
		if c.who.kind != c.sessionKind() {
			return nil, refusal.Forbidden("Only a session can be refreshed: send its own token.")
		}
		k, err := credentialTable.Get(c.Reader, records.Where("id = ?", c.who.credentialID), "session", c.who.credentialID)
		if err != nil {
			return nil, err
		}
		until := slices.MinFunc([]time.Time{c.Now.Add(sessionLife), k.CreatedAt.Add(maxSessionLife)}, time.Time.Compare)
		if until.After(*k.ExpiresAt) {
			k.ExpiresAt = &until
		}
		k.Token = newToken(k.Kind.label())
		c.record(k.event("refreshed"))
		return k, c.exec("UPDATE credentials SET token_hash = ?, expires_at = ? WHERE id = ?", hashToken(k.Token).String(), k.ExpiresAt, k.ID)
	})
}

// Sessions lists one person's sessions, or with "" all that the caller may see, oldest first. With
// no tenant these are platform sessions.
func (d *Directory) Sessions(ctx context.Context, c *Caller, userID string, p paging.Page) (paging.List[Credential], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Credential], error) { return v.credentials(v.sessionKind(), userID, p) })
}

// RevokeSession ends a session.
func (d *Directory) RevokeSession(ctx context.Context, c *Caller, id string) error {
	if c.first.who != nil && c.first.who.credentialID == id {
		c = c.home()
	}
	return perform(ctx, d, c, func(c *change) error { return c.endCredential(c.sessionKind(), id) })
}

// Me describes a caller to themselves.
type Me struct {
	Kind         CredentialKind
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
func (d *Directory) Me(ctx context.Context, c *Caller) (*Me, error) {
	return read(ctx, d, c, func(v *view) (*Me, error) {
		me := &Me{Kind: v.who.kind, CredentialID: v.who.credentialID, ExpiresAt: v.who.expires, Person: records.Person{ID: v.who.user}, Permissions: []string{}}
		if v.who.actsAsStaff() {
			account, err := v.Account(v.who.user)
			if err != nil {
				return nil, err
			}
			me.Person, me.PlatformRole = account.Person, account.Role
		}
		if v.Tenant == relations.Platform || v.who.kind == CheckKey {
			return me, nil
		}
		if inside, err := passes(v.enter()); err != nil || !inside {
			return me, err
		}
		return me, v.describeInTenant(me)
	})
}

func (v *view) describeInTenant(me *Me) (err error) {
	if me.Tenant, err = v.CurrentTenant(); err != nil {
		return err
	}
	if v.who.actsAsMember() {
		if me.User, err = v.User(v.who.user); err != nil {
			return err
		}
		me.Person = me.User.Person
	}
	if v.who.user != "" {
		if me.Permissions, err = v.permissionsOn(v.ownSubject(), v.WholeTenant().Ref); err != nil {
			return err
		}
	}
	for _, operation := range operations {
		refused := v.permit(operation)
		if operation == schema.ReadAudit {
			_, refused = v.readableEvents(AuditFilter{})
		}
		if permitted, err := passes(refused); err != nil {
			return err
		} else if permitted {
			me.Operations = append(me.Operations, operation)
		}
	}
	return nil
}
