package console

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
)

func TestAnOwnersForms(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	owner := s.as(demo.Tenant, demo.Owner)

	// An ID that a path could not carry.
	const id = " ../a&b=c#?% "
	s.acme.Post("users", object{"id": id, "email": "odd@acme.example", "role": "manager"}).Is(201)
	key := s.acme.As(id).Post("api-keys", object{"name": "script"}).Is(201).Text("data.token")
	odd := s.as(demo.Tenant, id)
	person := owner.open("/team").link("odd@acme.example")

	person = person.send("access", "role", "member", "scope", "scoped", "environment", "staging").says(200, "The role and scope are saved.")
	require.True(t, s.allows(id, "agent.view", "agent", "sales-bot"))
	require.False(t, s.allows(id, "agent.view", "agent", "billing-bot"))
	person.send("grant", "resource", "agent:billing-bot", "permission", "agent.update").says(422, "out of this person's reach")
	person = person.send("grant", "resource", "agent:sales-bot", "permission", "agent.update", "hours", "1").says(200, "The grant is made.")
	require.True(t, s.allows(id, "agent.update", "agent", "sales-bot"))
	person.send("revoke-grant").says(200, "No grants.")
	require.False(t, s.allows(id, "agent.update", "agent", "sales-bot"))

	owner.open("/resources").link("Sales bot launch review").send("share", "user", "ODD@acme.example", "role", "contributor").says(200, "The role is given.")
	owner.open("/resources").link("Sales bot").send("owner", "owner", id).says(200, "is saved.")
	require.True(t, s.allows(id, "assessment.update", "assessment", "launch-review"))
	require.True(t, s.allows(id, "agent.update", "agent", "sales-bot"))
	person = owner.open("/team/person?id="+url.QueryEscape(id)).send("unshare").send("owner").says(200, "No resource roles.", "No resources.")
	require.False(t, s.allows(id, "assessment.update", "assessment", "launch-review"))
	require.False(t, s.allows(id, "agent.update", "agent", "sales-bot"))

	person = person.send("end-session").confirm("revoke-key").says(200, "Not signed in anywhere.", "No keys.")
	odd.open("/roles").says(200, "Your session has ended.")
	s.acme.With(key).Get("me").Is(401)
	person = person.confirm("suspend").says(200, "Suspended").send("reinstate")
	require.True(t, s.allows(id, "agent.view", "agent", "sales-bot"))
	person.confirm("remove").says(200, "odd@acme.example is removed.")
	require.False(t, s.allows(id, "agent.view", "agent", "sales-bot"))

	owner.open("/roles/edit").send("save", "name", "Night shift", "permission", "agent.update").says(200, "The role Night shift is saved.")
	owner.open("/roles/edit").send("save", "name", "Night shift", "permission", "agent.delete").says(409, "already")
	s.acme.Patch("users/priya", object{"role": "Night shift"}).Is(200)
	editor := owner.open("/roles").link("Edit Night shift")
	require.False(t, s.allows("priya", "agent.delete", "agent", "sales-bot"))
	editor.send("save", "permission", "agent.delete").says(200)
	require.True(t, s.allows("priya", "agent.delete", "agent", "sales-bot"))
	editor.confirm("delete").says(409, "in use")
	s.acme.Patch("users/priya", object{"role": "member"}).Is(200)
	editor.confirm("delete").says(200, "is deleted.")

	keyForm := owner.open("/keys/new")
	keyForm.send("create", "name", "none ticked", "rights", "some").says(422, "at least one permission")
	made := keyForm.send("create", "name", "reader", "rights", "some", "permission", "user.view", "hours", "720")
	narrowed := s.acme.With(textIn(elements(made.root, "code")[1]))
	narrowed.Get("users").Is(200)
	narrowed.Get("audit").Is(403)

	owner.open("/resources").send("add-environment", "id", "lab", "name", "Lab").link("Lab").confirm("delete").says(200, "Lab is deleted.")
	s.acme.Get("environments/lab").Is(404)
	owner.open("/resources").link("Support bot").confirm("delete").says(200, "Support bot is deleted.")
	s.acme.Get("resources/agent/support-bot").Is(404)
	owner.open("/team").send("revoke-invitation").says(200, "No invitation is waiting")
	owner.open("/settings").send("rename", "name", "Acme Ltd").says(200, "Acme Ltd")
	owner.open("/team/person?id=priya").confirm("transfer").says(200, "Priya Nair now has the role Owner.")
	s.acme.Get("users/olivia").Has("data.role", "manager")
}

