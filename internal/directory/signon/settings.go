package signon

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/outbound"
	"github.com/ambit-authz/ambit/internal/sso"
)

const (
	maxURL      = 2048
	maxName     = 100
	maxDomains  = 100
	maxMappings = 500
)

// Settings lists what to set of a Connection; nil fields stay as they are.
type Settings struct {
	Name                           *string
	Issuer, ClientID, ClientSecret *string
	// At most one of these is given. MetadataXML may be in any of Unicode's encodings.
	MetadataXML, MetadataURL   *string
	Attributes                 *sso.Names
	Active, Required, TrustMFA *bool
	JoinRole                   *string
	JoinDomains                *[]string
	GroupMappings              *[]GroupMapping
}

// prepared is Settings with all that is slow to get, which no transaction should wait for.
type prepared struct {
	Settings
	metadata *sso.Metadata
	keys     sso.KeyPair
}

func (p *Part) prepare(ctx context.Context, c *request.Caller, k *Connection, in Settings) (ready prepared, err error) {
	ready.Settings = in
	if err := cmp.Or(c.RefuseBatch(), in.fit(k.Kind)); err != nil || k.Kind == OIDC {
		return ready, err
	}
	switch {
	case in.MetadataXML != nil && in.MetadataURL != nil:
		return ready, refusal.Invalid("metadata_url", "must be left out when metadata_xml is given")
	case in.MetadataURL != nil:
		if err := p.checkURL("metadata_url", *in.MetadataURL); err != nil {
			return ready, err
		}
		if ready.metadata, err = p.fetchMetadata(ctx, *in.MetadataURL); err != nil {
			return ready, refusal.Invalid("metadata_url", "does not lead to a provider's metadata: %v", err)
		}
	case in.MetadataXML != nil && len(*in.MetadataXML) > outbound.MaxBody:
		return ready, refusal.Invalid("metadata_xml", "is over the limit of %d MiB", outbound.MaxBody>>20)
	case in.MetadataXML != nil:
		if ready.metadata, err = sso.ParseMetadata([]byte(*in.MetadataXML)); err != nil {
			return ready, refusal.Invalid("metadata_xml", "is not a provider's metadata: %v", err)
		}
	}
	if k.secret == "" {
		ready.keys, err = sso.NewKeyPair(p.requests.Now())
	}
	return ready, refusal.Public(err)
}

// fit refuses the settings of the other protocol.
func (in Settings) fit(kind Kind) error {
	for _, setting := range []struct {
		field string
		value *string
		of    Kind
	}{
		{"issuer", in.Issuer, OIDC}, {"client_id", in.ClientID, OIDC}, {"client_secret", in.ClientSecret, OIDC},
		{"metadata_xml", in.MetadataXML, SAML}, {"metadata_url", in.MetadataURL, SAML},
	} {
		if setting.value != nil && setting.of != kind {
			return refusal.Invalid(setting.field, "is only for a connection of the kind %s", setting.of)
		}
	}
	return nil
}

func (p *Part) checkURL(field, address string) error {
	if err := input.Required(field, address, maxURL); err != nil {
		return err
	}
	if err := p.reach.CheckURL(address); err != nil {
		return refusal.Invalid(field, "cannot be used: %v", err)
	}
	return nil
}

func (p *Part) fetchMetadata(ctx context.Context, address string) (*sso.Metadata, error) {
	document, err := outbound.Fetch(ctx, p.client, address)
	if err != nil {
		return nil, err
	}
	return sso.ParseMetadata(document)
}

// apply checks some settings, and gives them to a connection.
func (p *Part) apply(v *request.View, k *Connection, in prepared) error {
	k.Name, k.Attributes = input.Or(in.Name, k.Name), input.Or(in.Attributes, k.Attributes)
	k.Active, k.Required, k.TrustMFA = input.Or(in.Active, k.Active), input.Or(in.Required, k.Required), input.Or(in.TrustMFA, k.TrustMFA)
	err := cmp.Or(
		input.Required("name", k.Name, maxName),
		input.Text("attributes.subject", k.Attributes.Subject, input.MaxID), input.Text("attributes.email", k.Attributes.Email, input.MaxID),
		input.Text("attributes.name", k.Attributes.Name, input.MaxID), input.Text("attributes.groups", k.Attributes.Groups, input.MaxID),
		p.setProvider(v, k, in), setJoining(v, k, in.Settings), setMappings(v, k, in.GroupMappings),
	)
	if lacking := k.lacks(); err == nil && lacking != "" && k.Active {
		or := map[Kind]string{SAML: ", or else metadata_url"}[k.Kind]
		return refusal.Invalid(lacking, "is required of an active connection%s", or)
	}
	return err
}

