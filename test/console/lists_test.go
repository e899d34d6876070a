package console

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// crowd adds more people than the list of who has access tries one by one, and more resources than fit on a page of the tree.
// It returns the key of each new resource's parent.
func (s site) crowd() map[string]string {
	people := []string{"zoe,zoe@acme.example,Zoë Adler,member,", "emile,emile@acme.example,Émile Roux,viewer,", "emma,emma@acme.example,emma Stone,viewer,"}
	for i := range 330 {
		people = append(people, fmt.Sprintf("p%03d,p%03[1]d@acme.example,Person %03d,%s", i, 329-i, []string{"member,staging", "viewer,"}[i%2]))
	}
	s.importRows("users", "id,email,name,role,environments", people)

	var rows []string
	parents := map[string]string{}
	add := func(key, parent string) {
		parents[key], rows = parent, append(rows, strings.ReplaceAll(key+","+parent, ":", ","))
	}
	for i := range 60 {
		add(fmt.Sprint("assessment:a", i), []string{"environment:production", "environment:staging"}[i%2])
		add(fmt.Sprint("agent:g", i), fmt.Sprint("assessment:a", i/40))
		add(fmt.Sprint("finding:f", i), fmt.Sprint("assessment:a", 59-i/2))
	}
	add("agent:loose", "tenant:acme")
	s.importRows("resources", "type,id,parent_type,parent_id", rows)
	return parents
}

// linkTo returns the address of the link with a value of rel, or "".
func (p page) linkTo(rel string) string {
	for _, a := range elements(p.root, "a") {
		if attribute(a, "rel") == rel {
			return attribute(a, "href")
		}
	}
	return ""
}

// walk gathers something from this page and those after it, and checks that going back shows the same pages.
func (p page) walk(gather func(page) []string) (all []string) {
	p.t.Helper()
	require.Empty(p.t, p.linkTo("prev"))
	seen := [][]string{gather(p.says(200))}
	for p.linkTo("next") != "" {
		p = p.follow(p.linkTo("next")).says(200)
		seen = append(seen, gather(p))
	}
	for i := len(seen) - 2; i >= 0; i-- {
		p = p.follow(p.linkTo("prev")).says(200)
		require.Equal(p.t, seen[i], gather(p), "page %d, from behind", i+1)
	}
	require.Empty(p.t, p.linkTo("prev"))
	return slices.Concat(seen...)
}

// names are those of the rows of the page's first table, or of its list.
func (p page) names() (names []string) {
	within := append(elements(p.root, "tbody"), p.root)[0]
	for n := range within.Descendants() {
		if attribute(n, "class") == "name" {
			names = append(names, textIn(n))
		}
	}
	return names
}

// branches returns "key in parent" for each object of a list of the tree and for all below it, following every link to more.
func (p page) branches(list *html.Node, parent string) (found []string) {
	for item := range list.ChildNodes() {
		if item.Data != "li" {
			continue
		}
		link, err := url.Parse(attribute(elements(item, "a")[0], "href"))
		require.NoError(p.t, err)
		if link.Query().Has("in") {
			return p.follow(link.String()).tree(parent)
		}
		key := link.Query().Get("type") + ":" + link.Query().Get("id")
		found = append(found, key+" in "+parent)
		if inside := elements(item, "ul"); inside != nil {
			found = append(found, p.branches(inside[0], key)...)
		}
	}
	return found
}

func (p page) tree(parent string) []string {
	return p.walk(func(p page) []string { return p.branches(elements(p.root, "ul")[0], parent) })
}

func TestALargeTenant(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		s := seed(t, ambittest.Start(t, ambittest.Options{Mode: mode}))
		parents := s.crowd()
		owner := s.as(demo.Tenant, demo.Owner)
		s.checkTree(parents)
		checkOrders(owner)
		s.checkHolders(owner)
		s.checkPickers(owner)
		s.checkReviewFilters(owner)
		s.checkAccounts()
	})
}

// checkTree requires each object that the API lists for someone to be in their tree once: under its parent, or at the top if
// they may not view that.
func (s site) checkTree(parents map[string]string) {
	s.acme.Put("roles/guest", object{"permissions": []string{"audit.view"}}).Is(200)
	s.acme.Put("roles/agents", object{"permissions": []string{"agent.view", "finding.view"}}).Is(200)
	s.acme.Post("users", object{"id": "guest", "role": "guest"}).Is(201)
	s.acme.Post("users", object{"id": "partial", "role": "agents", "access_scope": "scoped", "environment_ids": []string{"staging"}}).Is(201)
	s.acme.Put("resources/assessment/a58/members/guest", object{"role": "viewer"}).Is(200)
	s.acme.Post("users/guest/grants", object{"resource_type": "agent", "resource_id": "g3", "permissions": []string{"view"}}).Is(201)

	for user, atLeast := range map[string]int{demo.Owner: 190, "jdoe": 80, "partial": 50, "guest": 4} {
		visible := map[string]string{}
		for _, kind := range []string{"assessment", "agent", "finding", "note"} {
			list := s.acme.As(user).Get("resources/" + kind + "?limit=1000").Is(200)
			for i, id := range list.Column("id") {
				visible[kind+":"+id] = list.Text(fmt.Sprint("data.", i, ".parent.type")) + ":" + list.Text(fmt.Sprint("data.", i, ".parent.id"))
			}
		}
		if list := s.acme.As(user).Get("environments"); list.Status == 200 {
			for _, id := range list.Column("id") {
				visible["environment:"+id] = ""
			}
		}
		var want []string
		for key, parent := range visible {
			if made, ours := parents[key]; ours {
				require.Equal(s.t, made, parent)
			}
			if _, shown := visible[parent]; !shown {
				parent = "top"
			}
			want = append(want, key+" in "+parent)
		}
		viewer := s.as(demo.Tenant, user)
		require.GreaterOrEqual(s.t, len(want), atLeast, user)
		require.ElementsMatch(s.t, want, viewer.open("/resources").tree("top"), user)
		require.Len(s.t, viewer.open("/resources/list?sort=type").walk(page.names), len(want), user)
	}
}

