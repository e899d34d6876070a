package schema_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// A world is one random tenant, held both as facts, for the decision rule as the manual states it,
// and as the relationships that docs/spicedb-schema.md lists.
type world struct {
	model   *schema.Model
	random  *rand.Rand
	plan    schema.Plan
	objects []*object
	people  []*person
	tuples  []string
}

type object struct {
	kind, id string
	parent   *object
}

func (o *object) String() string { return o.kind + ":" + o.id }

type person struct {
	id string
	// role, platform and support are the permissions of each. Only members have a role.
	role, platform, support []string
	scoped                  bool
	environments            []*object
	// flowing are the permissions of resource roles, and local those of ownership and grants.
	flowing, local map[*object][]string
}

func (w *world) allows(who *person, p schema.Permission, on *object) bool {
	if p.Feature != "" && !slices.Contains(w.plan.Features, p.Feature) {
		return false
	}
	if slices.Contains(who.platform, p.Name) || slices.Contains(who.support, p.Name) {
		return true
	}
	if !who.reaches(on) {
		return false
	}
	if slices.Contains(who.role, p.Name) && (!who.scoped || p.TenantLevel || on.environment() != nil) {
		return true
	}
	for above := on; above != nil; above = above.parent {
		if slices.Contains(who.flowing[above], p.Name) {
			return true
		}
	}
	return slices.Contains(who.local[on], p.Name)
}

func (o *object) environment() *object {
	for o != nil && o.kind != schema.Environment {
		o = o.parent
	}
	return o
}

func (p *person) reaches(o *object) bool {
	return !p.scoped || o.environment() == nil || slices.Contains(p.environments, o.environment())
}

func (w *world) relate(format string, args ...any) {
	w.tuples = append(w.tuples, fmt.Sprintf(format, args...))
}

func (w *world) oneIn(n int) bool { return w.random.IntN(n) == 0 }

func oneOf[T any](w *world, list []T) T { return list[w.random.IntN(len(list))] }

func (w *world) deadline() (suffix string, live bool) {
	if w.oneIn(3) {
		return "[expiration:2001-01-01T00:00:00Z]", false
	}
	return "[expiration:2999-01-01T00:00:00Z]", true
}

func underscored(permission string) string { return strings.Replace(permission, ".", "_", 1) }

func newWorld(m *schema.Model, seed int) *world {
	w := &world{model: m, random: rand.New(rand.NewPCG(uint64(seed), 0))}
	tenant := &object{kind: schema.Tenant, id: fmt.Sprint("t", seed)}
	w.objects = []*object{tenant}
	w.relate("%s#staff@platform:ambit", tenant)
	if len(m.Plans) > 0 {
		w.plan = m.Plans[seed%len(m.Plans)]
		w.relate("%s#plan_%s@user:*", tenant, w.plan.Name)
	}
	add := func(kind string, parent *object) {
		o := &object{kind, fmt.Sprint(tenant.id, "/o", len(w.objects)), parent}
		w.objects = append(w.objects, o)
		w.relate("%s#parent@%s", o, parent)
	}
	add(schema.Environment, tenant)
	add(schema.Environment, tenant)
	for len(w.objects) < 24 {
		if resource, parent := oneOf(w, m.Types), oneOf(w, w.objects); slices.Contains(resource.Parents, parent.kind) {
			add(resource.Name, parent)
		}
	}
	for i := range 20 {
		who := &person{id: fmt.Sprint(tenant.id, "-u", i), flowing: map[*object][]string{}, local: map[*object][]string{}}
		w.people = append(w.people, who)
		if w.oneIn(4) {
			w.employ(who)
		}
		if !w.oneIn(5) {
			w.admit(who)
			w.share(who)
		}
	}
	return w
}

func (w *world) employ(who *person) {
	m, tenant := w.model, w.objects[0]
	if len(m.PlatformRoles) > 0 {
		role := oneOf(w, m.PlatformRoles)
		who.platform = role.Permissions
		w.relate("platform:ambit#%s@user:%s", role.Name, who.id)
	}
	for _, role := range m.SupportRoles {
		if w.oneIn(2) {
			continue
		}
		deadline, live := w.deadline()
		w.relate("%s#staff@support_grant:%s/%s%s", tenant, who.id, role, deadline)
		w.relate("support_grant:%s/%s#%[2]s@user:%[1]s%[3]s", who.id, role, deadline)
		if live {
			who.support = append(who.support, m.Role(role).Permissions...)
		}
	}
}

