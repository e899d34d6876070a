package sso

import (
	"context"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/lists"
)

// ForTenant returns a tenant's own provider, which is reached only through a client that guards its addresses.
func ForTenant(c Config, guarded *http.Client, wantsGroups bool) *Provider {
	return &Provider{config: c, client: guarded, wantsGroups: wantsGroups}
}

// Statement is Finish for a tenant's own provider. It asks the UserInfo endpoint if the ID token lacks something that names ask for.
func (p *Provider) Statement(ctx context.Context, a Attempt, callback string, answer url.Values, names Names) (Statement, error) {
	g, err := p.redeem(ctx, a, callback, answer)
	if err != nil {
		return Statement{}, err
	}
	if g.idToken.Subject == "" {
		return Statement{}, errors.New("the ID token has no subject")
	}
	said, more := rawClaims{}, rawClaims{}
	if err := g.idToken.Claims(&said); err != nil {
		return Statement{}, err
	}
	s := said.statement(g.idToken.Subject, p.config.Issuer)
	person := s.Read(names)
	enough := person.Subject != "" && person.Email != "" && (person.Groups != nil || !p.wantsGroups)
	if !g.hasUserInfo() || enough && person.Name != "" {
		return s, nil
	}
	// An answer about someone else is not used. No answer at all must not pass for having no groups.
	if err := g.userInfo(&more); errors.Is(err, ErrUnverified) || err != nil && enough {
		return s, nil
	} else if err != nil {
		return s, err
	}
	maps.Copy(more, said)
	return more.statement(g.idToken.Subject, p.config.Issuer), nil
}

// rawClaims are claims of any JSON type, by name.
type rawClaims map[string]json.RawMessage

// protocolClaims say nothing about the person.
var protocolClaims = []string{"at_hash", "auth_time", "c_hash", "exp", "iat", "jti", "nbf", "nonce", "s_hash", "sid"}

func (c rawClaims) statement(subject, issuer string) Statement {
	s := Statement{Subject: subject}
	for _, name := range lists.Without(slices.Sorted(maps.Keys(c)), protocolClaims) {
		var items []json.RawMessage
		if json.Unmarshal(c[name], &items) != nil {
			items = []json.RawMessage{c[name]}
		}
		s.Attributes = append(s.Attributes, Attribute{Name: name, Values: lists.Map(items, claimText)})
	}
	s.Doubt = claims{Email: s.first("email"), EmailVerified: c["email_verified"], DomainVerified: c["xms_edov"], HostedDomain: s.first("hd")}.doubt(issuer)
	return s
}

// claimText returns a string without its quotes, and any other value as JSON.
func claimText(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return strings.TrimSpace(text)
}
