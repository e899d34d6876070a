package console

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// tick presses a button of a table's bar, with the rows ticked that have some names.
func (p page) tick(bar, action string, names ...string) page {
	p.t.Helper()
	fields := p.fields(bar, "action", action)
	for _, row := range p.choices("row") {
		if _, name, _ := strings.Cut(row, "\t"); slices.Contains(names, name) {
			fields.Add("row", row)
		}
	}
	require.Len(p.t, fields["row"], len(names))
	return p.post(fields)
}

func TestActionsOnSeveralRows(t *testing.T) {
	mailbox := signintest.StartMailbox(t)
	s := startSite(t, "default", server.SignIn{SMTPURL: mailbox.URL})
	owner := s.as(demo.Tenant, demo.Owner)
	team := owner.open("/team")
	roleOf := func(user string) string { return s.acme.Get("users/" + user).Text("data.role") }

	team.tick("members", "suspend").says(422, "Tick at least one row")
	asked := team.tick("members", "role", "Priya Nair", "Sam Rivera").says(200, "Change the role of 2 people?", "Priya Nair Sam Rivera")
	asked.send("members", "role", "owner").says(422, "An owner is made on their own page.")
	// Sam is scoped, which a viewer cannot be. Priya comes first, and must be left as she was.
	asked = asked.send("members", "role", "viewer").says(422, "Nothing was changed. Sam Rivera: The scope must be")
	require.Equal(t, "member", roleOf("priya"))
	asked.send("members", "role", "manager").says(200, "The role of 2 people is changed.")
	require.Equal(t, []string{"manager", "manager"}, []string{roleOf("priya"), roleOf("sam")})

	team.tick("members", "suspend", "Sam Rivera", "Tom Müller").send("members").says(200, "Suspended 2 people.")
	require.False(t, s.allows("tom", "agent.view", "agent", "sales-bot"))
	team.tick("members", "reinstate", "Sam Rivera", "Tom Müller", "Jane Doe").send("members").says(200, "Reinstated 3 people.")
	require.True(t, s.allows("tom", "agent.view", "agent", "sales-bot"))
	team.tick("members", "join", "Sam Rivera", "Tom Müller").send("members", "chosen", "back").says(422, "near matches").
		send("members", "chosen", "back", "chosen.choice", "backend").says(200, "The group now has 2 people")
	require.Equal(t, []string{"priya", "sam", "tom"}, s.acme.Get("groups/backend/members").Column("user_id"))
	owner.open("/groups/group?id=backend").tick("members", "remove", "Priya Nair", "Tom Müller").send("members").says(200, "Took 2 people out")
	require.Equal(t, []string{"sam"}, s.acme.Get("groups/backend/members").Column("user_id"))
	owner.open("/groups").tick("groups", "delete", "Backend", "Engineering").send("groups").says(200, "Deleted 2 groups.", "1 group")

	first := mailbox.Next(t, "noor@acme.example").Link
	team.tick("invitations", "resend", "noor@acme.example").send("invitations").says(200, "Resent 1 invitation.")
	require.NotEqual(t, first, mailbox.Next(t, "noor@acme.example").Link)
	team.tick("invitations", "revoke", "noor@acme.example").send("invitations").says(200, "No invitation is waiting")

	key := s.acme.As("jdoe").Post("api-keys", object{"name": "one"}).Is(201).Text("data.token")
	s.acme.As("priya").Post("api-keys", object{"name": "two"}).Is(201)
	owner.open("/keys").tick("keys", "revoke", "one", "two").send("keys").says(200, "There are no keys yet.")
	s.acme.With(key).Get("me").Is(401)

	list := owner.open("/resources/list")
	list.tick("resources", "owner", "Billing bot", "Support bot").send("resources", "chosen", "Tom Müller").says(200, "Changed the owner of 2 resources.")
	require.True(t, s.allows("tom", "agent.update", "agent", "support-bot"))
	list.tick("resources", "move", "Billing bot", "Kick-off notes").send("resources", "chosen", "Staging").says(422, "Kick-off notes: The destination must be of type assessment")
	require.False(t, s.allows("jdoe", "agent.view", "agent", "billing-bot"))
	list.tick("resources", "move", "Billing bot", "Support bot").send("resources", "chosen", "Staging").says(200, "Moved 2 resources.")
	require.True(t, s.allows("jdoe", "agent.view", "agent", "billing-bot"))
	// The audit comes first, and takes its finding along.
	list.tick("resources", "delete", "Annual AI risk audit", "Transcripts are kept too long").send("resources").says(200, "Deleted 2 resources.")
	s.acme.Get("resources/finding/log-retention").Is(404)

	// A row that was never offered is refused by the same guard as ever, and takes the others with it.
	s.acme.Put("roles/people", object{"permissions": []string{"user.view", "user.remove"}}).Is(200)
	s.acme.Put("roles/nothing", object{"permissions": []string{}}).Is(200)
	s.acme.Post("users", object{"id": "hr", "role": "people"}).Is(201)
	s.acme.Post("users", object{"id": "guest", "role": "nothing"}).Is(201)
	asked = s.as(demo.Tenant, "hr").open("/team").tick("members", "remove", "guest")
	asked.send("members", "row", "jdoe\tJane").says(403, "Nothing was changed. Jane:", "more than you hold")
	s.acme.Get("users/guest").Is(200)
	asked.send("members").says(200, "Removed 1 person.")
	s.acme.Get("users/guest").Is(404)
}
