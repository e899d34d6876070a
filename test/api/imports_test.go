package api_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// faultsOf lists a refusal's rows and columns.
func faultsOf(r *response) (faults []string) {
	for i := 0; r.Field(fmt.Sprint("error.details.", i)) != nil; i++ {
		faults = append(faults, fmt.Sprint(r.Field(fmt.Sprint("error.details.", i, ".row")), " ", r.Field(fmt.Sprint("error.details.", i, ".field"))))
	}
	return faults
}

// changesNothing requires that some requests leave no event in the log.
func (x *tenant) changesNothing(requests func()) {
	x.t.Helper()
	before := x.Get("audit?limit=1").Field("meta.total")
	requests()
	x.Get("audit?limit=1").Has("meta.total", before)
}

func TestAServiceKeysImportAddsMembers(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		jane := unique("jane")
		x.Put("roles/Night%20shift", obj{"permissions": []string{"agent.view"}}).Is(200)
		file := "Staff list\n\nRole;E-mail;Team;ID;Name;Access Scope;Environments\r\n" +
			" MANAGER ; jane@example.com ;Sales;" + jane + ";Jane Doe;;Staging\r\n;;;;;;\r\n" +
			"night_shift;bob@example.com;;;;Scoped;\"staging, production\"\r\n;cy@example.com\r\n;CY@example.com\r\n"
		x.changesNothing(func() {
			x.Post("import/users?dry_run=true", file).Is(200).Has("data.created", 3).Has("data.dry_run", true)
			x.Post("import/users?dry_run", file).Is(422)
		})
		x.Post("import/users", file).Is(200).Has("data.rows", 4).Has("data.created", 3).Has("data.unchanged", 1).Has("data.ignored_columns", []string{"Team"})
		x.allows(jane, "agent.update", staging)
		x.denies(jane, "agent.update", production)
		x.Get("users?q=bob@").Has("data.0.role", "Night shift").Has("data.0.environments.1.id", "staging")
		x.Get("users?q=cy@").Has("data.0.role", "member").Has("data.0.access_scope", "all")

		x.changesNothing(func() {
			x.Post("import/users", file).Is(200).Has("data.unchanged", 4)
			x.Post("import/users", "email\njane@example.com").Is(200).Has("data.unchanged", 1)
			stale := "email,id,role\nnew@example.com,,\njane@example.com,,owner\nbob@example.com,other,\nmoved@example.com," + jane + ",\n"
			require.Equal(t, []string{"3 role", "4 id", "5 email"}, faultsOf(x.Post("import/users", stale).Is(409)))
		})
	})
}

func TestAPersonsImportSendsInvitations(t *testing.T) {
	scenario(t, "default", func(_ *testing.T, x *tenant) {
		manager, user := x.member("manager", staging), unique("new")
		file := "email,role,environments\n" + emailOf(user) + ",member,staging\n"
		token := x.As(manager).Post("import/users", file).Is(200).Has("data.invited", 1).Has("data.created", 0).Text("data.invitations.0.token")
		x.denies(user, "agent.view", staging)
		x.changesNothing(func() { x.As(manager).Post("import/users", file).Is(200).Has("data.unchanged", 1) })
		x.accept(offer{user: user, token: token}).Is(200).Has("data.access_scope", "scoped")
		x.changesNothing(func() { x.As(manager).Post("import/users", file).Is(200).Has("data.unchanged", 1) })

		x.session(x.owner).Post("import/users", "email,role\nboss@example.com,owner").Is(200).Has("data.invited", 1).Has("data.invitations", nil)
		x.As(manager).Post("import/users", "email,role,environments\nboss@example.com,member,staging").Is(403)
	})
}

