package api_test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// world is one tenant and the accounts around it, with a second implementation of the decision rule.
// It shares nothing with the product. Slices in it are replaced, never changed, so clones may share them.
type world struct {
	model       *model
	plan        string
	accounts    map[string]account
	members     map[string]member
	objects     map[ref]object // environments and resources
	roleOn      map[holding]heldRole
	grants      map[int]grant
	support     map[int]supportGrant
	invitations map[int]invitation
	customRoles map[string][]string
	// groups has the role and scope of each, but for everyone. inGroup has the days that each membership lasts, as a grant does.
	groups   map[string]access
	inGroup  map[membership]int
	nested   map[nesting]bool
	settings labSettings
	// situation is the context in which conditions are evaluated, unless assumed lists those that hold.
	situation situation
	assumed   []string
}

type membership struct{ group, user string }

type nesting struct{ parent, child string }

const everyone = "everyone"

// groupHolder is what a holding calls a group in place of a user.
func groupHolder(id string) string { return "the group " + id }

type heldRole struct {
	role string
	days int
}

type account struct {
	platformRole string
	inactive     bool
}

type access struct {
	role         string
	scoped       bool
	environments []string
}

type member struct {
	access
	suspended bool
}

type object struct {
	parent ref
	owner  string
}

type holding struct {
	user string
	on   ref
}

type grant struct {
	holding
	permissions []string
	// days is how long it lasts from the start of the test, or 0 for ever.
	days int
}

type supportGrant struct{ user, role string }

type invitation struct {
	access
	user   string
	by     caller
	groups []string
}

func newWorld(m *model, plan, owner string, accounts map[string]account) *world {
	return &world{
		model: m, plan: plan, accounts: accounts, members: map[string]member{owner: {access: access{role: m.roles[0]}}},
		objects: map[ref]object{}, roleOn: map[holding]heldRole{}, grants: map[int]grant{}, support: map[int]supportGrant{},
		invitations: map[int]invitation{}, customRoles: map[string][]string{},
		groups: map[string]access{}, inGroup: map[membership]int{}, nested: map[nesting]bool{}, situation: atAGuard,
	}
}

func (w *world) clone() *world {
	return &world{
		w.model, w.plan, maps.Clone(w.accounts), maps.Clone(w.members), maps.Clone(w.objects), maps.Clone(w.roleOn),
		maps.Clone(w.grants), maps.Clone(w.support), maps.Clone(w.invitations), maps.Clone(w.customRoles),
		maps.Clone(w.groups), maps.Clone(w.inGroup), maps.Clone(w.nested), w.settings, w.situation, w.assumed,
	}
}

func (w *world) exists(on ref) bool {
	_, ok := w.objects[on]
	return ok || on == theTenant
}

// lineage is an object and those above it, short of the tenant.
func (w *world) lineage(on ref) (line []ref) {
	for ; on != theTenant && w.exists(on); on = w.objects[on].parent {
		line = append(line, on)
	}
	return line
}

func (w *world) environmentOf(on ref) string {
	if line := w.lineage(on); len(line) > 0 && line[len(line)-1].Type == "environment" {
		return line[len(line)-1].ID
	}
	return ""
}

func (w *world) reaches(m member, on ref) bool {
	environment := w.environmentOf(on)
	return !m.scoped || environment == "" || slices.Contains(m.environments, environment)
}

func (w *world) roleHas(role, permission string) bool {
	return w.gives(role, permission) || slices.Contains(w.customRoles[role], permission)
}

// groupsOf lists the groups that a member is in at any depth, everyone among them.
func (w *world) groupsOf(user string) (groups []string) {
	if !w.model.groups {
		return nil
	}
	groups = []string{everyone}
	for m := range w.inGroup {
		if m.user == user {
			groups = append(groups, w.above(m.group)...)
		}
	}
	return groups
}

// above is a group and those that it is in, with repeats.
func (w *world) above(group string) []string {
	groups := []string{group}
	for n := range w.nested {
		if n.child == group {
			groups = append(groups, w.above(n.parent)...)
		}
	}
	return groups
}