func TestTheFormsAboutGroups(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	owner := s.as(demo.Tenant, demo.Owner)
	const id, name = "../a&b=c#?%", "<Night> & day"
	s.acme.Post("users", object{"id": "kim", "email": "kim@acme.example", "role": "viewer"}).Is(201)
	may := func(want bool, permission, objectType, id string) {
		t.Helper()
		require.Equal(t, want, s.allows("kim", permission, objectType, id), permission)
	}

	owner.open("/groups").link("New group").send("create", "name", "Again", "id", "backend").says(409, "already exists")
	group := owner.open("/groups").link("New group").send("create", "name", name, "id", id).says(200, name, "Nobody is in this group.")
	group = group.send("join", "user", "kim", "hours", "1").says(200, "kim@acme.example")
	group = group.send("access", "name", name, "role", "manager", "scope", "scoped", "environment", "staging").says(200, "is saved.")
	may(true, "agent.delete", "agent", "sales-bot")
	may(false, "agent.delete", "agent", "billing-bot")
	group = group.send("grant", "resource", "agent:billing-bot", "permission", "agent.update").says(200, "The grant is made.")
	may(true, "agent.update", "agent", "billing-bot")
	group.send("revoke-grant").send("access", "name", name, "role", "").says(200, "No grants.")
	may(false, "agent.update", "agent", "billing-bot")
	may(false, "agent.delete", "agent", "sales-bot")

	owner.open("/resources").link("Sales bot launch review").send("share-group", "group", id, "role", "contributor").says(200, name)
	may(true, "assessment.update", "assessment", "launch-review")
	group = owner.open("/groups").link(name).send("unshare").says(200, "No resource roles.")
	may(false, "assessment.update", "assessment", "launch-review")

	group.send("nest", "child", "engineering").link("Include subgroups").says(200, "Priya Nair", "Through a subgroup")
	owner.open("/groups/group?id=backend").send("nest", "child", id).says(409, "cycle")
	owner.open("/groups").link(name).send("unnest").says(200, "No subgroups.").send("leave").says(200, "Nobody is in this group.")
	owner.open("/team/person?id=kim").send("join", "group", id).says(200, name).send("leave")
	s.acme.Get("users/kim/groups").Has("meta.total", 1)

	owner.open("/team/invite").send("invite", "email", "new@acme.example", "role", "viewer", "group", id)
	s.acme.Get("invitations").Has("data.1.group_ids", []string{id})
	owner.open("/groups").link(name).confirm("delete").says(200, "is deleted.")
	s.acme.Get("groups").Has("meta.total", 3)
}

func TestThePlatformsForms(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	s.addStaff("root", "Rosa", "platform_admin")
	s.addStaff("sue", "Sue", "platform_support")

	admin := s.as("", "root")
	admin.open("/tenants").send("plan", "plan", "enterprise").says(200, "Acme is on the plan Enterprise.")
	require.True(t, s.allows(demo.Owner, "agent.approve", "agent", "sales-bot"))
	admin.open("/tenants/new").send("create", "id", "globex", "name", "Globex", "owner_email", "hank@globex.example").says(200, "Globex is created.")
	admin.open("/tenants?id=globex").says(200, "1 tenant").link("Open Globex").says(200, "as platform staff", "hank@globex.example")
	admin.open("/why?tenant=acme&user=root&permission=agent.approve&on=agent:sales-bot").says(200, "Allowed", "platform_admin", "plan_enterprise")

	support := s.as("", "sue")
	support.open("/resources?tenant=acme").says(403)
	require.Empty(t, support.open("/tenants").forms("plan"))
	support.open("/tenants").link("Get access to Acme").send("create", "in", "acme", "role", "viewer", "reason", "Ticket 7", "hours", "72").says(200, "Sales bot")
	support.open("/resources?tenant=globex").says(403)
	s.as(demo.Tenant, demo.Owner).open("/support").says(200, "Ticket 7").send("end").says(200, "Nobody has support access.")
	support.open("/resources?tenant=acme").says(403)
}

func TestImportsListsAndExports(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	owner := s.as(demo.Tenant, demo.Owner)

	// The preview must carry the file's own bytes: this one is Windows-1252.
	preview := owner.open("/resources/import").upload("Type;ID;Name\r\nagent;cafe;Caf\xe9 bot\r\n").says(200, "Café bot")
	s.acme.Get("resources/agent/cafe").Is(404)
	preview.send("import").says(200, "1 object is created.")
	s.acme.Get("resources/agent/cafe").Has("data.name", "Café bot")
	form := owner.open("/team/import")
	form.upload("email,role\nann,viewer\nok@acme.example,viewer\nbob@acme.example,boss\n").says(422, "row 2", "row 4")
	form.upload("").says(422)
	form.upload(strings.Repeat("x", 4<<20+1)).says(413, "ambit import")

	people := "id,email,name\n"
	for i := range 230 {
		people += fmt.Sprintf("z%03d,z%03[1]d@acme.example,=Zed %03[1]d\n", i)
	}
	s.acme.Post("import/users", people).Is(200)
	var listed []string
	for p := owner.open("/team?q=ZED").says(200, "230 people"); ; p = p.link("Next page") {
		if listed = append(listed, p.targets("remove")...); !strings.Contains(p.text(), "Next page") {
			break
		}
	}
	require.Len(t, listed, 230)
	require.IsIncreasing(t, listed)
	owner.open("/why?user=z229@acme.example&permission=agent.view").says(200, "=Zed 229 is a member")
	owner.open("/why?user=tom&permission=user.invite&on=agent:cafe").says(422, "cannot be asked", "Explain")

	review := owner.open("/review").link("Export CSV")
	require.Equal(t, `attachment; filename="access-review.csv"`, review.Header.Get("Content-Disposition"))
	require.Equal(t, 1+235, strings.Count(review.body, "\r\n"))
	require.Contains(t, review.body, ",'=Zed 229,")
	audit := owner.open("/audit?event=resource.created&actor=olivia").says(200, "1 event", "Café bot").link("Export CSV")
	require.Equal(t, 1+1, strings.Count(audit.body, "\r\n"))
	owner.open("/audit?to=2001-01-01").says(200, "No event matches.")
	owner.open("/audit?from=yesterday").says(422, "Write a day as")
}