// admit gives a built-in or custom role. Any role may be scoped, as after a change of model.
func (w *world) admit(who *person) {
	role := oneOf(w, w.model.Roles)
	hold := func(on *object, prefix string) { w.relate("%s#%s%s@user:%s", on, prefix, role.Name, who.id) }
	who.role = role.Permissions
	if w.oneIn(4) {
		who.role = nil
		for _, p := range w.model.Permissions {
			if w.oneIn(2) {
				who.role = append(who.role, p.Name)
				w.relate("custom_role:%s#includes_%s@user:*", who.id, underscored(p.Name))
			}
		}
		w.relate("role_holders:%s#role@custom_role:%[1]s", who.id)
		w.relate("role_holders:%s#holder@user:%[1]s", who.id)
		hold = func(on *object, prefix string) { w.relate("%s#%scustom@role_holders:%s", on, prefix, who.id) }
	}
	if who.scoped = w.oneIn(2); !who.scoped {
		hold(w.objects[0], "")
		return
	}
	hold(w.objects[0], "scoped_")
	for _, environment := range w.objects[1:3] {
		if w.oneIn(2) {
			who.environments = append(who.environments, environment)
			hold(environment, "")
		}
	}
}

// share gives resource roles, ownership and grants. Out of reach they have no relationships.
func (w *world) share(who *person) {
	for _, o := range w.objects[3:] {
		if !who.reaches(o) {
			continue
		}
		resource := w.model.Type(o.kind)
		if len(resource.Roles) > 0 && w.oneIn(6) {
			role := oneOf(w, resource.Roles)
			who.flowing[o] = role.Permissions
			w.relate("%s#%s@user:%s", o, role.Name, who.id)
		}
		if w.oneIn(4) {
			who.local[o] = slices.Clone(resource.Owner)
			w.relate("%s#owner@user:%s", o, who.id)
		}
		if len(resource.Grantable) > 0 && w.oneIn(3) {
			granted, deadline, live := oneOf(w, resource.Grantable), "", true
			if w.oneIn(2) {
				deadline, live = w.deadline()
			}
			w.relate("%s#granted_%s@user:%s%s", o, underscored(granted), who.id, deadline)
			if live {
				who.local[o] = append(who.local[o], granted)
			}
		}
	}
}

func TestSpiceDBFollowsTheDecisionRule(t *testing.T) {
	for _, name := range append(schema.Builtins(), tangled) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			m, ctx := load(t, name), t.Context()
			db, err := embedded.Open(ctx, embedded.Options{Path: filepath.Join(t.TempDir(), "spicedb.db")})
			require.NoError(t, err)
			t.Cleanup(func() { require.NoError(t, db.Close()) })
			schemas := v1.NewSchemaServiceClient(db.Conn())
			_, err = schemas.WriteSchema(ctx, &v1.WriteSchemaRequest{Schema: schema.Compile(m)})
			require.NoError(t, err)

			// A change that shows in the comments alone must reach the live schema too.
			m.Description += " Again."
			_, err = schemas.WriteSchema(ctx, &v1.WriteSchemaRequest{Schema: schema.Compile(m)})
			require.NoError(t, err)
			live, err := schemas.ReadSchema(ctx, &v1.ReadSchemaRequest{})
			require.NoError(t, err)
			back, err := schema.FromZed(live.GetSchemaText())
			require.NoError(t, err)
			require.Equal(t, m, back)

			worlds := max(1, len(m.Plans))
			if name == tangled {
				worlds = 4
			}
			for seed := range worlds {
				newWorld(m, seed).compare(t, db)
			}
		})
	}
}

func (w *world) compare(t *testing.T, db *embedded.SpiceDB) {
	for batch := range slices.Chunk(w.tuples, 1000) {
		var request v1.WriteRelationshipsRequest
		for _, text := range batch {
			request.Updates = append(request.Updates, &v1.RelationshipUpdate{
				Operation: v1.RelationshipUpdate_OPERATION_TOUCH, Relationship: tuple.MustParseV1Rel(text),
			})
		}
		_, err := v1.NewPermissionsServiceClient(db.Conn()).WriteRelationships(t.Context(), &request)
		require.NoError(t, err)
	}
	var questions []relations.Question
	var expected []bool
	for _, on := range w.objects {
		for _, p := range w.model.Permissions {
			for _, who := range w.people {
				// Whoever holds something on the object or just above it is always asked about, and a sample of the rest.
				near := len(who.local[on])+len(who.local[on.parent])+len(who.flowing[on]) > 0
				if !w.model.Askable(&p, on.kind) || !near && !w.oneIn(6) {
					continue
				}
				questions = append(questions, relations.Question{
					Object: relations.Object{Type: on.kind, ID: on.id}, Permission: underscored(p.Name), User: relations.Object{Type: "user", ID: who.id},
				})
				expected = append(expected, w.allows(who, p, on))
			}
		}
	}
	got, err := relations.New(db.Conn()).CheckAll(t.Context(), relations.Latest, questions)
	require.NoError(t, err)
	answers := map[bool]int{}
	for i, q := range questions {
		require.Equal(t, expected[i], got[i], q)
		answers[got[i]]++
	}
	t.Logf("%d allowed, %d denied", answers[true], answers[false])
	require.Greater(t, min(answers[true], answers[false]), 50)
}
