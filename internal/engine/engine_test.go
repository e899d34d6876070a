package engine

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// everyOperator has what Ambit's models do not, but someone may write by hand: nesting, exclusion, .all(), and groups in other places.
const everyOperator = `use expiration
definition user {}
definition step {}
definition sequence {
	relation at_step: step
}
definition tenant {}
definition platform {}
definition group {
	relation member: user | user with expiration | group#member
	relation admin: user | user:*
	permission view = admin
}
definition page {
	relation parent: page | folder
	relation viewer: user | group#member | user:*
	permission view = viewer + parent->view
}
definition shelf {
	relation viewer: user
	permission view = viewer
}
definition folder {
	relation parent: folder | shelf
	relation sibling: group | folder | folder with expiration
	relation viewer: user | user with expiration
	relation editor: user
	relation banned: user
	relation team: group#member | group#member with expiration
	relation mixed: group | user
	permission edit = editor + parent->edit
	permission view = viewer + edit + parent->view
	permission alias = view
	permission nested = (viewer & (editor + banned)) + (sibling->admin & parent->edit) + nil
	permission near = sibling->view
	permission ping = parent->pong
	permission pong = parent->ping & viewer + editor
	permission unbanned = view - banned
	permission inherited_unbanned = parent->unbanned + editor
	permission teamed = team + viewer
	permission unteamed = view - team
	permission via_team = team->admin
	permission everywhere = sibling.all(view)
	permission via_mixed = mixed->view
}`

// customRoles has them as the compiler makes them, and also uses them as it never does.
const customRoles = `use expiration
definition user {}
definition step {}
definition sequence {
	relation at_step: step
}
definition platform {}
definition group {
	relation member: user | group#member
}
definition custom_role {
	relation includes_view: user:* | user:* with expiration
	relation includes_edit: user:* | user
	permission view = includes_view + includes_edit
	permission edit = includes_edit
}
definition role_holders {
	relation role: custom_role
	relation holder: user | user with expiration
	relation group_holder: group#member
	permission view = holder & role->view
	permission edit = group_holder & role->edit
}
definition folder {
	relation parent: folder
	relation custom: role_holders | role_holders with expiration
	permission view = custom->view + parent->view
	permission edit = custom->edit + parent->edit
	permission held = custom->holder
	permission unanimous = custom.all(holder)
	permission only_view = view - edit
}`

const tenant, objects, users = "acme_1", 3, 8

func numbered(objectType string, n int) relations.Object {
	switch objectType {
	case zedname.User:
		return relations.UserOf(fmt.Sprint(n), relations.Whole)
	case zedname.Platform:
		return relations.Object{Type: objectType, ID: zedname.PlatformID}
	}
	return relations.ObjectOf(tenant, objectType, fmt.Sprint(n))
}

// randomUpdate fits the relation. Objects point only at objects with lower numbers, so there is no cycle.
func randomUpdate(random *rand.Rand, objectType string, relation *core.Relation) (u relations.Update, ok bool) {
	allowed := relation.GetTypeInformation().GetAllowedDirectRelations()
	subject, object := allowed[random.IntN(len(allowed))], random.IntN(objects)
	u.Object, u.Relation = numbered(objectType, object), relation.GetName()
	switch subjectType := subject.GetNamespace(); {
	case subject.GetPublicWildcard() != nil:
		u.Subject = relations.Object{Type: subjectType, ID: "*"}
	case subjectType == objectType && object == 0:
		return u, false
	case subjectType == zedname.User:
		u.Subject = numbered(subjectType, random.IntN(users))
	case subjectType != objectType:
		u.Subject = numbered(subjectType, random.IntN(objects))
	default:
		u.Subject = numbered(subjectType, random.IntN(object))
	}
	if subject.GetRelation() != "..." {
		u.SubjectRelation = subject.GetRelation()
	}
	if subject.GetRequiredExpiration() != nil {
		u.Expires = relations.Expiry(time.Now().AddDate(20*random.IntN(2)-10, 0, 0).UnixMicro())
	}
	return u, true
}