// grounds lists every way in which a person has a permission, whatever the plan and the conditions that bind everyone.
func (w *world) grounds(q question) []string {
	reasons := w.ownGrounds(q)
	for _, group := range w.groupsOf(q.User) {
		reasons = append(reasons, w.groundsThrough(group, q)...)
	}
	return reasons
}

// groundsThrough lists what one group holds as if the person, who is in it, held it themselves.
func (w *world) groundsThrough(group string, q question) []string {
	m, isMember := w.members[q.User]
	if !isMember || m.suspended || w.accounts[q.User].inactive || !w.exists(q.On) || !w.reaches(m, q.On) {
		return nil
	}
	role := w.groups[group]
	if !w.reaches(member{access: role}, q.On) {
		role.role = ""
	}
	return w.heldBy(groupHolder(group), role.role, role.scoped || m.scoped, q)
}

// heldBy lists the grounds that a tenant role, and a holder's resource roles and grants, give within reach.
func (w *world) heldBy(holder, role string, scoped bool, q question) (reasons []string) {
	if w.roleHas(role, q.Permission) && (!scoped || w.model.tenantLevel[q.Permission] || w.environmentOf(q.On) != "") {
		reasons = append(reasons, "role")
	}
	for _, above := range w.lineage(q.On) {
		if held, ok := w.roleOn[holding{holder, above}]; ok && w.gives("assessment:"+held.role, q.Permission) {
			reasons = append(reasons, "resource_role")
		}
	}
	for _, g := range w.grants {
		if g.holding == (holding{holder, q.On}) && slices.Contains(g.permissions, q.Permission) {
			reasons = append(reasons, "grant")
		}
	}
	return reasons
}

// ownGrounds leaves out groups.
func (w *world) ownGrounds(q question) (reasons []string) {
	holds := func(reason string, condition bool) {
		if condition {
			reasons = append(reasons, reason)
		}
	}
	person := w.accounts[q.User]
	if person.inactive || !w.exists(q.On) {
		return nil
	}
	holds("platform_role", person.platformRole != "" && person.platformRole == w.model.everything)
	for _, g := range w.support {
		holds("support_grant", g.user == q.User && w.roleHas(g.role, q.Permission))
	}
	m, isMember := w.members[q.User]
	if !isMember || m.suspended || !w.reaches(m, q.On) {
		return reasons
	}
	holds("owner", w.objects[q.On].owner == q.User && kindOf(q.Permission) == q.On.Type && w.gives("object_owner", q.Permission) && w.mayOwn(q.User, q.On))
	return append(reasons, w.heldBy(q.User, m.role, m.scoped, q)...)
}

func (w *world) allowed(q question) bool {
	return w.usable(q.Permission) && len(w.grounds(q)) > 0
}

// reasons lists what an explanation may give as its reason.
func (w *world) reasons(q question) []string {
	if w.allowed(q) {
		return w.grounds(q)
	}
	m, isMember := w.members[q.User]
	switch w = w.assuming(w.model.conditions...); {
	case w.allowed(q):
		return []string{"condition_failed"}
	case len(w.grounds(q)) > 0:
		return []string{"plan_lacks_feature"}
	case w.accounts[q.User].inactive:
		return []string{"account_inactive"}
	case !w.exists(q.On):
		return []string{"unknown_resource"}
	case !isMember:
		return []string{"not_a_member"}
	case m.suspended:
		return []string{"suspended"}
	case !w.reaches(m, q.On) || w.roleHas(m.role, q.Permission),
		slices.ContainsFunc(w.groupsOf(q.User), func(group string) bool { return w.roleHas(w.groups[group].role, q.Permission) }):
		return []string{"outside_scope"}
	}
	return []string{"role_lacks_permission"}
}

func (w *world) refs() []ref {
	return slices.SortedFunc(maps.Keys(w.objects), func(a, b ref) int {
		return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.ID, b.ID))
	})
}