func checkOrders(owner reader) {
	t := owner.t
	byName := owner.open("/team").walk(page.names)
	require.Equal(t, []string{"Émile Roux", "emma Stone", "guest", "Jane Doe", "Olivia Okafor", "partial", "Person 000", "Person 001"}, byName[:8])
	require.Equal(t, []string{"Person 329", "Priya Nair", "Sam Rivera", "Tom Müller", "Zoë Adler"}, byName[335:])
	slices.Reverse(byName)
	require.Equal(t, byName[:25], owner.open("/team").link("Person").names())
	require.Equal(t, []string{"Émile Roux", "emma Stone", "Tom Müller"}, slices.DeleteFunc(owner.open("/team?role=viewer&sort=mfa").walk(page.names),
		func(name string) bool { return strings.HasPrefix(name, "Person") }))
	require.Equal(t, []string{"partial", "guest", "Jane Doe"}, owner.open("/review").link("Role").names()[:3])
	require.Equal(t, []string{"Billing bot", "Sales bot", "Sales bot launch review", "Support bot"}, owner.open("/resources/list?q=BOT").names())
	require.Equal(t, []string{"Staging"}, owner.open("/resources/list?q=stäg").names())
	require.Equal(t, "Tenant created", owner.open("/audit").link("Event").says(200, "oldest first").names()[0])
	for _, path := range []string{
		"/team?sort=-seen&invitations-sort=expires", "/team?invitations-sort=role", "/groups?sort=-role", "/groups/group?id=engineering&members-sort=-name&subgroups-sort=role",
		"/keys?sort=seen", "/keys?sort=expires", "/resources/list?sort=-created", "/team/person?id=jdoe&owned-sort=created",
	} {
		owner.open(path).says(200)
	}
	owner.open("/team?sort=salary").says(422, "The order")
	owner.follow(strings.Replace(owner.open("/team").linkTo("next"), "?", "?sort=role&", 1)).says(400, "cursor")
}

// checkHolders compares the list of who has access with SpiceDB's own, where most, half and few of the people have it.
func (s site) checkHolders(owner reader) {
	s.addStaff("p100x", "Rosa", "platform_admin")
	for _, c := range []struct {
		permission, agent string
		atLeast           int
	}{{"agent.view", "sales-bot", 330}, {"agent.view", "billing-bot", 165}, {"agent.delete", "sales-bot", 3}} {
		want := s.acme.Post("lookup/users", object{"permission": c.permission, "resource": object{"type": "agent", "id": c.agent}, "limit": 1000}).Is(200).Column("id")
		require.GreaterOrEqual(s.t, len(want), c.atLeast)
		require.Contains(s.t, want, "p100x")
		require.Equal(s.t, want, owner.open("/resources/object?type=agent&id="+c.agent+"&permission="+c.permission).walk(func(p page) (ids []string) {
			for _, link := range p.links() {
				if why, _ := url.Parse(link); why.Query().Has("user") {
					ids = append(ids, why.Query().Get("user"))
				}
			}
			return ids
		}))
	}
}

func (s site) checkReviewFilters(owner reader) {
	s.acme.Post("users/emma/suspend", nil).Is(200)
	for query, want := range map[string][]string{
		"q=ROUX":                                {"Émile Roux"},
		"status=suspended":                      {"emma Stone"},
		"group=Engineering":                     {"Priya Nair"},
		"role=member&environment=Production":    {"Priya Nair", "Sam Rivera", "Zoë Adler"},
		"role=owner&mfa=off":                    {"Olivia Okafor"},
		"role=owner&absent=30":                  nil,
		"group=everyone&q=em&absent=30&mfa=off": {"Émile Roux"},
	} {
		review := owner.open("/review?" + query).says(200)
		if want == nil {
			review.says(200, "Nobody matches.")
		} else {
			require.Equal(s.t, want, review.names(), query)
		}
		require.Equal(s.t, 1+len(want), strings.Count(review.link("Export CSV").body, "\r\n"), query)
	}
	require.NotContains(s.t, owner.open("/review?group=Engi").says(422, "No group has the name or ID “Engi”.").text(), "Export")
}

func (s site) checkAccounts() {
	s.addStaff("staff", "Åsa Öberg", "platform_support")
	admin := s.as("", "p100x")
	for query, want := range map[string][]string{
		"q=oberg": {"Åsa Öberg"}, "q=muller": {"Tom Müller"}, "q=STAFF@": {"Åsa Öberg"}, "show=staff&sort=-role": {"Åsa Öberg", "Rosa"},
	} {
		require.Equal(s.t, want, admin.open("/accounts?"+query).says(200).names(), query)
	}
	require.Len(s.t, admin.open("/accounts?sort=created").walk(page.names), 344)
	require.Equal(s.t, []string{"staff"}, admin.suggested("among=anyone&q=asa"))
	s.admin.Post("tenants", object{"id": "z", "name": "Ábaco", "owner": object{"id": "hank"}}).Is(201)
	require.Equal(s.t, []string{"Ábaco", "Acme", "Globex"}, admin.open("/tenants").names())
	require.Equal(s.t, []string{"Ábaco"}, admin.open("/tenants?q=aba&sort=plan").names())
	require.Equal(s.t, []string{"z"}, admin.suggested("among=tenants&q=aba"))
}
