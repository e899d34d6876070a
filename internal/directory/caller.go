package directory

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// CredentialKind is a kind of bearer token.
type CredentialKind string

// The kinds of credential.
const (
	AdminKey        CredentialKind = "admin"
	CheckKey        CredentialKind = "check"
	APIKey          CredentialKind = "api_key"
	Session         CredentialKind = "session"
	PlatformSession CredentialKind = "platform_session"
)

// tenantBound credentials belong to one membership, and never carry a platform role.
func (k CredentialKind) tenantBound() bool { return k == APIKey || k == Session }

// Credentials are what a request presents, already decoded.
type Credentials struct {
	Token, Tenant, Actor string
	// RequestID goes into the audit log.
	RequestID string
}

// Caller is who is asking. It may be kept: every use case checks afresh that it is still valid.
type Caller struct {
	key       identityKey
	requestID string
	// first is what Authenticate read. The first use case takes it, and saves reading it again.
	first     authentication
	firstUsed atomic.Bool
	pending   *atomic.Bool
}

// authentication is an identity, and a state that agrees with it.
type authentication struct {
	who   *identity
	state consistency.State
	at    time.Time
}

// Operator is the caller for someone with access to Ambit's data itself, who may do everything.
// The tenant is empty for platform-wide work.
func Operator(tenant string) *Caller {
	return &Caller{key: identityKey{builtIn: operatorID, tenant: tenant}, pending: new(atomic.Bool)}
}

// In returns the same caller, asking about another tenant.
func (c *Caller) In(tenant string) *Caller {
	if c.Tenant() == tenant {
		return c
	}
	key := c.key
	key.tenant = tenant
	return &Caller{key: key, requestID: c.requestID, pending: c.pending}
}

// Tenant is the tenant that the caller named or is bound to, if any.
func (c *Caller) Tenant() string {
	if c.first.who != nil {
		return c.first.who.tenant
	}
	return c.key.tenant
}

// UserID is the person who is asking, or "" for a service key without an actor.
func (c *Caller) UserID() string {
	if c.first.who != nil {
		return c.first.who.user
	}
	return c.key.actor
}

// Kind is the kind of credential that Authenticate was given.
func (c *Caller) Kind() CredentialKind {
	if c.first.who != nil {
		return c.first.who.kind
	}
	return AdminKey
}

// Pending reports whether the caller made a change that is recorded but not yet in SpiceDB.
func (c *Caller) Pending() bool { return c.pending.Load() }

type tokenHash [sha256.Size]byte

// A plain hash is enough: tokens are long and random, unlike passwords.
func hashToken(token string) tokenHash { return sha256.Sum256([]byte(token)) }

func (h tokenHash) String() string { return hex.EncodeToString(h[:]) }

const tokenPrefix = "ambit_"

// newToken returns a secret of 260 bits, labelled so that people and scanners can tell what it is.
func newToken(label string) string {
	return tokenPrefix + label + "_" + strings.ToLower(rand.Text()+rand.Text())
}

// The IDs, in the audit log, of the admin credentials that are not stored.
const (
	operatorID   = "operator"
	configuredID = "AMBIT_SERVICE_KEY"
)

type identityKey struct {
	hash          tokenHash
	builtIn       string
	tenant, actor string
}

// identity is a credential with the state of the person behind it. It never changes.
type identity struct {
	kind         CredentialKind
	credentialID string
	tenant, user string
	// narrowed, unless nil, is all that an API key may use of its person's rights.
	narrowed []string
	expires  *time.Time

	active       bool
	platformRole string
	member       bool
	suspended    bool

	// The streams as they were when this was read.
	platformVersion, platformChanges, tenantChanges int64
}

var (
	errBadToken  = refusal.New(refusal.KindUnauthenticated, "unauthenticated", "Send a valid credential as \"Authorization: Bearer TOKEN\"; this one is missing, unknown, revoked or expired.")
	errInactive  = refusal.New(refusal.KindForbidden, "account_inactive", "This account is deactivated.")
	errSuspended = refusal.New(refusal.KindForbidden, "suspended", "This person is suspended in this tenant.")
)

// Authenticate checks a credential, and then the state of its person's account.
func (d *Directory) Authenticate(ctx context.Context, presented Credentials) (*Caller, error) {
	c := &Caller{
		key:       identityKey{hash: hashToken(presented.Token), tenant: presented.Tenant, actor: presented.Actor},
		requestID: presented.RequestID, pending: new(atomic.Bool),
	}
	if d.serviceKey != nil && subtle.ConstantTimeCompare(c.key.hash[:], d.serviceKey[:]) == 1 {
		c.key.builtIn = configuredID
	} else if !strings.HasPrefix(presented.Token, tokenPrefix) {
		return nil, errBadToken
	}
	var err error
	if c.first, err = d.authenticate(ctx, c.key); err != nil {
		return nil, refusal.Public(err)
	}
	return c, nil
}

