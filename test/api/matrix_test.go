package api_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

var everyModel = append(slices.Clone(sixModels), ownModel)

// cells gathers questions with the answers that a table gives them.
type cells struct {
	x         *tenant
	questions []question
	want      []bool
}

// expect adds every permission that can be asked on the objects.
func (c *cells) expect(user string, want func(permission string) bool, objects ...ref) {
	for _, on := range objects {
		for _, permission := range c.x.model.askable(on.Type) {
			c.questions, c.want = append(c.questions, question{user, permission, on}), append(c.want, want(permission))
		}
	}
}

// verify checks every cell on the best plan, and on each other plan those that need a feature.
func (c *cells) verify() {
	x, m := c.x, c.x.model
	x.t.Helper()
	require.NotEmpty(x.t, c.questions)
	for i, got := range x.askAll(c.questions) {
		assert.Equal(x.t, c.want[i], got, "%+v", c.questions[i])
	}
	for _, lesser := range m.plans[:max(0, len(m.plans)-1)] {
		x.Patch(path("tenants", x.id), obj{"plan": lesser.name}).Is(200)
		var questions []question
		var want []bool
		for i, q := range c.questions {
			if c.want[i] && (m.feature[q.Permission] != "" || q.On == theTenant) {
				questions, want = append(questions, q), append(want, m.planAllows(lesser.name, q.Permission))
			}
		}
		for i, got := range x.askAll(questions) {
			assert.Equal(x.t, want[i], got, "%+v on the plan %s", questions[i], lesser.name)
		}
	}
}

func (m *model) column(name string) func(string) bool {
	return func(permission string) bool { return m.marked(name, permission) }
}

func nothing(string) bool { return false }

// furnish puts one resource of each type that can lie there in an object, and so on within those.
func (x *tenant) furnish(place ref) (resources []ref) {
	x.t.Helper()
	for _, name := range x.model.types() {
		if name != place.Type && slices.Contains(x.model.homes[name], place.Type) {
			made := x.resource(name, place)
			resources = append(append(resources, made), x.furnish(made)...)
		}
	}
	return resources
}

func TestEveryCellOfEveryTenantRole(t *testing.T) {
	forModels(t, everyModel, func(_ *testing.T, x *tenant) {
		m, c := x.model, cells{x: x}
		objects := slices.Concat([]ref{theTenant, staging}, x.furnish(theTenant), x.furnish(staging))
		c.expect(x.owner, m.column(m.roles[0]), objects...)
		for _, role := range m.roles[1:] {
			c.expect(x.member(role), m.column(role), objects...)
		}
		c.expect(x.neighbour().owner, nothing, theTenant, staging, objects[2])
		c.verify()
	})
}

func TestEveryCellOfEveryScopedRole(t *testing.T) {
	forModels(t, everyModel, func(_ *testing.T, x *tenant) {
		m, c := x.model, cells{x: x}
		for _, role := range without(m.roles, m.scopable...) {
			if role != m.roles[0] || !m.singleOwner {
				x.Post("users", accessOf(role, staging).bodyWith(obj{"id": unique(role)})).Is(422)
			}
		}
		loose, inside, outside := x.furnish(theTenant), x.furnish(staging), x.furnish(production)
		// A custom role may be scoped in any model.
		columns := map[string]string{x.role(m.columns[m.roles[1]]...): m.roles[1]}
		for _, role := range m.scopable {
			columns[role] = role
		}
		for role, column := range columns {
			user := x.member(role, staging)
			c.expect(user, m.column(column), append(inside, staging)...)
			c.expect(user, nothing, append(outside, production)...)
			c.expect(user, func(p string) bool { return m.marked(column, p) && m.tenantLevel[p] }, append(loose, theTenant)...)
		}
		c.verify()
	})
}

func TestEveryCellOfEveryResourceRole(t *testing.T) {
	forModels(t, []string{"default", "assurance", ownModel}, func(_ *testing.T, x *tenant) {
		m, c, blank := x.model, cells{x: x}, x.role()
		home := x.home("assessment")
		shared, other := x.resource("assessment", home), x.resource("assessment", home)
		inside := append(x.furnish(shared), shared)
		for _, role := range m.resourceRoles {
			user := x.member(blank)
			x.share(user, shared, role)
			c.expect(user, m.column("assessment:"+role), inside...)
			c.expect(user, nothing, home, other)
		}
		c.verify()
	})
}

