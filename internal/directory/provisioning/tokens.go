package provisioning

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

const maxTokens = 20

var errBadToken = refusal.New(refusal.KindUnauthenticated, "unauthenticated", "Send a SCIM token as \"Authorization: Bearer TOKEN\"; this one is missing, unknown or revoked.")

// Token opens SCIM for one tenant, and nothing else. It belongs to the tenant, and outlasts the owner who made it.
type Token struct {
	ID, TenantID, Name string
	// LastUsedAt is right to within a minute.
	LastUsedAt *time.Time
	CreatedAt  time.Time
	// Secret is set only when the token is made.
	Secret string
}

var tokenTable = records.Table[Token]{
	From: "scim_tokens", Columns: "id, tenant_id, name, last_used_at, created_at",
	Fields: func(t *Token) []any { return []any{&t.ID, &t.TenantID, &t.Name, &t.LastUsedAt, &t.CreatedAt} },
	Key:    "id", KeyOf: func(t Token) string { return t.ID },
}

func (t *Token) ref() records.Ref { return records.Ref{Type: "scim_token", ID: t.ID} }

// CreateToken makes a token.
func (p *Part) CreateToken(ctx context.Context, c *request.Caller, name string) (*Token, error) {
	return request.Write(ctx, p.requests, c, func(c *request.Change) (*Token, error) {
		if err := cmp.Or(c.PermitOwner(), input.Required("name", name, input.MaxName)); err != nil {
			return nil, err
		}
		if count, err := tokenTable.Count(c.Reader, records.Where("tenant_id = ?", c.Tenant)); err != nil || count >= maxTokens {
			return nil, cmp.Or(err, error(refusal.New(refusal.KindConflict, "limit_reached", "A tenant may have %d SCIM tokens: revoke one first.", maxTokens)))
		}
		t := &Token{ID: c.NewID(), TenantID: c.Tenant, Name: name, CreatedAt: c.Now, Secret: request.NewToken("scim")}
		c.Record(request.Event{Type: events.SCIMTokenCreated, Target: t.ref(), After: events.SCIMToken{Name: name}})
		return t, c.Exec("INSERT INTO scim_tokens (token_hash, "+tokenTable.Columns+") VALUES (?, ?, ?, ?, 0, ?)", request.StoredHash(t.Secret), t.ID, t.TenantID, t.Name, t.CreatedAt)
	})
}

// Tokens lists the tenant's tokens, oldest first.
func (p *Part) Tokens(ctx context.Context, c *request.Caller, page paging.Page) (paging.List[Token], error) {
	return request.Read(ctx, p.requests, c, func(v *request.View) (paging.List[Token], error) {
		if err := v.PermitOwner(); err != nil {
			return paging.List[Token]{}, err
		}
		return tokenTable.Page(v.Reader, records.Where("tenant_id = ?", v.Tenant), page)
	})
}

// RevokeToken ends a token. What the provider has made stays.
func (p *Part) RevokeToken(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, p.requests, c, func(c *request.Change) error {
		if err := c.PermitOwner(); err != nil {
			return err
		}
		t, err := tokenTable.Get(c.Reader, records.Where("tenant_id = ? AND id = ?", c.Tenant, id), "SCIM token", id)
		if err != nil {
			return err
		}
		c.Record(request.Event{Type: events.SCIMTokenRevoked, Target: t.ref(), Before: events.SCIMToken{Name: t.Name}})
		return c.Exec("DELETE FROM scim_tokens WHERE id = ?", id)
	})
}

// Authenticate checks a token.
func (p *Part) Authenticate(ctx context.Context, presented request.Presented) (*Client, error) {
	r := p.requests.Reader(ctx)
	t, err := tokenTable.Find(r, records.Where("token_hash = ?", request.StoredHash(presented.Token)))
	if err != nil || t == nil {
		return nil, refusal.Public(cmp.Or(err, error(errBadToken)))
	}
	if t.LastUsedAt == nil || r.Now.Sub(*t.LastUsedAt) > time.Minute {
		// A database that cannot be written still answers searches.
		_ = p.db.Write(ctx, func(tx sqldb.Tx) error {
			return tx.Send(ctx, "UPDATE scim_tokens SET last_used_at = ? WHERE id = ?", r.Now, t.ID)
		})
	}
	return &Client{p, request.Operator(t.TenantID).WithRequestID(presented.RequestID), t.ID}, nil
}