func TestAnswersAreThoseOfASpiceDBWithTheWholeSchema(t *testing.T) {
	schemas := map[string]string{
		"every operator": everyOperator, "custom roles": customRoles,
		"custom roles that need no holder": strings.Replace(customRoles, "holder & role->view", "role->view", 1),
		"custom roles of a folder":         strings.Replace(customRoles, "permission view = custom->view", "relation direct: custom_role\n\tpermission view = direct->view", 1),
	}
	models, err := filepath.Glob("../../schema/models/*.zed")
	require.NoError(t, err)
	require.NotEmpty(t, models)
	for _, path := range models {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		schemas[filepath.Base(path)] = string(text)
	}
	for name, text := range schemas {
		t.Run(name, func(t *testing.T) { compareOnRandomData(t, text, rand.New(rand.NewPCG(7, uint64(len(name))))) })
	}
}

func compareOnRandomData(t *testing.T, source string, random *rand.Rand) {
	const rounds, checksPerRound = 6, 400
	ctx := t.Context()
	server, err := embedded.Open(ctx, embedded.Options{Path: filepath.Join(t.TempDir(), "spicedb.db")})
	require.NoError(t, err)
	defer func() { require.NoError(t, server.Close()) }()
	reference := relations.New(server.Conn())
	require.NoError(t, reference.WriteSchema(ctx, source))
	e, err := New(source)
	require.NoError(t, err)

	followed := World{Platform: Empty(relations.Platform), Tenant: Empty(tenant), Now: time.Now()}
	var stored []relations.Update
	answers := map[bool]int{}
	for round := range int64(rounds) {
		changes := map[relations.Tuple]relations.Update{}
		for _, u := range stored {
			if random.IntN(3) == 0 {
				changes[u.Tuple] = relations.Update{Tuple: u.Tuple, Delete: true}
			}
		}
		var askable []relations.Question
		for _, objectType := range slices.Sorted(maps.Keys(e.whole)) {
			if objectType == zedname.Sequence || objectType == zedname.Dormant {
				continue
			}
			for _, relation := range e.whole[objectType].GetRelation() {
				askable = append(askable, relations.Question{Object: relations.Object{Type: objectType}, Permission: relation.GetName()})
				if relation.GetUsersetRewrite() != nil {
					continue
				}
				for range map[bool]int{false: 1, true: 6}[keyedByGroup(objectType) || takes(relation, zedname.RoleHolders)] {
					if u, ok := randomUpdate(random, objectType, relation); ok {
						changes[u.Tuple], stored = u, append(stored, u)
					}
				}
			}
		}
		updates := slices.Collect(maps.Values(changes))
		at, err := reference.Write(ctx, relations.Batch{Stream: tenant, After: 2 * round, Position: 2*round + 2, Updates: updates})
		require.NoError(t, err)

		read := World{Platform: Empty(relations.Platform), Tenant: Empty(tenant), Now: time.Now()}
		into := func(r **Relationships) func([]relations.Update) error {
			return func(page []relations.Update) (err error) {
				*r, err = (*r).With(page)
				return err
			}
		}
		require.NoError(t, into(&followed.Platform)(updates))
		require.NoError(t, into(&followed.Tenant)(updates))
		require.NoError(t, reference.Export(ctx, at, relations.Platform, into(&read.Platform)))
		require.NoError(t, reference.Export(ctx, at, tenant, into(&read.Tenant)))

		questions := make([]relations.Question, checksPerRound)
		for i := range questions {
			q := askable[random.IntN(len(askable))]
			questions[i] = relations.Question{Object: numbered(q.Object.Type, random.IntN(objects)), Permission: q.Permission, User: numbered(zedname.User, random.IntN(users))}
		}
		expected, err := reference.CheckAll(ctx, at, questions)
		require.NoError(t, err)
		for i, q := range questions {
			for _, world := range []World{followed, read} {
				got, err := e.Check(ctx, world, q)
				if err != nil && strings.HasPrefix(q.Permission, "via_") {
					continue // It is left to the server.
				}
				require.NoError(t, err, q)
				require.Equal(t, expected[i], got, q)
			}
			answers[expected[i]]++
		}
	}
	require.Greater(t, min(answers[true], answers[false]), 100, "both answers must be common for this to prove anything")
}