// authenticate reads the state, and an identity that is as new as it is.
func (d *Directory) authenticate(ctx context.Context, key identityKey) (authentication, error) {
	now := time.Now()
	if key.builtIn != "" && key.actor == "" {
		if err := input.Text("Ambit-Tenant", key.tenant, input.MaxTenantID); err != nil {
			return authentication{}, err
		}
		state, err := d.store.State(ctx, key.tenant)
		return authentication{&identity{kind: AdminKey, credentialID: key.builtIn, tenant: key.tenant}, state, now}, err
	}

	who, _ := d.identities.GetIfPresent(key)
	for attempt := range maxAttempts {
		fresh := who == nil
		if fresh {
			var err error
			if who, err = loadIdentity(ctx, d.db, key); err != nil {
				return authentication{}, err
			}
			d.identities.Set(key, who)
		}
		state, err := d.store.State(ctx, who.tenant)
		if err != nil {
			return authentication{}, err
		}
		platformChanges, tenantChanges := state.Changes()
		unchanged := who.platformChanges == platformChanges && (who.user == "" || who.tenantChanges == tenantChanges)
		// Whether someone is staff decides which tuples are theirs, so that must match exactly.
		if who.platformVersion == state.PlatformVersion() && (fresh || unchanged) {
			return authentication{who, state, now}, who.usable(now)
		}
		who = nil
		pause(attempt)
	}
	return authentication{}, consistency.ErrOvertaken
}

func loadIdentity(ctx context.Context, q sqldb.Querier, key identityKey) (*identity, error) {
	who := &identity{kind: AdminKey, credentialID: key.builtIn}
	var err error
	if key.builtIn == "" {
		who, err = sqldb.One(ctx, q, func(i *identity) []any {
			return []any{&i.credentialID, &i.kind, &i.tenant, &i.user, &i.narrowed, &i.expires}
		}, "SELECT id, kind, tenant_id, user_id, permissions, expires_at FROM credentials WHERE token_hash = ?", key.hash.String())
		if err != nil {
			return nil, err
		}
		if who == nil || who.expired(time.Now()) {
			return nil, errBadToken
		}
	}
	if err := cmp.Or(input.Text("Ambit-Tenant", key.tenant, input.MaxTenantID), input.Text("Ambit-Actor", key.actor, input.MaxID)); err != nil {
		return nil, err
	}
	switch {
	case key.actor != "" && who.kind != AdminKey:
		return nil, refusal.Forbidden("Only an admin service key may act for someone: remove the Ambit-Actor header.")
	case who.kind.tenantBound() && key.tenant != "" && key.tenant != who.tenant:
		return nil, refusal.New(refusal.KindForbidden, "wrong_tenant", "This credential belongs to another tenant.")
	}
	who.tenant, who.user = cmp.Or(who.tenant, key.tenant), cmp.Or(who.user, key.actor)

	stored, err := who.loadState(ctx, q, key.hash)
	if err == nil && !stored && key.builtIn == "" {
		err = errBadToken
	}
	return who, err
}

// loadState reads, at one moment, the person's state, the streams' and whether the token is stored.
func (i *identity) loadState(ctx context.Context, q sqldb.Querier, hash tokenHash) (stored bool, err error) {
	fields := []any{&i.platformVersion, &i.platformChanges, &i.tenantChanges, &stored, &i.active, &i.platformRole, &i.member, &i.suspended}
	err = sqldb.Each(ctx, q, fields, func() error { return nil }, `
		SELECT p.version, p.epoch, COALESCE(t.epoch, 0), EXISTS (SELECT 1 FROM credentials WHERE token_hash = ?),
			COALESCE(a.active, TRUE), COALESCE(a.platform_role, ''), m.user_id IS NOT NULL, COALESCE(m.suspended, FALSE)
		FROM streams p
		LEFT JOIN streams t ON t.id = ?
		LEFT JOIN accounts a ON a.id = ?
		LEFT JOIN members m ON m.tenant_id = t.id AND m.user_id = a.id
		WHERE p.id = ''`, hash.String(), i.tenant, i.user)
	return stored, err
}

func (i *identity) expired(now time.Time) bool { return i.expires != nil && !i.expires.After(now) }

// usable refuses an expired credential, and a person who may do nothing at all.
func (i *identity) usable(now time.Time) error {
	switch {
	case i.expired(now):
		return errBadToken
	case i.user == "":
		return nil
	case !i.active:
		return errInactive
	case i.suspended && !i.actsAsStaff():
		return errSuspended
	}
	return nil
}

// unrestricted is true for an admin service key that acts for nobody.
func (i *identity) unrestricted() bool { return i.kind == AdminKey && i.user == "" }

func (i *identity) actsAsStaff() bool { return i.platformRole != "" && !i.kind.tenantBound() }

func (i *identity) actsAsMember() bool { return i.member && !i.suspended && i.kind != PlatformSession }
