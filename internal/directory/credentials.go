package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Credential is a service key, an API key or a session.
type Credential struct {
	ID   string         `json:"id"`
	Kind CredentialKind `json:"kind"`
	// TenantID is empty for service keys and platform sessions; UserID for service keys.
	TenantID string `json:"tenant_id,omitempty"`
	UserID   string `json:"user_id,omitempty"`
	Name     string `json:"name,omitempty"`
	// Permissions is nil unless this is a narrowed API key.
	Permissions []string   `json:"permissions,omitempty"`
	ExpiresAt   *time.Time `json:"expires_at"`
	CreatedAt   time.Time  `json:"created_at"`
	// Token is set only when the credential is made or refreshed; Ambit keeps just its hash.
	Token string `json:"-"`
}

var credentialTable = records.Table[Credential]{
	From: "credentials", Columns: "id, kind, tenant_id, user_id, name, permissions, expires_at, created_at",
	Fields: func(k *Credential) []any {
		return []any{&k.ID, &k.Kind, &k.TenantID, &k.UserID, &k.Name, &k.Permissions, &k.ExpiresAt, &k.CreatedAt}
	},
	Key: "id", KeyOf: func(k Credential) string { return k.ID },
}

// label names a kind of credential in tokens and in the audit log.
func (k CredentialKind) label() string {
	switch k {
	case AdminKey, CheckKey:
		return "service_key"
	case PlatformSession:
		return string(Session)
	}
	return string(k)
}

func (k *Credential) event(what string) event {
	return event{kind: k.Kind.label() + "." + what, user: k.UserID, target: records.Ref{Type: k.Kind.label(), ID: k.ID}}
}

// issue stores a credential of the change's stream, and gives it its ID and token.
func (c *change) issue(k Credential) (*Credential, error) {
	k.ID, k.TenantID, k.CreatedAt, k.Token = records.NewID(), c.Tenant, c.Now, newToken(k.Kind.label())
	created := k.event("created")
	created.after = k
	c.record(created)
	return &k, c.exec("INSERT INTO credentials (token_hash, "+credentialTable.Columns+") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
		hashToken(k.Token).String(), k.ID, string(k.Kind), k.TenantID, k.UserID, k.Name, k.Permissions, k.ExpiresAt, k.CreatedAt)
}

func (c *change) revoke(k *Credential) error {
	revoked := k.event("revoked")
	revoked.before = k
	c.record(revoked)
	return c.exec("DELETE FROM credentials WHERE id = ?", k.ID)
}

// unexpired selects the stream's credentials of some kinds that still work.
func (v *view) unexpired(kinds ...CredentialKind) *records.Filter {
	return records.Where("tenant_id = ? AND kind IN list(?) AND (expires_at = 0 OR expires_at > ?)",
		v.Tenant, sqldb.List(lists.Strings(kinds)), v.Now)
}

// managesCredentials reports whether the caller may see and end other people's credentials.
func (v *view) managesCredentials() (bool, error) {
	if v.Tenant == relations.Platform && (v.almighty() || v.who.kind == PlatformSession) {
		return v.almighty(), nil
	}
	if err := v.enter(); err != nil {
		return false, err
	}
	return passes(v.permit(schema.ManageCredentials))
}

// owns reports whether a person's credentials are the caller's own to see and end.
func (v *view) owns(user string) bool { return user == v.who.user && v.who.narrowed == nil }

// credentials lists one person's credentials of a kind, or with "" all that the caller may see.
func (v *view) credentials(kind CredentialKind, user string, p paging.Page) (paging.List[Credential], error) {
	manages, err := v.managesCredentials()
	if err != nil {
		return paging.List[Credential]{}, err
	}
	f := v.unexpired(kind).Equal("user_id", user)
	switch {
	case manages:
	case user != "" && user != v.who.user:
		return paging.List[Credential]{}, errOthersCredentials
	case v.owns(v.who.user):
		f.And("user_id = ?", v.who.user)
	default:
		f.And("id = ?", v.who.credentialID)
	}
	return credentialTable.Page(v.Reader, f, p)
}

var errOthersCredentials = refusal.Forbidden("This needs the permission to manage other people's sessions and keys.")

// endCredential revokes a session or an API key: the caller's own, or that of someone whose access
// they could take away.
func (c *change) endCredential(kind CredentialKind, id string) error {
	manages, err := c.managesCredentials()
	if err != nil {
		return err
	}
	k, err := credentialTable.Get(c.Reader, c.unexpired(kind).And("id = ?", id), kind.label(), id)
	switch {
	case err != nil:
		return err
	case k.ID == c.who.credentialID || c.owns(k.UserID) || c.almighty():
	case !manages:
		return errOthersCredentials
	default:
		if _, err := c.coveredTarget(schema.ManageCredentials, k.UserID); err != nil {
			return err
		}
	}
	return c.revoke(k)
}

// CreateServiceKey makes an AdminKey or a CheckKey.
func (d *Directory) CreateServiceKey(ctx context.Context, name string, kind CredentialKind) (key *Credential, err error) {
	if err := cmp.Or(input.Text("name", name, input.MaxName), input.Required("kind", string(kind), input.MaxID), input.Choice("kind", kind, AdminKey, CheckKey)); err != nil {
		return nil, err
	}
	err = d.operate(ctx, func(c *change) error {
		key, err = c.issue(Credential{Kind: kind, Name: name})
		return err
	})
	return key, err
}

// FirstServiceKey makes an admin key for an installation that is not given one and has never had
// one. Otherwise it returns nil. Of replicas that start together, one gets it.
func (d *Directory) FirstServiceKey(ctx context.Context) (key *Credential, err error) {
	if d.serviceKey != nil {
		return nil, nil
	}
	err = d.operate(ctx, func(c *change) error {
		key = nil
		had, err := c.Exists("FROM audit_events WHERE tenant_id = '' AND event_type = 'service_key.created'")
		if err != nil || had {
			return cmp.Or(err, errNoChange)
		}
		key, err = c.issue(Credential{Kind: AdminKey, Name: "first start"})
		return err
	})
	return key, err
}

// ServiceKeys lists the stored service keys, oldest first.
func (d *Directory) ServiceKeys(ctx context.Context) ([]Credential, error) {
	v := &view{Reader: records.NewReader(ctx, d.db)}
	keys, err := credentialTable.All(v.Reader, v.unexpired(AdminKey, CheckKey))
	return keys, refusal.Public(err)
}

// RevokeServiceKey ends a stored service key.
func (d *Directory) RevokeServiceKey(ctx context.Context, id string) error {
	return d.operate(ctx, func(c *change) error {
		k, err := credentialTable.Get(c.Reader, c.unexpired(AdminKey, CheckKey).And("id = ?", id), "service key", id)
		if err != nil {
			return err
		}
		return c.revoke(k)
	})
}

// operate runs an operator's change of the platform. It needs no model, and so works while SpiceDB
// is down or its schema unusable.
func (d *Directory) operate(ctx context.Context, fn func(*change) error) error {
	return refusal.Public(d.maintain(ctx, relations.Platform, func(c *change) error {
		c.who.credentialID = operatorID
		return fn(c)
	}))
}
