package credentials

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// Sessions are the use cases for sessions.
type Sessions struct{ requests *request.Runner }

const (
	// SessionLife is how long a session lasts, unless it is made with a deadline.
	SessionLife = 24 * time.Hour
	// maxSessionLife is how long it can be kept going.
	maxSessionLife = 30 * 24 * time.Hour
)

// Create signs in a person whom the product's backend has authenticated: a member of the
// caller's tenant, or with no tenant someone who has a platform role.
func (s Sessions) Create(ctx context.Context, c *request.Caller, userID string, expiresAt *time.Time) (*Credential, error) {
	return request.Write(ctx, s.requests, c, func(c *request.Change) (*Credential, error) {
		if err := cmp.Or(c.RequireAdminKey(), input.Required("user_id", userID, input.MaxID)); err != nil {
			return nil, err
		}
		expires, err := input.Expiry(expiresAt, c.Now, maxSessionLife)
		if err != nil {
			return nil, err
		}
		return StartSession(c, userID, input.Or(expires, c.Now.Add(SessionLife)))
	})
}

// Refresh gives the caller's session a new token, and as long again as it was made to last. The old token ends.
func (s Sessions) Refresh(ctx context.Context, c *request.Caller) (*Credential, error) {
	return request.Write(ctx, s.requests, home(c), func(c *request.Change) (*Credential, error) {
		if c.Who.Kind != c.SessionKind() {
			return nil, refusal.Forbidden("Only a session can be refreshed: send its own token.")
		}
		k, err := table.Get(c.Reader, records.Where("id = ?", c.Who.CredentialID), "session", c.Who.CredentialID)
		if err != nil {
			return nil, err
		}
		k.life = cmp.Or(k.life, min(k.ExpiresAt.Sub(k.CreatedAt), SessionLife))
		until := slices.MinFunc([]time.Time{c.Now.Add(k.life), k.CreatedAt.Add(maxSessionLife)}, time.Time.Compare)
		if until.After(*k.ExpiresAt) {
			k.ExpiresAt = &until
		}
		k.Token = request.NewToken(labelOf(k.Kind))
		c.Record(k.event(events.SessionRefreshed))
		return k, c.Exec("UPDATE credentials SET token_hash = ?, expires_at = ?, life = ? WHERE id = ?", request.StoredHash(k.Token), k.ExpiresAt, k.life, k.ID)
	})
}

// List returns one person's sessions, or with "" all that the caller may see, oldest first. With
// no tenant these are platform sessions.
func (s Sessions) List(ctx context.Context, c *request.Caller, userID string, p paging.Page) (paging.List[Credential], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[Credential], error) {
		return listCredentials(v, v.SessionKind(), userID, p)
	})
}

// Revoke ends a session.
func (s Sessions) Revoke(ctx context.Context, c *request.Caller, id string) error {
	if c.CredentialID() == id {
		c = home(c)
	}
	return request.Perform(ctx, s.requests, c, func(c *request.Change) error { return endCredential(c, c.SessionKind(), id) })
}

// SessionHolder returns the identity that a session of the view's stream would have for a person, or refuses them one.
func SessionHolder(v *request.View, user string) (*request.Identity, error) {
	person, err := v.As(v.SessionKind(), user)
	if err != nil {
		return nil, err
	}
	who := person.Who
	switch {
	case who.Kind == request.PlatformSession && who.PlatformRole == "":
		if err := requireDefaultRole(v, user); err != nil {
			return nil, err
		}
	case who.Kind == request.Session && !who.Member:
		return nil, cmp.Or(v.RequireTenant(), error(refusal.Invalid("user_id", "names %q, who is not a member of this tenant", user)))
	}
	return who, who.Usable(v.Now)
}

// StartSession issues a session of the change's stream. Its caller has proven who the person is.
func StartSession(c *request.Change, user string, expires time.Time) (*Credential, error) {
	who, err := SessionHolder(c.View, user)
	if err != nil {
		return nil, err
	}
	if err := c.Exec("UPDATE members SET last_login = ? WHERE tenant_id = ? AND user_id = ?", c.Now, c.Tenant, user); err != nil {
		return nil, err
	}
	return issue(c, Credential{Kind: who.Kind, UserID: user, ExpiresAt: &expires, life: max(expires.Sub(c.Now), time.Microsecond)})
}

// requireDefaultRole refuses an account that was given no platform role, unless the model has a default one.
func requireDefaultRole(v *request.View, user string) error {
	if v.Model != nil && v.Model.DefaultPlatformRole != "" {
		if known, err := v.Exists("FROM accounts WHERE id = ?", user); err != nil || known {
			return err
		}
	}
	return refusal.Invalid("user_id", "names %q, who has no platform role; for a member's session, send Ambit-Tenant", user)
}

// home is the caller in the stream that stores their sessions.
func home(c *request.Caller) *request.Caller {
	if c.Kind() == request.PlatformSession {
		return c.OnPlatform()
	}
	return c
}
