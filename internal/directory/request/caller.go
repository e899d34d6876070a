package request

import (
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/relations"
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

// identityProvider is the kind of a tenant's identity provider, which has no credential of these kinds and passes no guard.
const identityProvider CredentialKind = "identity_provider"

// tenantBound credentials belong to one membership, and never carry a platform role.
func (k CredentialKind) tenantBound() bool { return k == APIKey || k == Session }

// Presented is what a request presents, already decoded.
type Presented struct {
	Token, Tenant, Actor string
	// RequestID goes into the audit log.
	RequestID string
	// Remote is the client's address and port. Ambit's own guards give the address to conditions.
	Remote string
}

// Caller is who is asking. It may be kept: every use case checks afresh that it is still valid.
type Caller struct {
	key       identityKey
	requestID string
	remote    string
	// first is what Authenticate read. The first use case takes it, and saves reading it again.
	first     authentication
	firstUsed atomic.Bool
	pending   *atomic.Bool
	// joint is set inside Together, and hold inside Once.
	joint *joint
	hold  *hold
}

// authentication is an identity, and a state that agrees with it.
type authentication struct {
	who   *Identity
	state consistency.State
	at    time.Time
}

func callerOf(presented Presented) *Caller {
	return &Caller{
		key:       identityKey{hash: hashToken(presented.Token), tenant: presented.Tenant, actor: presented.Actor},
		requestID: presented.RequestID, remote: presented.Remote, pending: new(atomic.Bool),
	}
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
	return &Caller{key: key, requestID: c.requestID, remote: c.remote, pending: c.pending, joint: c.joint, hold: c.hold}
}

// WithRequestID returns the same caller, whose changes are logged under a request's ID.
func (c *Caller) WithRequestID(id string) *Caller {
	return &Caller{key: c.key, requestID: id, remote: c.remote, pending: c.pending}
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
		return c.first.who.User
	}
	return c.key.actor
}

// Kind is the kind of credential that Authenticate was given.
func (c *Caller) Kind() CredentialKind {
	if c.first.who != nil {
		return c.first.who.Kind
	}
	return AdminKey
}

// CredentialID is the ID of the credential that Authenticate was given.
func (c *Caller) CredentialID() string {
	if c.first.who != nil {
		return c.first.who.CredentialID
	}
	return c.key.builtIn
}

// Pending reports whether the caller made a change that is recorded but not yet in SpiceDB.
func (c *Caller) Pending() bool { return c.pending.Load() }

// OnPlatform is the caller for a platform-wide use case, whatever tenant they named.
func (c *Caller) OnPlatform() *Caller { return c.In(relations.Platform) }

// Address is where the caller's request comes from. It is zero for an operator's.
func (c *Caller) Address() netip.Addr { return addressOf(c.remote) }

func addressOf(remote string) netip.Addr {
	withPort, _ := netip.ParseAddrPort(remote)
	return withPort.Addr().Unmap().WithZone("")
}
