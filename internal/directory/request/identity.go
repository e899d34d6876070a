package request

import (
	"cmp"
	"context"
	"crypto/subtle"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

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

// Identity is a credential with the state of the person behind it. What it says of them never changes.
type Identity struct {
	Kind         CredentialKind
	CredentialID string
	// User is the ID of the person, or "" for a service key without an actor.
	User string
	// Narrowed, unless nil, is all that an API key may use of its person's rights.
	Narrowed []string
	Expires  *time.Time

	PlatformRole string
	Member       bool

	tenant            string
	active, suspended bool
	// lastUsed is when a stored key's use was last noted, in microseconds. It is nil for other credentials.
	lastUsed *atomic.Int64

	// The streams as they were when this was read.
	platformVersion, platformChanges, tenantChanges int64
}

var (
	errBadToken = refusal.New(refusal.KindUnauthenticated, "unauthenticated", "Send a valid credential as \"Authorization: Bearer TOKEN\"; this one is missing, unknown, revoked or expired.")
	// ErrInactive refuses a person whose account is deactivated.
	ErrInactive  = refusal.New(refusal.KindForbidden, "account_inactive", "This account is deactivated.")
	errSuspended = refusal.New(refusal.KindForbidden, "suspended", "This person is suspended in this tenant.")
)

// Authenticate checks a credential, and then the state of its person's account.
func (r *Runner) Authenticate(ctx context.Context, presented Presented) (*Caller, error) {
	c := callerOf(presented)
	if r.serviceKey != nil && subtle.ConstantTimeCompare(c.key.hash[:], r.serviceKey[:]) == 1 {
		c.key.builtIn = configuredID
	} else if !strings.HasPrefix(presented.Token, tokenPrefix) {
		return nil, errBadToken
	}
	var err error
	c.first, err = r.authenticate(ctx, c.key)
	r.uses.note(c.first.who, r.Now())
	if err != nil {
		return nil, refusal.Public(err)
	}
	return c, nil
}

// authenticate reads the state, and an identity that is as new as it is.
func (r *Runner) authenticate(ctx context.Context, key identityKey) (authentication, error) {
	now := time.Now()
	if key.builtIn != "" && key.actor == "" {
		if err := input.Text("Ambit-Tenant", key.tenant, input.MaxTenantID); err != nil {
			return authentication{}, err
		}
		state, err := r.store.State(ctx, key.tenant)
		return authentication{&Identity{Kind: AdminKey, CredentialID: key.builtIn, tenant: key.tenant}, state, now}, err
	}

	who, _ := r.identities.GetIfPresent(key)
	for attempt := range MaxAttempts {
		fresh := who == nil
		if fresh {
			var err error
			if who, err = loadIdentity(ctx, r.db, key, r.Now()); err != nil {
				return authentication{}, err
			}
			r.identities.Set(key, who)
		}
		state, err := r.store.State(ctx, who.tenant)
		if err != nil {
			return authentication{}, err
		}
		platformChanges, tenantChanges := state.Changes()
		unchanged := who.platformChanges == platformChanges && (who.User == "" || who.tenantChanges == tenantChanges)
		// Whether someone is staff decides which tuples are theirs, so that must match exactly.
		if who.platformVersion == state.PlatformVersion() && (fresh || unchanged) {
			return authentication{who, state, now}, who.Usable(state.Now())
		}
		who = nil
		pause(attempt)
	}
	return authentication{}, consistency.ErrOvertaken
}

func loadIdentity(ctx context.Context, q sqldb.Querier, key identityKey, now time.Time) (*Identity, error) {
	who := &Identity{Kind: AdminKey, CredentialID: key.builtIn}
	var err error
	if key.builtIn == "" {
		var lastUsed int64
		who, err = sqldb.One(ctx, q, func(i *Identity) []any {
			return []any{&i.CredentialID, &i.Kind, &i.tenant, &i.User, &i.Narrowed, &i.Expires, &lastUsed}
		}, "SELECT id, kind, tenant_id, user_id, permissions, expires_at, last_used_at FROM credentials WHERE token_hash = ?", key.hash.String())
		if err != nil {
			return nil, err
		}
		if who == nil || who.expired(now) {
			return nil, errBadToken
		}
		if who.Kind != Session && who.Kind != PlatformSession {
			who.lastUsed = new(atomic.Int64)
			who.lastUsed.Store(lastUsed)
		}
	}
	if err := cmp.Or(input.Text("Ambit-Tenant", key.tenant, input.MaxTenantID), input.Text("Ambit-Actor", key.actor, input.MaxID)); err != nil {
		return nil, err
	}
	switch {
	case key.actor != "" && who.Kind != AdminKey:
		return nil, refusal.Forbidden("Only an admin service key may act for someone: remove the Ambit-Actor header.")
	case who.Kind.tenantBound() && key.tenant != "" && key.tenant != who.tenant:
		return nil, refusal.New(refusal.KindForbidden, "wrong_tenant", "This credential belongs to another tenant.")
	}
	who.tenant, who.User = cmp.Or(who.tenant, key.tenant), cmp.Or(who.User, key.actor)

	stored, err := who.loadState(ctx, q, key.hash)
	if err == nil && !stored && key.builtIn == "" {
		err = errBadToken
	}
	return who, err
}

// loadState reads, at one moment, the person's state, the streams' and whether the token is stored.
func (i *Identity) loadState(ctx context.Context, q sqldb.Querier, hash tokenHash) (stored bool, err error) {
	fields := []any{&i.platformVersion, &i.platformChanges, &i.tenantChanges, &stored, &i.active, &i.PlatformRole, &i.Member, &i.suspended}
	err = sqldb.Each(ctx, q, fields, func() error { return nil }, `
		SELECT p.version, p.epoch, COALESCE(t.epoch, 0), EXISTS (SELECT 1 FROM credentials WHERE token_hash = ?),
			COALESCE(a.active, TRUE), COALESCE(a.platform_role, ''), m.user_id IS NOT NULL, COALESCE(m.suspended, FALSE)
		FROM streams p
		LEFT JOIN streams t ON t.id = ?
		LEFT JOIN accounts a ON a.id = ?
		LEFT JOIN members m ON m.tenant_id = t.id AND m.user_id = a.id
		WHERE p.id = ''`, hash.String(), i.tenant, i.User)
	return stored, err
}

func (i *Identity) expired(now time.Time) bool { return i.Expires != nil && !i.Expires.After(now) }

// Usable refuses an expired credential, and a person who may do nothing at all.
func (i *Identity) Usable(now time.Time) error {
	switch {
	case i.expired(now):
		return errBadToken
	case i.User == "":
		return nil
	case !i.active:
		return ErrInactive
	case i.suspended && !i.ActsAsStaff():
		return errSuspended
	}
	return nil
}

// Unrestricted is true for an admin service key that acts for nobody.
func (i *Identity) Unrestricted() bool { return i.Kind == AdminKey && i.User == "" }

// ActsAsStaff reports whether the person has a platform role, and the credential carries it.
func (i *Identity) ActsAsStaff() bool { return i.PlatformRole != "" && !i.Kind.tenantBound() }

// ActsAsMember reports whether the person is a member who is not suspended, and the credential carries that.
func (i *Identity) ActsAsMember() bool { return i.Member && !i.suspended && i.Kind != PlatformSession }

// KeyAllows is false for a permission that a narrowed API key leaves out.
func (i *Identity) KeyAllows(permission string) bool {
	return i.Narrowed == nil || slices.Contains(i.Narrowed, permission)
}
