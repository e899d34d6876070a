package api_test

import (
	"encoding/csv"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheAuditLog(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		user, near, far := x.member("viewer"), x.resource("agent", staging), x.resource("agent", production)
		x.As(x.owner).Patch(path("users", user), obj{"role": "manager"}).Is(200)
		x.As(x.member("viewer")).Delete(path("users", user)).Is(403)
		changed := x.Get("audit?event_type=user.role_changed").Is(200).Has("meta.total", 1).
			Has("data.0.actor_id", x.owner).Has("data.0.user_id", user).Has("data.0.before.role", "viewer").Has("data.0.after.role", "manager")

		x.Post("check", obj{"user_id": user, "permission": "agent.view", "resource": near}).Is(200)
		x.Post("check", obj{"user_id": user, "permission": "billing.view", "audit": true}).Is(200)
		about, at := "audit?user_id="+user, url.QueryEscape(changed.Text("data.0.created_at"))
		require.Equal(t, []string{"check.denied", "user.role_changed", "user.added"}, pages(t, x.client, about, nil, 2, "event_type"))
		require.Equal(t, []string{"user.added"}, x.Get(about+"&until="+at).Column("event_type"))
		require.Equal(t, []string{"check.denied", "user.role_changed"}, x.Get(about+"&since="+at).Column("event_type"))
		require.Equal(t, []string{"user.role_changed"}, x.Get("audit?actor_id="+x.owner).Column("event_type"))

		seen := x.As(x.member("manager", staging)).Get("audit").Column("target.id")
		require.ElementsMatch(t, []string{near.ID, "staging"}, seen, "and not %s", far.ID)
	})
}

func TestTheAccessReview(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		user, agent, review := unique("zoe"), x.create(ref{"agent", "bot"}, staging), x.create(ref{"assessment", "q1"}, staging)
		x.Post("users", accessOf("member", staging, production).bodyWith(obj{"id": user, "email": "zoe@example.com", "name": `=SUM(1;2), "Zoë"`})).Is(201)
		x.own(user, agent)
		x.share(user, review, "reviewer")
		x.grant(user, agent, "view", "update")

		x.Get("access-review").Is(200).Has("data.1.id", user).Has("data.1.access_scope", "scoped").Has("data.1.owns.0.id", "bot").
			Has("data.1.grants.0.permissions", []string{"view", "update"}).Has("data.1.resource_roles.0.role", "reviewer").Has("data.0.grants", []obj{})
		require.Equal(t, []string{x.owner, user}, pages(t, x.client, "access-review", nil, 1, "id"))

		file := x.Get("access-review?format=csv").Is(200).Body
		text, marked := strings.CutPrefix(string(file), "\uFEFF")
		require.True(t, marked, "Excel needs the mark to read accents")
		rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		require.NoError(t, err)
		require.Len(t, rows, 3)
		require.Equal(t, []string{user, "zoe@example.com", `'=SUM(1;2), "Zoë"`, "member", "scoped", "production; staging", "active"}, rows[2][:7])
		require.Equal(t, []string{"agent:bot (view, update)", "assessment:q1 (reviewer)", "agent:bot", "", "", ""}, rows[2][10:])

		other := x.neighbour()
		other.Post("import/users", file).Is(200).Has("data.created", 2)
		other.Get(path("users", user)).Has("data.name", `=SUM(1;2), "Zoë"`).Has("data.environments.1.id", "staging")
	})
}
