package scim_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/scim"
)

const (
	core       = "urn:ietf:params:scim:schemas:core:2.0:User"
	enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
	kim        = `{"userName": "Kim\\é", "externalId": 17, "active": "True", "title": "Chef", "name": {"givenName": "Kim", "familyName": "Lee"},
		"emails": [{"value": "kim@work.example", "type": "work", "primary": true}, {"value": "kim@home.example", "type": "home"}]}`
)

func user(t *testing.T) *scim.Resource {
	r, err := scim.Users.Decode([]byte(kim))
	require.NoError(t, err)
	return r
}

func patched(t *testing.T, operations string) (*scim.Resource, error) {
	patch, err := scim.Users.DecodePatch([]byte(`{"Operations": [` + operations + `]}`))
	if err != nil {
		return nil, err
	}
	r := user(t)
	return r, patch.ApplyTo(r)
}

func faultOf(err error) scim.Fault {
	if e, ok := errors.AsType[*scim.Error](err); ok {
		return e.Fault
	}
	return ""
}

// The results are those of RFC 7644, section 3.5.2, unless a provider is named.
func TestPatches(t *testing.T) {
	const work, home = `{"value": "kim@work.example", "type": "work", "primary": true}`, `{"value": "kim@home.example", "type": "home"}`
	for _, c := range []struct{ operations, attribute, want string }{
		{`{"op": "replace", "path": "name", "value": {"givenName": "Kimi"}}`, "name", `{"givenName": "Kimi", "familyName": "Lee"}`},
		{`{"op": "remove", "path": "NAME.familyname"}`, "name", `{"givenName": "Kim"}`},
		{`{"op": "replace", "path": "` + core + `:title", "value": null}`, "title", ``},
		{`{"op": "add", "path": "emails", "value": [` + home + `]}`, "emails", `[` + work + `,` + home + `]`},
		{`{"op": "replace", "path": "emails", "value": [` + home + `]}`, "emails", `[` + home + `]`},
		{`{"op": "remove", "path": "emails[type eq \"work\" and value ew \".EXAMPLE\"]"}`, "emails", `[` + home + `]`},
		{`{"op": "remove", "path": "emails[type eq \"other\"]"}`, "emails", `[` + work + `,` + home + `]`},
		{`{"op": "replace", "path": "emails[type eq \"home\"].primary", "value": true}`, "emails",
			`[{"value": "kim@work.example", "type": "work", "primary": false}, {"value": "kim@home.example", "type": "home", "primary": true}]`},
		// Entra ID
		{`{"op": "Remove", "path": "emails[type eq \"work\"].value"}`, "emails", `[` + home + `]`},
		{`{"op": "Replace", "path": "addresses[type eq \"work\"].locality", "value": "Oslo"}, {"op": "Add", "path": "addresses[type eq \"work\"].country", "value": "NO"}`,
			"addresses", `[{"type": "work", "locality": "Oslo", "country": "NO"}]`},
		{`{"op": "replace", "value": {"name.givenName": "Kimi", "name.familyName": ""}}`, "name", `{"givenName": "Kimi"}`},
		{`{"op": "Add", "path": "` + enterprise + `:manager", "value": "lee"}`, enterprise, `{"manager": {"value": "lee"}}`},
		{`{"op": "Add", "path": "roles[primary eq \"True\"].value", "value": "{\"value\": \"viewer\"}"}`, "roles", `[{"primary": true, "value": "viewer"}]`},
		{`{"op": "Add", "path": "roles", "value": "viewer"}, {"op": "Remove", "path": "roles[value eq \"{\\\"value\\\": \\\"viewer\\\"}\"]"}`, "roles", ``},
		{`{"op": "Add", "path": "manager", "value": [{"value": "lee"}]}, {"op": "add", "value": {"` + enterprise + `": {"division": "East"}}}`,
			enterprise, `{"manager": {"value": "lee"}, "division": "East"}`},
		{`{"op": "add", "path": "` + enterprise + `", "value": {"division": "East"}}, {"op": "remove", "path": "` + enterprise + `"}`, enterprise, ``},
	} {
		r, err := patched(t, c.operations)
		require.NoError(t, err, c.operations)
		want := fmt.Sprintf(`{"schemas": [%q], %q: %s}`, core, c.attribute, c.want)
		if c.want == "" {
			want = fmt.Sprintf(`{"schemas": [%q]}`, core)
		} else if c.attribute == enterprise {
			want = strings.Replace(want, "]", `, "`+enterprise+`"]`, 1)
		}
		assert.JSONEq(t, want, string(r.Encode(scim.Query{Attributes: []string{c.attribute}}.Projection(scim.Users))), c.operations)
	}
	for operations, fault := range map[string]scim.Fault{
		``:                                scim.InvalidSyntax,
		`{"op": "move", "path": "title"}`: scim.InvalidSyntax,
		`{"op": "add", "path": "title"}`:  scim.InvalidValue,
		`{"op": "add", "value": "Chef"}`:  scim.InvalidValue,
		`{"op": "add", "path": "title", "value": {}}`:                                                    scim.InvalidValue,
		`{"op": "add", "path": "shoeSize", "value": "9"}`:                                                scim.InvalidPath,
		`{"op": "add", "path": "emails[type eq].value", "value": "x"}`:                                   scim.InvalidPath,
		`{"op": "replace", "path": "id", "value": "x"}`:                                                  scim.Mutability,
		`{"op": "remove", "path": "userName"}`:                                                           scim.Mutability,
		`{"op": "replace", "path": "emails[value sw \"x\"].type", "value": "home"}`:                      scim.NoTarget,
		strings.Repeat(`{"op": "remove", "path": "title"},`, 1000) + `{"op": "remove", "path": "title"}`: scim.InvalidValue,
	} {
		_, err := patched(t, operations)
		assert.Equal(t, fault, faultOf(err), "%.100s", operations)
	}
}