// questions is everything that can be asked about some people on some objects.
func (w *world) questions(people []string, objects []ref) (questions []question) {
	for _, on := range objects {
		for _, permission := range w.model.askable(on.Type) {
			for _, user := range people {
				questions = append(questions, question{user, permission, on})
			}
		}
	}
	return questions
}

// owners counts the holders of the owner role, and those of them who can act.
func (w *world) owners() (holders, active int) {
	for user, m := range w.members {
		if m.role == w.model.roles[0] {
			holders++
			if !m.suspended && !w.accounts[user].inactive {
				active++
			}
		}
	}
	return holders, active
}

// forget drops the resource roles and grants that match.
func (w *world) forget(match func(holding) bool) {
	maps.DeleteFunc(w.roleOn, func(h holding, _ heldRole) bool { return match(h) })
	maps.DeleteFunc(w.grants, func(_ int, g grant) bool { return match(g.holding) })
}

func (w *world) removeMember(user string) {
	delete(w.members, user)
	maps.DeleteFunc(w.invitations, func(_ int, offer invitation) bool { return offer.user == user || offer.by.user == user })
	w.forget(func(h holding) bool { return h.user == user })
	maps.DeleteFunc(w.inGroup, func(m membership, _ int) bool { return m.user == user })
	for on, o := range w.objects {
		if o.owner == user {
			w.objects[on] = object{parent: o.parent}
		}
	}
}

func (w *world) deleteGroup(id string) {
	delete(w.groups, id)
	w.forget(func(h holding) bool { return h.user == groupHolder(id) })
	maps.DeleteFunc(w.inGroup, func(m membership, _ int) bool { return m.group == id })
	maps.DeleteFunc(w.nested, func(n nesting, _ bool) bool { return n.parent == id || n.child == id })
	for n, offer := range w.invitations {
		offer.groups = without(offer.groups, id)
		w.invitations[n] = offer
	}
}

func (w *world) admit(user string, offer invitation) {
	w.members[user] = member{access: offer.access}
	for _, group := range offer.groups {
		w.inGroup[membership{group, user}] = 0
	}
}

func (w *world) deleteObject(target ref) {
	for _, on := range where(w.refs(), func(on ref) bool { return slices.Contains(w.lineage(on), target) }) {
		delete(w.objects, on)
	}
	w.forget(func(h holding) bool { return !w.exists(h.on) })
	if target.Type != "environment" {
		return
	}
	for user, m := range w.members {
		m.environments = without(m.environments, target.ID)
		w.members[user] = m
	}
	for id, g := range w.groups {
		g.environments = without(g.environments, target.ID)
		w.groups[id] = g
	}
	for n, offer := range w.invitations {
		offer.environments = without(offer.environments, target.ID)
		if w.invitations[n] = offer; offer.scoped && len(offer.environments) == 0 {
			delete(w.invitations, n)
		}
	}
}

// future is what a world comes to after some days if nobody hands out anything more: all that is timed
// has ended, every invitation is accepted, and each object has an empty one of every type
// that it can hold. It also returns the people who have joined.
func (w *world) future(days int) (later *world, invitees []string) {
	later = w.clone()
	clear(later.support)
	ended := func(lasts int) bool { return lasts != 0 && lasts <= days }
	maps.DeleteFunc(later.grants, func(_ int, g grant) bool { return ended(g.days) })
	maps.DeleteFunc(later.roleOn, func(_ holding, held heldRole) bool { return ended(held.days) })
	maps.DeleteFunc(later.inGroup, func(_ membership, lasts int) bool { return ended(lasts) })
	for n, offer := range w.invitations {
		invitee := fmt.Sprint("invitee ", n)
		later.admit(invitee, offer)
		invitees = append(invitees, invitee)
	}
	for _, parent := range w.refs() {
		for _, inner := range w.model.types() {
			if slices.Contains(w.model.homes[inner], parent.Type) {
				later.objects[ref{inner, fmt.Sprint("future in ", parent)}] = object{parent: parent}
			}
		}
	}
	return later, invitees
}
