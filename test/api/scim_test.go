package api_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

const enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"

// provider is a tenant's identity provider, with a token of its own. Its paths lie under /scim/v2.
type provider struct {
	client
	x *tenant
}

func (x *tenant) provider() provider {
	made := x.Post("scim-tokens", obj{"name": "the provider's"}).Is(201)
	return provider{ambittest.Connect(x.t, made.Text("data.base_url"), made.Text("data.token")).Header("Content-Type", "application/scim+json"), x}
}

func (p provider) user(attributes obj) string { return p.Post("/Users", attributes).Is(201).Text("id") }

func (p provider) patch(resource string, operations ...obj) *response {
	return p.Patch(resource, obj{"Operations": operations})
}

func op(verb, path string, value any) obj { return obj{"op": verb, "path": path, "value": value} }

func entries(values ...string) (list []obj) {
	for _, value := range values {
		list = append(list, obj{"value": value})
	}
	return list
}

// values returns one field of each object in a list, which may be absent, sorted.
func values(r *response, list, field string) (found []string) {
	items, _ := r.Is(200).Field(list).([]any)
	for _, item := range items {
		found = append(found, item.(obj)[field].(string))
	}
	slices.Sort(found)
	return found
}

func (p provider) find(endpoint, filter string) *response {
	return p.Get(endpoint + "?filter=" + url.QueryEscape(filter))
}

// holds reports whether an answer has all that is wanted. Lists must be as long, and may be in any order.
func holds(got, want any) bool {
	switch want := want.(type) {
	case obj:
		fields, ok := got.(obj)
		for name, value := range want {
			ok = ok && holds(fields[name], value)
		}
		return ok
	case []any:
		items, _ := got.([]any)
		return len(items) == len(want) && !slices.ContainsFunc(want, func(w any) bool {
			return !slices.ContainsFunc(items, func(item any) bool { return holds(item, w) })
		})
	}
	return got == want
}

