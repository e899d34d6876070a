package sso

import (
	"cmp"
	"slices"
	"strings"
)

// Attribute is a claim of OpenID Connect, or an attribute of SAML.
type Attribute struct {
	Name string `json:"name"`
	// Alias is SAML's friendly name.
	Alias  string   `json:"alias,omitempty"`
	Values []string `json:"values"`
}

// Statement is what a tenant's provider has said about a person, in either protocol.
type Statement struct {
	// Subject is the provider's lasting name for the person. It is empty if the provider makes a new one for each sign-in.
	Subject    string      `json:"subject"`
	Attributes []Attribute `json:"attributes"`
	// Doubt, unless it is empty, says why the claim "email" is not to be believed.
	Doubt string `json:"doubt,omitempty"`
}

// Names say which attributes to read. An empty one stands for those that providers commonly use.
type Names struct{ Subject, Email, Name, Groups string }

const (
	wsClaims    = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"
	entraClaims = "http://schemas.microsoft.com/"
	// nameID is the name under which a Statement of SAML lists its subject among the attributes.
	nameID = "NameID"
)

var (
	// The last three hold an address often, but not always.
	usualEmail   = []string{"email", "mail", "emailAddress", "User.email", wsClaims + "emailaddress", "urn:oid:0.9.2342.19200300.100.1.3", nameID, wsClaims + "upn", wsClaims + "name"}
	usualName    = []string{"name", "displayName", entraClaims + "identity/claims/displayname", "urn:oid:2.16.840.1.113730.3.1.241", "cn"}
	usualGiven   = []string{"given_name", "givenName", "firstName", "first_name", "User.FirstName", wsClaims + "givenname", "urn:oid:2.5.4.42"}
	usualSurname = []string{"family_name", "sn", "surname", "lastName", "last_name", "User.LastName", wsClaims + "surname", "urn:oid:2.5.4.4"}
	usualGroups  = []string{"groups", "memberOf", entraClaims + "ws/2008/06/identity/claims/groups", "http://schemas.xmlsoap.org/claims/Group", "urn:oid:1.3.6.1.4.1.5923.1.5.1.1"}
	// Entra ID sends one of these in place of the groups, if they are too many.
	overflow = []string{"_claim_names", entraClaims + "claims/groups.link"}
)

// values returns those of the first of some attributes that has any. A provider may repeat an attribute for each value.
func (s Statement) values(names ...string) (values []string) {
	for _, name := range names {
		for _, a := range s.Attributes {
			if strings.EqualFold(a.Name, name) || a.Alias != "" && strings.EqualFold(a.Alias, name) {
				values = append(values, a.Values...)
			}
		}
		if values = slices.DeleteFunc(values, func(v string) bool { return v == "" }); len(values) > 0 {
			break
		}
	}
	return values
}

func (s Statement) first(names ...string) string { return cmp.Or(s.values(names...)...) }

func chosenOr(chosen string, usual []string) []string {
	if chosen != "" {
		return []string{chosen}
	}
	return usual
}

// Person is a Statement as some Names read it. Any field may be empty.
type Person struct {
	Subject, Email, Name string
	// Doubt says why Email is not to be believed.
	Doubt  string
	Groups []string
	// TooManyGroups is true if the provider left the groups out because of their number.
	TooManyGroups bool
}

// Read finds the person in a statement.
func (s Statement) Read(names Names) Person {
	p := Person{Subject: s.Subject, Name: s.first(chosenOr(names.Name, usualName)...), Groups: s.values(chosenOr(names.Groups, usualGroups)...)}
	if names.Subject != "" {
		p.Subject = s.first(names.Subject)
	}
	for _, name := range chosenOr(names.Email, usualEmail) {
		if value := s.first(name); strings.Contains(value, "@") {
			if p.Email = value; strings.EqualFold(name, "email") {
				p.Doubt = s.Doubt
			}
			break
		}
	}
	if p.Name == "" && names.Name == "" {
		p.Name = strings.TrimSpace(s.first(usualGiven...) + " " + s.first(usualSurname...))
	}
	p.TooManyGroups = len(p.Groups) == 0 && s.first(overflow...) != ""
	return p
}