func TestPruningKeepsOnlyWhatCanMatter(t *testing.T) {
	e, err := New(everyOperator)
	require.NoError(t, err)
	kept := func(held string) (names []string) {
		for objectType, definition := range e.prune(pruning{"folder", "near", footprint(separator + held + separator)}) {
			for _, relation := range definition.GetRelation() {
				if relation.GetUsersetRewrite() == nil {
					names = append(names, objectType+"#"+relation.GetName())
				}
			}
		}
		return names
	}
	require.ElementsMatch(t, []string{"folder#sibling", "group#admin", "folder#parent", "folder#viewer"}, kept("folder#viewer"))
	require.NotContains(t, kept("folder#editor"), "folder#viewer")
	require.NotContains(t, kept("folder#editors"), "folder#editor")
	for _, permission := range []string{"unbanned", "inherited_unbanned", "teamed", "everywhere", "unknown"} {
		require.Nil(t, e.prune(pruning{"folder", permission, ""}), permission)
	}
}

func TestGroupsArePrunedLikeRoles(t *testing.T) {
	model, err := schema.Load("default")
	require.NoError(t, err)
	e, err := New(schema.Compile(model))
	require.NoError(t, err)
	lines := []string{
		"+agent:acme/a#parent@assessment:acme/q", "+assessment:acme/q#parent@tenant:acme", "+tenant:acme#viewer@user:ann", "+tenant:acme#viewer@user:bo",
		"+group:acme/m#member@user:ann", "+group:acme/top#member@group:acme/m#member", "+assessment:acme/q#group_contributor@group:acme/top#member",
		"+assessment:acme/other#group_lead_assessor@group:acme/top#member", "+assessment:acme/other#group_lead_assessor@user:*",
	}
	for i := range 10 * blockEntries { // These sort before, between and after Ann's groups.
		lines = append(lines, fmt.Sprintf("+assessment:acme/q#group_lead_assessor@group:acme/%c%d#member", "anz"[i%3], i))
	}
	stored, err := with(t, Empty("acme"), lines...)
	require.NoError(t, err)
	kept := func(user string) (names []string) {
		c := &check{World: World{Platform: Empty(relations.Platform), Tenant: stored}}
		held, _ := e.footprintOf(c, relations.Question{Object: relations.ObjectOf("acme", "agent", "a"), Permission: "agent_update", User: relations.UserOf(user, relations.Whole)})
		for objectType, definition := range e.prune(pruning{"agent", "agent_update", held}) {
			for _, relation := range definition.GetRelation() {
				if strings.HasPrefix(relation.GetName(), zedname.ForGroups("")) {
					names = append(names, objectType+"#"+relation.GetName())
				}
			}
		}
		return names
	}
	require.Equal(t, []string{"assessment#group_contributor"}, kept("ann"))
	require.Empty(t, kept("bo"))
}

func TestACustomRoleIsPrunedUnlessItIsTheUsersAndHasThePermission(t *testing.T) {
	model, err := schema.Load("default")
	require.NoError(t, err)
	e, err := New(schema.Compile(model))
	require.NoError(t, err)
	facts := relations.FactsOf("acme")
	for _, action := range []string{"view", "update"} {
		facts.CustomRole(action, []string{"agent." + action})
		facts.Member(&relations.Member{ID: action, Role: action, CustomRole: true, Active: true})
	}
	stored, err := Empty("acme").With(lists.Map(slices.Collect(maps.Keys(facts.Tuples)), func(t relations.Tuple) relations.Update { return relations.Update{Tuple: t} }))
	require.NoError(t, err)
	for user, live := range map[string]bool{"update": true, "view": false} {
		q := relations.Question{Object: relations.Object{Type: schema.Tenant, ID: "acme"}, Permission: "agent_update", User: relations.UserOf(user, relations.Whole)}
		held, _ := e.footprintOf(&check{World: World{Platform: Empty(relations.Platform), Tenant: stored}}, q)
		branches := e.prune(pruning{schema.Tenant, q.Permission, held}).find(schema.Tenant, q.Permission).GetUsersetRewrite().GetUnion().GetChild()
		require.Len(t, branches, 1, user)
		require.Equal(t, live, branches[0].GetTupleToUserset() != nil, user)
	}
}

func with(t *testing.T, r *Relationships, lines ...string) (*Relationships, error) {
	updates := make([]relations.Update, len(lines))
	for i, line := range lines {
		require.NoError(t, updates[i].UnmarshalText([]byte(line)))
	}
	return r.With(updates)
}

