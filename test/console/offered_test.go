package console

import (
	"maps"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// crawl opens one link of each shape that can be reached from the front page, and returns the paths.
func (r reader) crawl() (paths []string) {
	r.t.Helper()
	seen := map[string]bool{}
	for queue := []string{"/console"}; len(queue) > 0; queue = queue[1:] {
		link, err := url.Parse(queue[0])
		require.NoError(r.t, err)
		query := link.Query()
		if shape := link.Path + query.Get("type") + strings.Join(slices.Sorted(maps.Keys(query)), ","); !seen[shape] {
			seen[shape], paths = true, append(paths, link.Path)
			queue = append(queue, r.follow(queue[0]).says(200).links()...)
		}
	}
	return paths
}

func TestEveryLinkOpensForEveryRoleOfEveryModel(t *testing.T) {
	for _, name := range []string{"default", "governance", "ledger", "secops", "agentops", "assurance"} {
		t.Run(name, func(t *testing.T) {
			s := startSite(t, name, server.SignIn{})
			model := s.Config.Model
			require.Subset(t, s.as(demo.Tenant, demo.Owner).crawl(), []string{
				"/console/team/invite", "/console/team/import", "/console/team/person", "/console/resources/object", "/console/resources/import",
				"/console/roles/edit", "/console/why", "/console/review/export", "/console/audit/export", "/console/keys/new",
			})
			s.as(demo.Tenant, "jdoe").crawl() // scoped, where the model has scopes
			for _, role := range model.Roles[1:] {
				s.acme.Post("users", object{"id": "a " + role.Name, "role": role.Name}).Is(201)
				require.Contains(t, s.as(demo.Tenant, "a "+role.Name).crawl(), "/console/team/person")
			}
			for _, role := range model.PlatformRoles {
				s.addStaff(role.Name, "", role.Name)
				if !role.Everything && slices.Contains(role.Powers, "support") {
					s.giveSupport(role.Name, model.SupportRoles[0])
				}
				s.as("", role.Name).crawl()
			}
		})
	}
}

func TestEveryLinkOpensOnPostgreSQL(t *testing.T) {
	s := seed(t, ambittest.Start(t, ambittest.Options{Mode: ambittest.Distributed}))
	for _, user := range []string{demo.Owner, "jdoe"} {
		require.Subset(t, s.as(demo.Tenant, user).crawl(), []string{"/console/team/person", "/console/audit"})
	}
}

func TestPeopleAreOfferedOnlyWhatTheyMayDo(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})

	viewer := s.as(demo.Tenant, "tom")
	require.Equal(t, []string{"Resources", "Roles", "Why?", "Plan"}, viewer.open("").menu())
	for _, path := range []string{
		"/team", "/team/invite", "/team/import", "/team/person?id=jdoe", "/resources/import", "/roles/edit", "/review", "/review/export",
		"/audit", "/audit/export", "/keys/new", "/support", "/support/new", "/settings", "/tenants", "/tenants/new", "/tenants/tenant?id=acme",
		"/why?user=jdoe&permission=agent.view",
	} {
		viewer.open(path).says(403, "Not allowed")
	}
	require.NotContains(t, viewer.open("/resources/object?type=agent&id=sales-bot").says(200, "What you can do here").text(), "Jane")

	manager := s.as(demo.Tenant, "jdoe")
	require.NotContains(t, manager.open("/resources").says(200, "Sales bot").text(), "Billing bot")
	manager.open("/resources/object?type=agent&id=billing-bot").says(403)
	invite := manager.open("/team/invite")
	require.Equal(t, []string{"manager", "member"}, invite.choices("role"))
	require.Equal(t, []string{"scoped"}, invite.choices("scope"))
	require.Equal(t, []string{"staging"}, invite.choices("environment"))
	invite.send("invite", "email", "boss@acme.example", "role", "owner", "confirmed", "yes").says(403, "more than you hold")
	require.Empty(t, manager.open("/team").targets("suspend"))

	// Someone who manages people, and holds little else, can touch only those who hold less.
	s.acme.Put("roles/people", object{"permissions": []string{"user.view", "user.update_role", "user.remove", "agent.view"}}).Is(200)
	s.acme.Put("roles/guest", object{"permissions": []string{"agent.view"}}).Is(200)
	s.acme.Post("users", object{"id": "hr", "role": "people"}).Is(201)
	s.acme.Post("users", object{"id": "guest", "role": "guest"}).Is(201)
	team := s.as(demo.Tenant, "hr").open("/team")
	for _, form := range []string{"role", "suspend"} {
		require.Equal(t, []string{"guest"}, team.targets(form), form)
	}
	require.Equal(t, []string{"guest", "hr"}, team.targets("remove"), "anyone may leave")
	aimedHigher := team.fields("remove", "confirmed", "yes")
	aimedHigher.Set("user", "priya")
	team.post(aimedHigher).says(403, "more than you hold")
	s.acme.Get("users/priya").Is(200)
}