// The cases follow the providers' documents and public bug reports. No real provider sent them.
func TestSCIMAsProvidersSendIt(t *testing.T) {
	text, err := os.ReadFile("testdata/scim.json")
	require.NoError(t, err)
	var cases []struct {
		Name, Client string
		Steps        []json.RawMessage
	}
	require.NoError(t, json.Unmarshal(text, &cases))
	require.Len(t, cases, 20)
	scenario(t, "default", func(t *testing.T, x *tenant) {
		for _, c := range cases {
			p, saved := x.neighbour().provider(), []string{}
			for _, written := range c.Steps {
				var step struct {
					Method, Path, Save string
					Body, Expect       any
					Absent             []string
					Status             int               `json:"expect_status"`
					Headers            map[string]string `json:"expect_headers"`
				}
				require.NoError(t, json.Unmarshal([]byte(strings.NewReplacer(saved...).Replace(string(written))), &step))
				r := p.Do(step.Method, strings.NewReplacer(" ", "%20", `"`, "%22", `\`, "%5C").Replace(step.Path), step.Body)
				require.Equal(t, step.Status, r.Status, "%s: %s: %s", c.Client, c.Name, r)
				for name, value := range step.Headers {
					require.Contains(t, r.Header.Get(name), value)
				}
				if r.Status == 204 {
					continue
				}
				var got obj
				require.NoError(t, json.Unmarshal(r.Body, &got))
				require.True(t, holds(got, step.Expect), "%s: %s: want %v, but %s", c.Client, c.Name, step.Expect, r)
				for _, name := range step.Absent {
					require.NotContains(t, got, name)
				}
				if step.Save != "" {
					saved = append(saved, "{"+step.Save+"}", r.Text("id"))
				}
			}
		}
	})
}

func TestSomeoneWhoLeavesLosesEverythingAtOnce(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		p, agent := x.provider(), x.resource("agent", staging)
		for _, leave := range []func(id string) *response{
			func(id string) *response { return p.patch("/Users/"+id, op("Replace", "active", "False")).Is(200) },
			func(id string) *response {
				// What Ambit has no place for must not stand in the way.
				return p.patch("/Users/"+id, op("add", "urn:acme:params:User:badge", 7), obj{"op": "replace", "value": obj{"active": false, "password": "x"}}).Is(200)
			},
			func(id string) *response { return p.Put("/Users/"+id, obj{"userName": id, "active": false}).Is(200) },
		} {
			id := p.user(obj{"userName": unique("kim"), "roles": entries("Manager")})
			group := p.Post("/Groups", obj{"displayName": unique("team"), "members": entries(id)}).Is(201).Text("id")
			x.grantToGroup(group, agent, "update")
			session, key := x.session(id), x.apiKey(id)
			x.allows(id, "agent.delete", agent)

			leave(id).Has("active", false)
			require.Empty(t, x.permissions(id, agent))
			x.Get(path("users", id)).Has("data.status", "suspended")
			p.patch("/Users/"+id, op("replace", "active", true)).Is(200)
			x.allows(id, "agent.update", agent)
			session.Get("me").Is(401)
			key.Get("me").Is(401)

			p.Delete("/Users/" + id).Is(204)
			require.Empty(t, x.permissions(id, agent))
			x.Get(path("users", id)).Is(404)
		}

		t.Log("to remove the attribute active wakes nobody")
		gone := p.user(obj{"userName": "gone", "active": false})
		p.patch("/Users/"+gone, obj{"op": "remove", "path": "active"}).Is(200).Has("active", nil)
		x.Get(path("users", gone)).Has("data.status", "suspended")

		t.Log("an administrator's suspension keeps the keys, also while the provider changes something else")
		id := p.user(obj{"userName": "lee", "roles": entries("manager")})
		key := x.apiKey(id)
		x.Post(path("users", id, "suspend"), nil).Is(200)
		p.patch("/Users/"+id, op("add", "title", "Chef")).Is(200).Has("active", false)
		x.Post(path("users", id, "reinstate"), nil).Is(200)
		key.Get("me").Is(200)
	})
}

func TestSCIMNeverGivesTheOwnerRoleNorTakesTheLastOwner(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		p, owner := x.provider(), "/Users/"+path(x.owner)
		p.Post("/Users", obj{"userName": "boss", "roles": entries("Owner")}).Is(400).Has("scimType", "invalidValue")
		kim := p.user(obj{"userName": "kim", "roles": entries("viewer", "msiam_access")})
		p.patch("/Users/"+kim, op("add", "roles", entries("owner"))).Is(400)
		x.Get(path("users", kim)).Has("data.role", "viewer")

		address := x.Get(path("users", x.owner)).Text("data.email")
		p.Post("/Users", obj{"userName": address, "active": false}).Is(400).Has("scimType", "mutability")
		p.Post("/Users", obj{"userName": address, "roles": entries("viewer")}).Is(201).Has("id", x.owner)
		p.patch(owner, op("replace", "active", false)).Is(400)
		p.patch(owner, op("replace", "roles", entries("member"))).Is(400)
		require.Contains(t, p.Delete(owner).Is(400).Text("detail"), "always keeps an active owner")
		x.Get(path("users", x.owner)).Has("data.role", "owner").Has("data.status", "active")

		x.member("owner")
		p.patch(owner, op("replace", "active", false)).Is(200)
	})
}

func TestSCIMTakesOverMembersOfItsOwnTenantOnly(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		other := x.neighbour()
		p, theirs := x.provider(), other.provider()
		kim, stranger := x.member("member", staging), other.member("member")
		p.Get("/Users").Has("totalResults", 0)
		for _, filter := range []string{`userName eq "%s"`, `emails[type eq "work"].value eq "%s"`, `emails.value eq "%s" and active eq true`} {
			require.Equal(t, []string{kim}, values(p.find("/Users", fmt.Sprintf(filter, strings.ToUpper(emailOf(kim)))), "Resources", "id"))
			p.find("/Users", fmt.Sprintf(filter, emailOf(stranger))).Has("totalResults", 0)
		}
		made := p.Post("/Users", obj{"userName": "KIM", "displayName": "Kim Lee", "emails": entries(emailOf(kim))}).Is(201).Has("id", kim)
		require.Equal(t, made.Text("meta.location"), made.Header.Get("Location"))
		x.Get(path("users", kim)).Has("data.name", "Kim Lee").Has("data.role", "member").Has("data.access_scope", "scoped")
		x.Get("audit?event_type=user.taken_over").Has("data.0.user_id", kim).Has("data.0.actor_type", "identity_provider")
		p.Post("/Users", obj{"userName": "kim"}).Is(409).Has("scimType", "uniqueness")
		p.Post("/Users", obj{"userName": "twin", "emails": entries(emailOf(kim))}).Is(409).Has("scimType", "uniqueness")

		t.Log("what an administrator sets stays until the provider changes the same thing")
		require.Contains(t, p.patch("/Users/"+kim, op("add", "roles", entries("viewer"))).Is(400).Text("detail"), "cannot be limited to environments")
		p.patch("/Users/"+kim, op("add", "roles", entries("member"))).Is(200)
		x.Patch(path("users", kim), obj{"role": "manager"}).Is(200)
		p.patch("/Users/"+kim, op("replace", "displayName", "Kim Ray")).Is(200)
		x.Get(path("users", kim)).Has("data.name", "Kim Ray").Has("data.role", "manager").Has("data.access_scope", "scoped")

		t.Log("a role that the tenant gains later is given when the provider names it again")
		auditor := obj{"userName": "audrey", "roles": entries("auditor")}
		audrey := p.user(auditor)
		x.Put("roles/Auditor", obj{"permissions": []string{}}).Is(200)
		p.Put("/Users/"+audrey, auditor).Is(200)
		x.Get(path("users", audrey)).Has("data.role", "Auditor")
		p.patch("/Users/"+audrey, obj{"op": "remove", "path": "roles"}).Is(200)
		x.Get(path("users", audrey)).Has("data.role", "member")

		t.Log("the address of another tenant's person makes someone new, whose account has no address")
		id := p.user(obj{"id": stranger, "userName": emailOf(stranger)})
		require.NotEqual(t, stranger, id)
		x.In("").Get(path("platform", "users", id)).Has("data.email", "")
		group := p.Post("/Groups", obj{"displayName": "Everyone", "members": entries(stranger, kim)}).Is(201).Text("id")
		require.Equal(t, []string{kim}, values(p.Get("/Groups/"+group), "members", "value"))
		for _, resource := range []string{"/Users/" + kim, "/Groups/" + group} {
			theirs.Get(resource).Is(404)
			theirs.patch(resource, op("replace", "displayName", "Mine")).Is(404)
			theirs.Header("Ambit-Tenant", x.id).Delete(resource).Is(404)
		}
		for _, unmanaged := range []string{"everyone", x.group("manager")} {
			p.patch("/Groups/"+unmanaged, op("add", "members", entries(kim))).Is(404)
		}

		t.Log("erasure, and the deletion of a tenant, reach what the provider said")
		x.In("").Delete(path("platform", "users", kim)).Is(204)
		p.find("/Users", `userName eq "kim"`).Has("totalResults", 0)
		other.Delete(path("tenants", other.id)).Is(204)
		theirs.Get("/Users").Is(401)
	})
}

func TestAGroupFromSCIMIsAnOrdinaryGroup(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		p := x.provider()
		kim, lee := p.user(obj{"userName": "kim", "roles": entries("viewer")}), p.user(obj{"userName": "lee", "roles": entries("viewer")})
		id := p.Post("/Groups", obj{"displayName": "Leads", "externalId": "L-1"}).Is(201).Text("id")
		group := "/Groups/" + id
		x.Patch(path("groups", id), obj{"role": "manager"}).Is(200)
		p.patch(group, op("add", "members", entries(kim)), op("add", "members", obj{"value": lee}), op("remove", fmt.Sprintf("members[value eq %q]", lee), nil)).Is(204)
		x.allows(kim, "user.invite", theTenant)
		x.denies(lee, "user.invite", theTenant)
		require.Equal(t, []string{id}, values(p.Get("/Users/"+kim), "groups", "value"))
		for filter, total := range map[string]int{
			fmt.Sprintf("id eq %q and members[value eq %q]", id, kim): 1, fmt.Sprintf("members eq %q", lee): 0,
			fmt.Sprintf("not (members.value eq %q)", lee): 1, `members pr`: 1, `externalId eq "L-1"`: 1, `displayName sw "lea"`: 1,
		} {
			p.find("/Groups", filter).Is(200).Has("totalResults", total)
		}

		p.patch(group+"?excludedAttributes=members", op("replace", "displayName", "Chiefs")).Is(200).Has("displayName", "Chiefs").Has("members", nil)
		x.Get(path("groups", id)).Has("data.name", "Chiefs").Has("data.role", "manager")
		events := len(x.Get("audit?limit=1000").Column("id"))
		p.Put(group, obj{"displayName": "Chiefs", "externalId": "L-1", "members": entries(kim)}).Is(200)
		p.patch(group, op("remove", "members", []obj{})).Is(204)
		p.patch(group, op("remove", "members", nil), op("replace", "displayName", "")).Is(400)
		require.Len(t, x.Get("audit?limit=1000").Column("id"), events)

		p.patch(group, obj{"op": "remove", "path": "members"}).Is(204)
		x.denies(kim, "user.invite", theTenant)
	})
}

func TestSCIMSearchesAndDescribesItself(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		p := x.provider()
		kim := p.user(obj{"userName": "kim", "title": "Chef", enterprise: obj{"department": "Kitchen"}, "emails": []obj{{"value": "kim@home.example", "type": "home"}, {"value": "kim@work.example", "type": "work"}}})
		lee := p.user(obj{"userName": "lee", "active": false})
		p.Post("/Groups", obj{"displayName": "Cooks"}).Is(201)
		x.Get(path("users", kim)).Has("data.email", "kim@work.example")
		for filter, want := range map[string][]string{
			`emails[type eq "home"].value eq "kim@home.example"`: {kim}, `emails[type eq "work"].value eq "kim@home.example"`: nil,
			enterprise + `:department eq "kitchen"`: {kim}, `active eq false`: {lee}, `userName eq "kim" or userName eq "lee"`: {kim, lee},
			`id eq "\u0000" or userName eq "\u0000"`:                              nil,
			`meta.lastModified gt "2001-01-01T00:00:00+01:00" and not (title pr)`: {lee},
		} {
			slices.Sort(want)
			require.Equal(t, want, values(p.find("/Users", filter), "Resources", "id"), filter)
		}
		for _, query := range []string{"filter=", "filter=shoeSize%20eq%201", "filter=userName%20eq%20%22100%%22", "filter=title%20pr&filter=active%20pr"} {
			p.Get("/Users?"+query).Is(400).Has("scimType", "invalidFilter")
		}
		p.Post("/Users/.search", obj{"filter": `title pr`, "attributes": []string{"emails.type"}}).Is(200).
			Has("Resources", []obj{{"schemas": []string{"urn:ietf:params:scim:schemas:core:2.0:User"}, "id": kim, "emails": []obj{{"type": "home"}, {"type": "work"}}}})
		p.Post("/.search", obj{"startIndex": 2, "count": 2}).Is(200).Has("totalResults", 3).Has("Resources.0.id", lee).Has("Resources.1.displayName", "Cooks")

		p.Get("/ServiceProviderConfig").Is(200).Has("patch.supported", true).Has("bulk.supported", false)
		require.Equal(t, []string{"/Groups", "/Users"}, values(p.Get("/ResourceTypes"), "Resources", "endpoint"))
		for _, schema := range values(p.Get("/Schemas"), "Resources", "id") {
			p.Get("/Schemas/"+schema).Is(200).Has("id", schema)
		}
		for status, r := range map[int]*response{
			400: p.Post("/Users", "{"), 401: p.With(ambittest.ServiceKey).Get("/Users"), 403: p.Get("/Schemas?filter=id%20pr"), 404: p.Get("/Users/%00"),
			405: p.Put("/Schemas", obj{}), 413: p.Post("/Users", strings.Repeat(" ", 9<<20)), 501: p.Post("/Bulk", obj{}),
		} {
			r.Is(status).Has("status", fmt.Sprint(status)).Has("schemas", []string{"urn:ietf:params:scim:api:messages:2.0:Error"})
			require.Equal(t, "application/scim+json", r.Header.Get("Content-Type"))
		}
		for _, bad := range []obj{{}, {"userName": "a\x00b"}, {"userName": "x", "emails": entries("nobody")}, {"userName": "x", "title": strings.Repeat("x", 70_000)}} {
			p.Post("/Users", bad).Is(400).Has("scimType", "invalidValue")
		}
		x.Delete(path("scim-tokens", x.Get("scim-tokens").Column("id")[0])).Is(204)
		p.Get("/Users").Is(401)
	})
}

func TestSCIMUnderAModelWithoutGroups(t *testing.T) {
	t.Parallel()
	p := alone(t, ambittest.Embedded, "ledger").provider()
	p.user(obj{"userName": "kim"})
	p.Get("/Groups").Is(200).Has("totalResults", 0)
	p.Post("/Groups", obj{"displayName": "Cooks"}).Is(501)
}
