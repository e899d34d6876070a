package signon

import (
	"cmp"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/sso"
)

// Kind is the protocol of a connection.
type Kind string

// The protocols.
const (
	OIDC Kind = "oidc"
	SAML Kind = "saml"
)

// Path is where the console serves connections. The ID of one follows it.
const Path = "/console/sso/"

// Connection joins a tenant to one identity provider.
type Connection struct {
	ID, TenantID string
	Kind         Kind
	// Name is what people are offered when they sign in.
	Name string
	// Issuer is the provider's name for itself, which SAML calls its entity ID.
	Issuer, ClientID string
	// MetadataURL is empty if the metadata was given as a document.
	MetadataURL string
	Attributes  sso.Names
	// Active is false while only a test may use the connection. Required closes the tenant's other ways in.
	Active, Required bool
	// TrustMFA leaves the second factor to the provider.
	TrustMFA bool
	// JoinRole, unless it is empty, is the role with which new people join. JoinDomains, if there are any, limit who may.
	JoinRole      string
	JoinDomains   []string
	GroupMappings []GroupMapping
	// WorkedAt is when the provider last gave an answer that Ambit could verify.
	WorkedAt  *time.Time
	CreatedAt time.Time
	URLs

	// secret is in the stored form.
	secret, certificate string
	metadata            string
	metadataReadAt      *time.Time
}

// URLs are Ambit's addresses for one connection.
type URLs struct {
	// Start begins a sign-in. Callback is the redirect URI of OpenID Connect, and SAML's assertion consumer service.
	Start, Callback string
	// EntityID is Ambit's name in SAML, and also serves its metadata.
	EntityID string
}

// GroupMapping keeps those whom the provider lists in one of its groups in one of the tenant's.
type GroupMapping struct{ ProviderGroup, GroupID string }

var table = records.Table[Connection]{
	From: "sso_connections",
	Columns: `id, tenant_id, kind, name, issuer, client_id, secret, certificate, metadata_xml, metadata_url, metadata_read_at,
		subject_attribute, email_attribute, name_attribute, groups_attribute, active, required, trust_mfa, join_role, join_domains, worked_at, created_at`,
	Fields: func(k *Connection) []any {
		return []any{
			&k.ID, &k.TenantID, &k.Kind, &k.Name, &k.Issuer, &k.ClientID, &k.secret, &k.certificate, &k.metadata, &k.MetadataURL, &k.metadataReadAt,
			&k.Attributes.Subject, &k.Attributes.Email, &k.Attributes.Name, &k.Attributes.Groups,
			&k.Active, &k.Required, &k.TrustMFA, &k.JoinRole, &k.JoinDomains, &k.WorkedAt, &k.CreatedAt,
		}
	},
	Key: "id", KeyOf: func(k Connection) string { return k.ID },
}

// find returns a whole connection, or a NotFound error.
func (p *Part) find(r records.Reader, f *records.Filter, id string) (*Connection, error) {
	k, err := table.Get(r, f.And("id = ?", id), "connection", id)
	if err != nil {
		return nil, err
	}
	return k, p.complete(r, k)
}

// complete adds what is not in a connection's own row.
func (p *Part) complete(r records.Reader, k *Connection) (err error) {
	base := p.signIn.PublicURL() + Path + k.ID
	k.URLs = URLs{base + "/start", base + "/callback", base + "/metadata"}
	k.GroupMappings, err = sqldb.All(r.Ctx, r.SQL, func(m *GroupMapping) []any { return []any{&m.ProviderGroup, &m.GroupID} },
		"SELECT provider_group, group_id FROM sso_group_mappings WHERE connection_id = ? ORDER BY 1, 2", k.ID)
	return err
}

func (k *Connection) store(c *request.Change) error {
	var assignments []string
	for column := range strings.SplitSeq(table.Columns, ",") {
		assignments = append(assignments, column+" = excluded."+strings.TrimSpace(column))
	}
	err := sqldb.Insert(c.Ctx, c.Tx, "sso_connections ("+table.Columns+")", "ON CONFLICT (id) DO UPDATE SET "+strings.Join(assignments[1:], ","), [][]any{{
		k.ID, k.TenantID, string(k.Kind), k.Name, k.Issuer, k.ClientID, k.secret, k.certificate, k.metadata, k.MetadataURL, k.metadataReadAt,
		k.Attributes.Subject, k.Attributes.Email, k.Attributes.Name, k.Attributes.Groups,
		k.Active, k.Required, k.TrustMFA, k.JoinRole, k.JoinDomains, k.WorkedAt, k.CreatedAt,
	}})
	if err := cmp.Or(err, c.Exec("DELETE FROM sso_group_mappings WHERE connection_id = ?", k.ID)); err != nil {
		return err
	}
	return sqldb.Insert(c.Ctx, c.Tx, "sso_group_mappings (connection_id, provider_group, tenant_id, group_id)", "",
		lists.Map(k.GroupMappings, func(m GroupMapping) []any { return []any{k.ID, m.ProviderGroup, k.TenantID, m.GroupID} }))
}

// lacks names the first field that the connection needs before it can be used, or returns "".
func (k *Connection) lacks() string {
	switch {
	case k.Kind == SAML && k.metadata == "":
		return "metadata_xml"
	case k.Kind == SAML:
		return ""
	case k.Issuer == "":
		return "issuer"
	case k.ClientID == "":
		return "client_id"
	case k.secret == "":
		return "client_secret"
	}
	return ""
}

// Complete reports whether the connection has all that a sign-in needs.
func (k *Connection) Complete() bool { return k.lacks() == "" }

// Metadata returns a SAML provider's, or nil if there is none.
func (k *Connection) Metadata() *sso.Metadata {
	m, _ := sso.ParseMetadata([]byte(k.metadata)) // Only what parses is stored.
	return m
}

// sameSubjects reports whether a subject means the same person under two versions of a connection. A provider may give each
// client subjects of its own.
func (k *Connection) sameSubjects(other *Connection) bool {
	return k.Issuer == other.Issuer && k.ClientID == other.ClientID && k.Attributes.Subject == other.Attributes.Subject
}

func (k *Connection) event(eventType events.Type, user string) request.Event {
	return request.Event{Type: eventType, UserID: user, Target: records.Ref{Type: "sso_connection", ID: k.ID}}
}

func (k *Connection) state() *events.Connection {
	return &events.Connection{
		Kind: string(k.Kind), Name: k.Name, Issuer: k.Issuer, ClientID: k.ClientID, Active: k.Active, Required: k.Required, TrustMFA: k.TrustMFA,
		JoinRole: k.JoinRole, JoinDomains: k.JoinDomains,
		GroupMappings: lists.Map(k.GroupMappings, func(m GroupMapping) string { return m.ProviderGroup + " => " + m.GroupID }),
	}
}