func TestEveryCellOfOwnership(t *testing.T) {
	forModels(t, everyModel, func(_ *testing.T, x *tenant) {
		m, c, user := x.model, cells{x: x}, x.holder()
		for _, name := range m.types() {
			home := x.home(name)
			owned, other := x.resource(name, home), x.resource(name, home)
			x.own(user, owned)
			c.expect(user, func(p string) bool { return kindOf(p) == name && m.marked("object_owner", p) }, owned)
			c.expect(user, nothing, append(x.furnish(owned), other)...)
			if m.canHold(name, name) {
				c.expect(user, nothing, x.resource(name, owned))
			}
		}
		c.expect(user, nothing, theTenant)
		c.verify()
	})
}

func TestEveryCellOfGrants(t *testing.T) {
	forModels(t, everyModel, func(_ *testing.T, x *tenant) {
		m, c, user := x.model, cells{x: x}, x.holder()
		for _, name := range m.types() {
			home := x.home(name)
			other := x.resource(name, home)
			for _, permission := range m.askable(name) {
				if kindOf(permission) != name || !m.marked("grantable", permission) {
					x.Post(path("users", user, "grants"), grantOf(other, permission)).Is(422)
					continue
				}
				granted := x.resource(name, home)
				x.grant(user, granted, permission)
				c.expect(user, func(p string) bool { return p == permission }, granted)
				if m.canHold(name, name) {
					c.expect(user, nothing, x.resource(name, granted))
				}
			}
			c.expect(user, nothing, other)
		}
		c.verify()
	})
}

func TestEveryCellOfPlatformAndSupportRoles(t *testing.T) {
	forModels(t, []string{"default", "secops", "agentops", "assurance", ownModel}, func(_ *testing.T, x *tenant) {
		m, c := x.model, cells{x: x}
		objects := append(x.furnish(theTenant), theTenant, staging)
		if m.everything != "" {
			admin := x.staff(m.everything)
			c.expect(admin, func(string) bool { return true }, objects...)
			c.expect(admin, nothing, ref{m.types()[0], "missing"}, ref{"environment", "missing"})
		}
		for _, role := range without(append([]string{m.support}, m.otherStaff...), "") {
			c.expect(x.staff(role), nothing, theTenant, objects[0])
		}
		for _, role := range m.roles {
			if m.support == "" {
				break
			}
			helper := x.staff(m.support)
			if !slices.Contains(m.supportRoles, role) {
				x.Post("support-grants", supportOf(helper, role, time.Hour)).Is(422)
				continue
			}
			x.support(helper, role)
			c.expect(helper, m.column(role), objects...)
		}
		c.verify()
	})
}

func TestAPermissionAskedInTheWrongPlaceIsInvalid(t *testing.T) {
	forModels(t, everyModel, func(_ *testing.T, x *tenant) {
		for _, name := range x.model.types() {
			for _, permission := range without(x.model.permissions, x.model.askable(name)...) {
				x.Post("check", question{x.owner, permission, ref{name, "any"}}).Is(422)
			}
		}
	})
}

func TestAResourceLivesOnlyWhereItsTypeMay(t *testing.T) {
	forModels(t, everyModel, func(_ *testing.T, x *tenant) {
		places := []ref{theTenant, staging}
		for _, name := range x.model.types() {
			places = append(places, x.resource(name, x.home(name)))
		}
		for _, name := range x.model.types() {
			for _, place := range places {
				want := 422
				if slices.Contains(x.model.homes[name], place.Type) {
					want = 201
				}
				made := ref{name, unique(name)}
				x.Post(made.collection(), creation(made, place)).Is(want)
			}
		}
	})
}

func TestDefaultsAndTheModelRoute(t *testing.T) {
	forModels(t, everyModel, func(t *testing.T, x *tenant) {
		m := x.model
		x.Get(path("users", x.owner)).Is(200).Has("data.role", m.roles[0]).Has("data.access_scope", "all")
		x.Post("users", obj{"id": unique("new")}).Is(201).Has("data.role", m.defaultRole).Has("data.access_scope", "all")
		x.Post("users/invite", obj{"email": "new@example.com"}).Is(201).Has("data.role", m.defaultRole)
		if len(m.plans) > 0 {
			x.In("").Post("tenants", obj{"owner": obj{"id": x.owner}}).Is(201).Has("data.plan", m.plans[0].name)
		}

		type named struct {
			Name        string
			Permissions []string
		}
		shown := ambittest.Data[struct{ Roles, Permissions []named }](x.Get("model"))
		require.Len(t, shown.Permissions, len(m.permissions))
		require.Len(t, shown.Roles, len(m.roles))
		for i, role := range shown.Roles {
			assert.Equal(t, m.roles[i], role.Name)
			assert.ElementsMatch(t, m.columns[role.Name], role.Permissions, role.Name)
		}
	})
}
