package questions

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Search goes from what someone has typed to the people, groups, objects or tenants that they may mean, and from IDs back to names.
type Search struct{ requests *request.Runner }

// Sort is a sort of thing to search for.
type Sort string

// The sorts. Anyone adds to the Members the staff whom the tenant knows, and those whom its audit log has seen leave.
const (
	Members Sort = "members"
	Anyone  Sort = "anyone"
	Groups  Sort = "groups"
	Places  Sort = "objects"
	Tenants Sort = "tenants"
)

// Sought says what to search among. Types narrow the Places, which have the tenant itself only if they name it.
type Sought struct {
	Sort  Sort
	Types []string
}

// Match is something that a search found.
type Match struct {
	// Key is its ID, or for an object its type, a colon and its ID.
	Key, Name string
	// Detail tells it from others with the same name.
	Detail string
	// Exact is true if the text is its whole ID, name or address.
	Exact bool

	// search has a line for each of those, in the form of fold.Search.
	search, id string
	// address is in the form of fold.AddressKey, and only a person may have one.
	person  bool
	address string
}

// MaxMatches is how many matches Find returns, at most.
const MaxMatches = 12

// maxSearch is enough for any name, address or key.
const maxSearch = 1024

// Find returns the closest of what has some text in its ID, name or address, whatever its case and accents. With no text it
// returns the first by name. It finds only what the caller may view.
func (s Search) Find(ctx context.Context, c *request.Caller, among Sought, text string) ([]Match, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) ([]Match, error) {
		text := strings.TrimSpace(text)
		if err := input.Text("q", text, maxSearch); err != nil {
			return nil, err
		}
		found, err := candidatesFor(v, among, text)
		return closest(found, text), err
	})
}

func candidatesFor(v *request.View, among Sought, text string) ([]Match, error) {
	switch among.Sort {
	case Members, Anyone:
		people, err := peopleLike(v, among.Sort, text)
		return lists.Map(people, personMatch), err
	case Groups:
		if err := cmp.Or(v.Permit(schema.ViewUsers), v.RequireGroups()); err != nil {
			return nil, err
		}
		groups, err := records.Groups.Closest(v.Reader, records.Where("tenant_id = ?", v.Tenant), "search", text, MaxMatches)
		return lists.Map(groups, func(g records.Group) Match { return namedMatch(g.ID, g.ID, g.Name) }), err
	case Places:
		objects, err := objectsLike(v, among.Types, text)
		return lists.Map(objects, func(r records.Resource) Match { return namedMatch(r.Key(), r.ID, r.Name) }), err
	case Tenants:
		if err := v.RequirePower(schema.ListTenants); err != nil {
			return nil, err
		}
		tenants, err := records.Tenants.Closest(v.Reader, records.Where("TRUE"), records.NameSearch("id"), text, MaxMatches)
		return lists.Map(tenants, func(t records.Tenant) Match { return namedMatch(t.ID, t.ID, t.Name) }), err
	}
	return nil, input.Unknown("sort", "sort", string(among.Sort), nil)
}

func personMatch(p records.Person) Match {
	m := Match{Key: p.ID, Name: p.Called(), Detail: p.ID, search: p.SearchText(), id: p.ID, person: true, address: fold.AddressKey(p.Email)}
	if p.Name != "" && p.Email != "" {
		m.Detail = p.Email
	}
	return m
}

func namedMatch(key, id, name string) Match {
	return Match{Key: key, Name: name, Detail: key, search: fold.Search(id + "\n" + name), id: id}
}

// closest keeps the best of some candidates, each once. It ranks them as records.Table.Closest does.
func closest(candidates []Match, text string) (found []Match) {
	folded, ranks := fold.Search(text), map[string]int{}
	for _, m := range candidates {
		lines := "\n" + m.search + "\n"
		rank := slices.IndexFunc([]string{"\n" + folded + "\n", "\n" + folded, folded}, func(part string) bool { return strings.Contains(lines, part) })
		if _, listed := ranks[m.Key]; listed || rank < 0 {
			continue
		}
		if m.Exact = m.isCalled(text); text == "" {
			rank = 0
		}
		ranks[m.Key], found = rank, append(found, m)
	}
	slices.SortStableFunc(found, func(a, b Match) int {
		return cmp.Or(ranks[a.Key]-ranks[b.Key], strings.Compare(fold.Search(a.Name), fold.Search(b.Name)))
	})
	return found[:min(len(found), MaxMatches)]
}

// isCalled takes an ID only as it is written, so that "Ann" is not taken for the person with the ID ann.
func (m Match) isCalled(text string) bool {
	// An address with other accents is another address, and a person can give themselves anyone's address for a name.
	if m.person && strings.Contains(text, "@") {
		return m.id == text || m.address == fold.AddressKey(text)
	}
	return m.id == text || text != "" && fold.Search(m.Name) == fold.Search(text)
}

func peopleLike(v *request.View, sort Sort, text string) ([]records.Person, error) {
	if err := permitPeople(v); err != nil {
		return nil, err
	}
	if v.Tenant == relations.Platform {
		return v.AccountsLike(text, MaxMatches)
	}
	members, err := records.Users.Closest(v.Reader, records.Where("tenant_id = ?", v.Tenant), "search", text, MaxMatches)
	people := lists.Map(members, func(u records.User) records.Person { return u.Person })
	if err != nil || sort == Members || text == "" {
		return people, err
	}
	staff, err := v.Staff()
	if err != nil {
		return nil, err
	}
	known, failed := v.KnownPeople(lists.Map(staff, records.Accounts.KeyOf))
	for _, a := range staff {
		if p, found := known[a.ID]; found {
			people = append(people, p)
		}
	}
	former, err := formerMembers(v, records.Where("user_id NOT IN (SELECT user_id FROM members WHERE tenant_id = ?)", v.Tenant))
	return append(people, former...), cmp.Or(failed, err)
}

func objectsLike(v *request.View, types []string, text string) ([]records.Resource, error) {
	s, err := sightOf(v, types...)
	if err != nil {
		return nil, err
	}
	found, failed := records.Resources.Closest(v.Reader, s.Resources(), records.ResourceSearch, text, MaxMatches)
	environments, err := s.EnvironmentsContaining(text)
	if err := cmp.Or(failed, err); err != nil {
		return nil, err
	}
	if found, err = s.confirmed(append(found, environments...)); err != nil || !slices.Contains(types, schema.Tenant) {
		return found, err
	}
	t, err := v.CurrentTenant()
	if err != nil {
		return nil, err
	}
	return append(found, records.Resource{Ref: t.Ref(), Name: t.Name}), nil
}