func TestAnImportNamesEveryFaultAndChangesNothing(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		x.changesNothing(func() {
			r := x.Post("import/users", `email,id,role,access_scope,environments
good@example.com,one,,,
not an address,,maneger,,

b@example.com,,viewer,scoped,staging
c@example.com,,member,some,qa
d@example.com,,member,all,staging
good@example.com,one,viewer,,
e@example.com,one,,,
f@example.com,,,,staging,production
"g@example.com,,,,
,two,,,
`).Is(422)
			require.Equal(t, []string{
				"3 email", "3 role", "5 access_scope", "6 access_scope", "6 environments", "7 environments", "8 email", "9 id", "10 ", "11 email", "12 email",
			}, faultsOf(r))
			require.Contains(t, r.Text("error.details.1.message"), `row 3: role names an unknown role, "maneger" (did you mean "manager"?)`)

			require.Equal(t, []string{"3 type", "4 id", "5 parent_type", "6 parent_id", "7 owner_id", "8 id", "9 parent_type"},
				faultsOf(x.Post("import/resources", `type,id,parent_type,parent_id,owner_id
agent,good,,,
robot,a,,,
agent,,,,
finding,a,environment,staging,
agent,b,assessment,missing,
agent,c,,,stranger
agent,good,environment,staging,
agent,d,,staging,
`).Is(422)))

			many := x.Post("import/users", "email\n"+strings.Repeat("wrong\n", 5000)).Is(422).Has("error.details.999.row", 1001).Has("error.details.1000", nil)
			require.Contains(t, many.Text("error.message"), "5000 faults")
			for _, file := range []string{"", "name\nJane", `{"email": "a@example.com"}`, "PK\x03\x04", "email,enviroments\na@example.com,staging"} {
				x.Post("import/users", file).Is(422)
			}
		})
	})
}

func TestResourcesImportInAnyOrder(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		viewer, scoped := x.member("viewer"), x.member("manager", staging)
		file := "Type\tID\tName\tParent Type\tParent ID\tOwner ID\n" +
			"Finding\tf\t\tAssessment\tq1\t" + viewer + "\nassessment\tq1\tFirst quarter\tenvironment\tqa\t\n" +
			"environment\tqa\tQuality\t\t\t\nagent\tbot\t\tenvironment\tstaging\t" + strings.ToUpper(emailOf(viewer)) + "\n"
		x.changesNothing(func() {
			x.As(scoped).Post("import/resources", file).Is(403)
			x.As(viewer).Post("import/resources?dry_run=true", "type,id\nagent,a").Is(403)
			x.As(scoped).Post("import/resources", "type,id,parent_type,parent_id\nagent,a,environment,production").Is(403)
		})
		x.Post("import/resources", file).Is(200).Has("data.created", 4)
		x.Get("resources/finding/f").Has("data.environment_id", "qa").Has("data.name", "f")
		x.allows(viewer, "finding.update", ref{"finding", "f"})
		x.allows(viewer, "agent.update", ref{"agent", "bot"})
		x.denies(scoped, "finding.view", ref{"finding", "f"})
		x.changesNothing(func() {
			x.Post("import/resources", file).Is(200).Has("data.unchanged", 4)
			require.Equal(t, []string{"2 parent_id"}, faultsOf(x.Post("import/resources", "type,id\nagent,bot\nagent,new").Is(409)))
		})

		// A member may create an assessment, and as its lead assessor a finding in it.
		member, header := x.member("member"), "type,id,parent_type,parent_id\n"
		x.As(member).Post("import/resources", header+"finding,g,assessment,q1").Is(403)
		x.As(member).Post("import/resources", header+"finding,g,assessment,q2\nassessment,q2,,").Is(200)
		x.Get("resources/finding/g").Has("data.owner_id", member)
		x.allows(member, "assessment.delete", ref{"assessment", "q2"})
	})
}

func TestAnImportRefusesCyclesAndDeepNesting(t *testing.T) {
	t.Parallel()
	x := alone(t, ambittest.Embedded, ownModel)
	const header = "type,id,parent_type,parent_id\n"
	require.Len(t, faultsOf(x.Post("import/resources", header+"folder,a,folder,b\nfolder,b,folder,a\nfolder,c,folder,c\nscan,s,folder,a").Is(422)), 2)
	chain := header + "assessment,root,environment,staging\nfolder,2,assessment,root\n"
	for level := 3; level <= 16; level++ {
		chain += fmt.Sprintf("folder,%d,folder,%d\n", level, level-1)
	}
	require.Equal(t, []string{"18 parent_id"}, faultsOf(x.Post("import/resources", chain+"folder,17,folder,16").Is(422)))
	x.Post("import/resources", chain).Is(200)
	x.Post("import/resources", header+"folder,17,folder,16").Is(422)
	x.allows(x.owner, "folder.view", ref{"folder", "16"})
}

func TestTheSameImportAtOnceHappensOnce(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		require.Equal(t, map[int]int{200: 4}, together(4, func(int) *response { return x.Post("import/users", "email\na@example.com\nb@example.com") }))
		x.Get("users").Has("meta.total", 3)
	})
}