func (p *Part) setProvider(v *request.View, k *Connection, in prepared) error {
	place := records.ConnectionSecrets.At(k.ID)
	if in.keys != (sso.KeyPair{}) && k.secret == "" {
		k.secret, k.certificate = p.requests.Keys().Seal(in.keys.PrivateKey, place), in.keys.Certificate
	}
	if m := in.metadata; m != nil {
		k.Issuer, k.metadata, k.MetadataURL, k.metadataReadAt = m.EntityID, m.XML, input.Or(in.MetadataURL, ""), &v.Now
		return input.Text("metadata_xml", k.Issuer, maxURL)
	}
	if in.Issuer != nil && *in.Issuer != k.Issuer {
		if err := p.checkURL("issuer", *in.Issuer); err != nil {
			return err
		}
		// The stored secret must not go to a server of the caller's choice, since they cannot read it.
		if k.Issuer != "" && k.secret != "" && in.ClientSecret == nil {
			return refusal.Invalid("client_secret", "must be given again with another issuer")
		}
		k.Issuer = *in.Issuer
	}
	k.ClientID = input.Or(in.ClientID, k.ClientID)
	if in.ClientSecret != nil {
		k.secret = p.requests.Keys().Seal(*in.ClientSecret, place)
	}
	return cmp.Or(input.Text("client_id", k.ClientID, input.MaxName), input.Text("client_secret", input.Or(in.ClientSecret, ""), maxURL))
}

func setJoining(v *request.View, k *Connection, in Settings) error {
	if k.JoinRole = input.Or(in.JoinRole, k.JoinRole); in.JoinRole != nil && k.JoinRole != "" {
		if _, err := joiningAccess(v, k.JoinRole); err != nil {
			return err
		}
	}
	if in.JoinDomains != nil {
		if len(*in.JoinDomains) > maxDomains {
			return refusal.Invalid("join_domains", "has %d domains, and may have at most %d", len(*in.JoinDomains), maxDomains)
		}
		k.JoinDomains = nil
		for _, domain := range *in.JoinDomains {
			address := "anyone@" + strings.TrimPrefix(domain, "@")
			if input.Email("", &address) != nil || strings.Contains(domain, "*") {
				return refusal.Invalid("join_domains", "must be domains such as example.com, not %.256q", domain)
			}
			k.JoinDomains = append(k.JoinDomains, domainOf(address))
		}
		k.JoinDomains = lists.Distinct(k.JoinDomains)
	}
	if k.JoinRole != "" && len(k.JoinDomains) == 0 && k.Issuer == sso.GoogleIssuer {
		return refusal.Invalid("join_domains", "must name your own, since this issuer signs in anyone who has a Google account")
	}
	return nil
}

func domainOf(address string) string {
	key := fold.AddressKey(address)
	return key[strings.LastIndexByte(key, '@')+1:]
}

// joiningAccess looks up the role of those who join.
func joiningAccess(v *request.View, role string) (records.Assignment, error) {
	a, err := v.ResolveAccess(records.Access{Role: role})
	switch {
	case refusal.Is(err, refusal.KindInvalid):
		return a, input.Unknown("join_role", "role", role, records.RoleNames(v.Model.Roles[1:]))
	case err == nil && a.IsOwner(v.Model):
		return a, refusal.Invalid("join_role", "cannot be %s: a provider never gives the owner role", role)
	}
	return a, err
}

func setMappings(v *request.View, k *Connection, given *[]GroupMapping) error {
	switch {
	case given == nil:
		return nil
	case len(*given) > maxMappings:
		return refusal.Invalid("group_mappings", "has %d entries, and may have at most %d", len(*given), maxMappings)
	case len(*given) > 0 && !v.Model.Groups:
		return refusal.Invalid("group_mappings", "must be empty, since the model has no groups")
	}
	for i, m := range *given {
		field := fmt.Sprintf("group_mappings[%d].", i)
		if err := cmp.Or(input.Required(field+"provider_group", m.ProviderGroup, input.MaxName), input.Required(field+"group_id", m.GroupID, input.MaxID)); err != nil {
			return err
		}
		if m.GroupID == records.Everyone {
			return refusal.Invalid(field+"group_id", "is everyone, which always holds every active member")
		}
		if _, err := v.ResolveGroups(field+"group_id", []string{m.GroupID}); err != nil {
			return err
		}
	}
	mappings := append([]GroupMapping{}, *given...)
	slices.SortFunc(mappings, func(a, b GroupMapping) int {
		return cmp.Or(strings.Compare(a.ProviderGroup, b.ProviderGroup), strings.Compare(a.GroupID, b.GroupID))
	})
	k.GroupMappings = slices.Compact(mappings)
	return nil
}