func TestEachOfAUsersRelationsIsVisitedOnce(t *testing.T) {
	lines := []string{"+tenant:acme#member@user:ann", "+agent:acme/a#granted@user:ann", "+note:acme/n#owner@user:anna", "+tenant:acme#owner@user:an"}
	for i := range 10 * blockEntries {
		lines = append(lines, fmt.Sprintf("+agent:acme/%d#owner@user:ann", i))
	}
	r, err := with(t, Empty("acme"), append(lines, "+finding:acme/f#owner@user:ann", "-finding:acme/f#owner@user:ann")...)
	require.NoError(t, err)
	var visited []string
	r.relationsOf("ann", func(objectType, relation string) { visited = append(visited, objectType+"#"+relation) })
	require.Equal(t, []string{"agent#granted", "agent#owner", "tenant#member"}, visited)
}

func TestRelationshipsAreSealed(t *testing.T) {
	for _, subject := range []string{"tenant:acme2", "environment:acme2/e", "environment:acme", "dormant:acme"} {
		_, err := with(t, Empty("acme"), "+agent:acme/a#parent@"+subject)
		require.ErrorIs(t, err, ErrNotSealed, subject)
	}
	for _, subject := range []string{"group:acme2/g#member", "group:acme/g#admin", "tenant:acme#owner"} {
		_, err := with(t, Empty("acme"), "+agent:acme/a#viewer@"+subject)
		require.ErrorIs(t, err, errSubjectSet, subject)
	}
	r, err := with(t, Empty("acme"), "+agent:acme2/a#owner@user:ann", "+tenant:acme2#owner@user:ann", "+platform:ambit#admin@user:ann")
	require.NoError(t, err)
	require.Empty(t, r.entries.blocks)

	e, err := New(everyOperator)
	require.NoError(t, err)
	_, err = e.Check(t.Context(), World{Platform: Empty(relations.Platform), Tenant: r, Now: time.Now()},
		relations.Question{Object: relations.ObjectOf("acme2", "folder", "f"), Permission: "view", User: relations.UserOf("ann", relations.Whole)})
	require.ErrorIs(t, err, errUnsupported)
}

// BenchmarkCheck asks uniformly random questions in a tenant of 100 people and 400 agents.
func BenchmarkCheck(b *testing.B) {
	const people, environments, agents = 100, 5, 400
	roles := []string{"owner", "manager", "manager", "member", "member", "member", "member", "viewer", "viewer", "viewer"}
	facts := relations.FactsOf(tenant)
	facts.Tenant("enterprise")
	members := make([]*relations.Member, people)
	for i := range members {
		members[i] = &relations.Member{ID: fmt.Sprint(i), Role: roles[i%len(roles)], Active: true, Scoped: i >= 80, Environments: []string{"0"}}
		facts.Member(members[i])
	}
	for i := range agents {
		id, environment := fmt.Sprint(i), fmt.Sprint(i%environments)
		facts.Object(schema.Environment, environment, schema.Tenant, tenant)
		facts.Object("agent", id, schema.Environment, environment)
		facts.Holding(members[i%people], "agent", id, environment, zedname.Owner, 0)
	}
	var updates []relations.Update
	for t := range facts.Tuples {
		updates = append(updates, relations.Update{Tuple: t})
	}
	stored, err := Empty(tenant).With(updates)
	require.NoError(b, err)
	model, err := schema.Load("default")
	require.NoError(b, err)
	e, err := New(schema.Compile(model))
	require.NoError(b, err)

	permissions := []string{"agent_view", "agent_update", "agent_delete", "agent_approve", "agent_manage_permissions"}
	world, random := World{Platform: Empty(relations.Platform), Tenant: stored, Now: time.Now()}, rand.New(rand.NewPCG(1, 0))
	b.ReportAllocs()
	for b.Loop() {
		q := relations.Question{Object: numbered("agent", random.IntN(agents)), Permission: permissions[random.IntN(len(permissions))], User: numbered(zedname.User, random.IntN(people))}
		if _, err := e.Check(b.Context(), world, q); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(stored.Size())/float64(len(updates)), "B/relationship")
}
