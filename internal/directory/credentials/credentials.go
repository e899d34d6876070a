package credentials

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Credential is a service key, an API key or a session.
type Credential struct {
	ID   string                 `json:"id"`
	Kind request.CredentialKind `json:"kind"`
	// TenantID is empty for service keys and platform sessions; UserID for service keys.
	TenantID string `json:"tenant_id,omitempty"`
	UserID   string `json:"user_id,omitempty"`
	Name     string `json:"name,omitempty"`
	// Permissions is nil unless this is a narrowed API key.
	Permissions []string   `json:"permissions,omitempty"`
	ExpiresAt   *time.Time `json:"expires_at"`
	CreatedAt   time.Time  `json:"created_at"`
	// LastUsedAt is when a key was last presented, to within a minute. CreatedByKeyID is the API key
	// with which an API key was made, if one was.
	LastUsedAt     *time.Time `json:"last_used_at,omitempty"`
	CreatedByKeyID string     `json:"created_by_key_id,omitempty"`
	// Token is set only when the credential is made or refreshed; Ambit keeps just its hash.
	Token string `json:"-"`

	// life is how long a session was made to last, or 0 if that was not recorded.
	life time.Duration
}

var table = records.Table[Credential]{
	From: "credentials", Columns: "id, kind, tenant_id, user_id, name, permissions, expires_at, created_at, last_used_at, parent_id, life",
	Fields: func(k *Credential) []any {
		return []any{&k.ID, &k.Kind, &k.TenantID, &k.UserID, &k.Name, &k.Permissions, &k.ExpiresAt, &k.CreatedAt, &k.LastUsedAt, &k.CreatedByKeyID, &k.life}
	},
	Key: "id", KeyOf: func(k Credential) string { return k.ID },
	Orders: map[string]string{
		records.ByName: "lower(name)", records.ByLastUse: records.TimeOrder("last_used_at"),
		records.ByExpiry: "CASE WHEN expires_at = 0 THEN 'never' ELSE " + records.TimeOrder("expires_at") + " END",
	},
}

// labelOf names a kind of credential in tokens and in the audit log.
func labelOf(k request.CredentialKind) string {
	switch k {
	case request.AdminKey, request.CheckKey:
		return "service_key"
	case request.PlatformSession:
		return string(request.Session)
	}
	return string(k)
}

// eventsOf has the events with which each kind of credential begins and ends, by its label.
var eventsOf = map[string]struct{ created, revoked events.Type }{
	"service_key": {events.ServiceKeyCreated, events.ServiceKeyRevoked},
	"api_key":     {events.APIKeyCreated, events.APIKeyRevoked},
	"session":     {events.SessionCreated, events.SessionRevoked},
}

func (k *Credential) state() events.Credential {
	return events.Credential{
		ID: k.ID, Kind: string(k.Kind), TenantID: k.TenantID, UserID: k.UserID, Name: k.Name, Permissions: k.Permissions,
		ExpiresAt: k.ExpiresAt, CreatedAt: k.CreatedAt, LastUsedAt: k.LastUsedAt, CreatedByKeyID: k.CreatedByKeyID,
	}
}

func (k *Credential) event(eventType events.Type) request.Event {
	return request.Event{Type: eventType, UserID: k.UserID, Target: records.Ref{Type: labelOf(k.Kind), ID: k.ID}}
}

// issue stores a credential of the change's stream, and gives it its ID and token.
func issue(c *request.Change, k Credential) (*Credential, error) {
	k.ID, k.TenantID, k.CreatedAt, k.Token = c.NewID(), c.Tenant, c.Now, request.NewToken(labelOf(k.Kind))
	created := k.event(eventsOf[labelOf(k.Kind)].created)
	created.After = k.state()
	c.Record(created)
	return &k, c.Exec("INSERT INTO credentials (token_hash, "+table.Columns+") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, 0, ?, ?)",
		request.StoredHash(k.Token), k.ID, string(k.Kind), k.TenantID, k.UserID, k.Name, k.Permissions, k.ExpiresAt, k.CreatedAt, k.CreatedByKeyID, k.life)
}

func revoke(c *request.Change, k *Credential) error {
	revoked := k.event(eventsOf[labelOf(k.Kind)].revoked)
	revoked.Before = k.state()
	c.Record(revoked)
	return c.Exec("DELETE FROM credentials WHERE id = ?", k.ID)
}

// unexpired selects the stream's credentials of some kinds that still work.
func unexpired(r records.Reader, kinds ...request.CredentialKind) *records.Filter {
	return records.Where("tenant_id = ? AND kind IN list(?) AND (expires_at = 0 OR expires_at > ?)",
		r.Tenant, sqldb.List(lists.Strings(kinds)), r.Now)
}

// managesCredentials reports whether the caller may see and end other people's credentials.
func managesCredentials(v *request.View) (bool, error) {
	if v.Tenant == relations.Platform && (v.MayDoEverything() || v.Who.Kind == request.PlatformSession) {
		return v.MayDoEverything(), nil
	}
	if err := v.Enter(); err != nil {
		return false, err
	}
	return request.Passes(v.Permit(schema.ManageCredentials))
}

// owns reports whether a person's credentials are the caller's own to see and end.
func owns(v *request.View, user string) bool { return user == v.Who.User && v.Who.Narrowed == nil }

// listCredentials lists one person's credentials of a kind, or with "" all that the caller may see.
func listCredentials(v *request.View, kind request.CredentialKind, user string, p paging.Page) (paging.List[Credential], error) {
	manages, err := managesCredentials(v)
	if err != nil {
		return paging.List[Credential]{}, err
	}
	f := unexpired(v.Reader, kind).Equal("user_id", user)
	switch {
	case manages:
	case user != "" && user != v.Who.User:
		return paging.List[Credential]{}, errOthersCredentials
	case owns(v, v.Who.User):
		f.And("user_id = ?", v.Who.User)
	default:
		f.And("id = ?", v.Who.CredentialID)
	}
	return table.Page(v.Reader, f, p)
}

var errOthersCredentials = refusal.Forbidden("This needs the permission to manage other people's sessions and keys.")

// endCredential revokes a session or an API key: the caller's own, or that of someone whose access
// they could take away.
func endCredential(c *request.Change, kind request.CredentialKind, id string) error {
	manages, err := managesCredentials(c.View)
	if err != nil {
		return err
	}
	k, err := table.Get(c.Reader, unexpired(c.Reader, kind).And("id = ?", id), labelOf(kind), id)
	switch {
	case err != nil:
		return err
	case k.ID == c.Who.CredentialID || owns(c.View, k.UserID) || c.MayDoEverything():
	case !manages:
		return errOthersCredentials
	default:
		if _, err := authority.CoveredMemberFor(c, schema.ManageCredentials, k.UserID); err != nil {
			return err
		}
	}
	return revoke(c, k)
}

// RevokeAllOf ends the sessions and the API keys of a member of the change's tenant.
func RevokeAllOf(c *request.Change, user string) error {
	all, err := table.Unordered(c.Reader, unexpired(c.Reader, request.Session, request.APIKey).And("user_id = ?", user))
	for i := 0; err == nil && i < len(all); i++ {
		err = revoke(c, &all[i])
	}
	return err
}

// DeleteExpired deletes the stream's expired credentials, and reports whether there were any.
func DeleteExpired(c *request.Change) (found bool, err error) {
	deleted, err := c.Tx.Exec(c.Ctx, "DELETE FROM credentials WHERE tenant_id = ? AND expires_at > 0 AND expires_at <= ?", c.Tenant, c.Now)
	return deleted > 0, err
}