func TestFilters(t *testing.T) {
	for filter, want := range map[string]bool{
		`userName eq "kim\\\u00c9"`: true, `userName Eq "kim"`: false, `externalId eq 17`: true, `title ne "Chef"`: false, `nickName ne "x"`: true,
		`nickName eq null`: true, `name pr`: true, `name.familyName co "E"`: true, `title gt "b" and title le "chef"`: true, `active eq "True"`: true,
		`emails co "@home"`: true, `emails[type eq "home" and primary eq true]`: false, `emails.type eq "home" and emails.primary eq true`: true,
		`title eq "x" and nickName pr or active eq true`: true, `title eq "x" and (nickName pr or active eq true)`: false,
		`emails[type eq "work" and primary eq true].value sw "kim@w"`: true, `emails[(type eq "x" or type eq "home") and value pr and not (primary pr)]`: true,
		`not (emails[type eq "work"].value pr)`: false, `title eq "].value eq \" or title pr"`: false,
	} {
		f, err := scim.Users.ParseFilter(filter)
		require.NoError(t, err, filter)
		assert.Equal(t, want, f.Matches(user(t)), filter)
	}
	for _, filter := range []string{``, `title`, `title eq "x`, `title eq "\x"`, `active gt true`, `name eq "x"`, `meta.created gt "soon"`, `title[value pr]`, `emails[]`, `emails[type[value pr]]`, `emails[type pr`, strings.Repeat("(", 8000)} {
		_, err := scim.Users.ParseFilter(filter)
		assert.Equal(t, scim.InvalidFilter, faultOf(err), "%.100s", filter)
	}
}

// Whatever a patch leaves can be stored and read again, and one that is refused has a fault.
func TestRandomPatchesSurviveStorage(t *testing.T) {
	random := rand.New(rand.NewPCG(17, 1))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	applied := 0
	for range 5000 {
		var operations []string
		for range 1 + random.IntN(3) {
			path := pick("", "title", "name", "emails", "roles", "addresses", "manager", enterprise) +
				pick("", "", "", `[type eq \"work\"]`, `[value eq \"a\"]`, `[not (primary eq true)]`) + pick("", "", ".value", ".primary", ".type")
			value := pick(`null`, `""`, `"a"`, `true`, `7`, `[]`, `[null]`, `{}`, `[[1]]`, `{"value": "a", "primary": true}`, `[{"value": "a"}, {"type": "work"}]`, `{"emails": "b"}`)
			operations = append(operations, fmt.Sprintf(`{"op": %q, "path": "%s", "value": %s}`, pick("add", "replace", "remove"), path, value))
		}
		r, err := patched(t, strings.Join(operations, ","))
		if err != nil {
			require.NotEmpty(t, faultOf(err), "%s", operations)
			continue
		}
		again, err := scim.Users.Decode([]byte(r.Stored()))
		require.NoError(t, err, "%s", operations)
		require.Equal(t, r.Stored(), again.Stored(), "%s", operations)
		applied++
	}
	require.Greater(t, applied, 300)
}

func FuzzFilter(f *testing.F) {
	f.Add(`emails[type eq "work" or (primary eq true)].value eq "x" and not (title pr)`)
	f.Fuzz(func(t *testing.T, text string) {
		if filter, err := scim.Users.ParseFilter(text); err == nil {
			filter.Matches(user(t))
		} else {
			require.Equal(t, scim.InvalidFilter, faultOf(err))
		}
	})
}
