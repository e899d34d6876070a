package api_test

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"
)

// operation makes a step of a history. In the lists below, one that is there twice is twice as likely.
type operation = func(*history, caller) step

var onResources = []operation{
	(*history).createResource, (*history).createResource, (*history).deleteObject, (*history).move, (*history).move, (*history).move,
	(*history).changeOwner, (*history).share, (*history).unshare, (*history).grant, (*history).grant, (*history).grant, (*history).revokeGrant,
}

var operations = []operation{
	(*history).addMember, (*history).addMember, (*history).removeMember, (*history).suspend, (*history).suspend,
	(*history).changeAccess, (*history).changeAccess, (*history).changeAccess, (*history).changeEnvironment, (*history).changeEnvironment,
	(*history).invite, (*history).invite, (*history).accept, (*history).accept, (*history).accept, (*history).revokeInvitation,
	(*history).createEnvironment, (*history).createResource, (*history).createResource, (*history).createResource, (*history).deleteObject,
	(*history).move, (*history).move, (*history).changeOwner, (*history).changeOwner,
	(*history).share, (*history).share, (*history).unshare, (*history).grant, (*history).grant, (*history).grant, (*history).revokeGrant,
	(*history).putRole, (*history).putRole, (*history).deleteRole, (*history).changePlan, (*history).transfer,
	(*history).changeAccount, (*history).changeAccount, (*history).startSupport, (*history).startSupport, (*history).endSupport,
}

var customRoles = []string{"Night shift", "temp"}

// longestGrant is in days.
const longestGrant = 2

func always(question) bool { return true }

func (h *history) guarded(g guard) []need { return []need{{h.w.model.guards[g], theTenant}} }

func (h *history) objectNeed(verb, kind string, on ref) need {
	return need{h.w.model.objectGuard(kind, verb), on}
}

func (h *history) isMember(user string) bool {
	_, ok := h.w.members[user]
	return ok
}

// existing picks an object of one of some types, or else names one that does not exist.
func (h *history) existing(types ...string) ref {
	found := pick(h, where(append(h.w.refs(), theTenant), func(on ref) bool { return slices.Contains(types, on.Type) }))
	return cmp.Or(found, ref{types[0], "missing"})
}

func oneOf[V any](h *history, things map[int]V) (n int, thing V, id string, ok bool) {
	n = pick(h, slices.Sorted(maps.Keys(things)))
	if thing, ok = things[n]; !ok {
		return n, thing, "missing", false
	}
	return n, thing, h.ids[n], true
}

func (h *history) someAccess() (a access, valid bool) {
	a.role = pick(h, slices.Concat(h.w.model.roles, h.w.model.scopable, customRoles))
	_, custom := h.w.customRoles[a.role]
	if a.scoped = h.chance(50); a.scoped {
		a.environments = []string{h.existing("environment").ID}
		if other := h.existing("environment").ID; h.chance(30) && other != a.environments[0] {
			a.environments = append(a.environments, other)
		}
		return a, (custom || slices.Contains(h.w.model.scopable, a.role)) && h.w.exists(ref{"environment", a.environments[0]})
	}
	return a, custom || slices.Contains(h.w.model.roles, a.role)
}

func (w *world) dropInvitation(user string) {
	maps.DeleteFunc(w.invitations, func(_ int, offer invitation) bool { return offer.user == user })
}

func (h *history) addMember(caller) step {
	user := pick(h, h.people)
	a, valid := h.someAccess()
	return step{
		call: call{"POST", "users", a.bodyWith(obj{"id": user, "email": emailOf(user)})}, valid: valid && !h.isMember(user), forKey: true,
		apply: func(w *world) {
			w.members[user] = member{access: a}
			w.dropInvitation(user)
		},
	}
}

func (h *history) removeMember(by caller) step {
	user := pick(h, h.people)
	s := step{call: call{"DELETE", path("users", user), nil}, valid: h.isMember(user), apply: func(w *world) { w.removeMember(user) }}
	if leaves := user == by.user && len(by.narrowed) == 0 && !h.w.members[user].suspended && !h.w.accounts[user].inactive; !leaves {
		s.needs = h.guarded(removePeople)
	}
	return s
}

func (h *history) suspend(caller) step {
	user := pick(h, h.people)
	if !h.w.members[user].suspended {
		user = pick(h, h.people)
	}
	m := h.w.members[user]
	m.suspended = !m.suspended
	return step{
		call:  call{"POST", path("users", user, map[bool]string{true: "suspend", false: "reinstate"}[m.suspended]), nil},
		valid: h.isMember(user), needs: h.guarded(removePeople), apply: func(w *world) { w.members[user] = m },
	}
}

func (h *history) changeAccess(caller) step {
	user := h.somebody()
	a, valid := h.someAccess()
	s := accessStep(user, a)
	s.valid, s.needs = valid && h.isMember(user), h.guarded(changeAccess)
	return s
}

func accessStep(user string, a access) step {
	return step{
		call: call{"PATCH", path("users", user), a.body()}, valid: true,
		apply: func(w *world) { w.members[user] = member{a, w.members[user].suspended} },
	}
}

func (h *history) changeEnvironment(caller) step {
	user, environment := h.somebody(), h.existing("environment")
	m := h.w.members[user]
	s := step{valid: m.scoped && h.w.exists(environment), needs: h.guarded(changeAccess), apply: func(w *world) { w.members[user] = m }}
	if slices.Contains(m.environments, environment.ID) {
		s.call, m.environments = call{"DELETE", path("users", user, "environments", environment.ID), nil}, without(m.environments, environment.ID)
	} else {
		s.call = call{"POST", path("users", user, "environments"), obj{"environment_id": environment.ID}}
		m.environments = append(slices.Clone(m.environments), environment.ID)
	}
	return s
}

func (h *history) invite(by caller) step {
	if len(by.narrowed) > 0 { // a person's key is not shown the token
		return h.grant(by)
	}
	user, n := pick(h, h.people), len(h.journal)
	a, valid := h.someAccess()
	groups := h.someOf(h.groupIDs(), 25)
	secondOwner := h.w.model.singleOwner && a.role == h.w.model.roles[0]
	// Someone who may not view people is not told that an address is a member's.
	isTold := h.w.passes(by, step{needs: h.guarded(viewPeople)})
	s := step{
		call:  call{"POST", "users/invite", a.bodyWith(obj{"email": emailOf(user), "group_ids": groups})},
		valid: valid && (!h.isMember(user) || !isTold) && !secondOwner, needs: h.toInvite(groups),
		apply: func(w *world) {
			w.dropInvitation(user)
			w.invitations[n] = invitation{a, user, by, groups}
		},
	}
	isInvited := slices.ContainsFunc(slices.Collect(maps.Values(h.w.invitations)), func(sent invitation) bool { return sent.user == user })
	if s.valid && by.user != "" && !isInvited && h.chance(30) {
		s.call = importOf("users", "email,role,environments,groups", emailOf(user), a.role, strings.Join(a.environments, ";"), strings.Join(groups, ";"))
	}
	return s
}

func (h *history) toInvite(groups []string) []need {
	if len(groups) > 0 {
		return append(h.guarded(invite), h.guarded(manageGroups)...)
	}
	return h.guarded(invite)
}

func (h *history) accept(by caller) step {
	n, sent, _, ok := oneOf(h, h.w.invitations)
	couldSend := !slices.ContainsFunc(h.toInvite(sent.groups), func(n need) bool { return !h.w.holds(sent.by, n, false) })
	return step{
		call:  call{"POST", "invitations/accept", offer{user: sent.user, token: cmp.Or(h.tokens[n], "missing")}.acceptance()},
		valid: ok && !h.isMember(sent.user) && !h.w.accounts[sent.user].inactive && couldSend, answerable: &sent.by,
		forKey: by.user != sent.user || len(by.narrowed) > 0, // the key may act for the person who accepts
		apply: func(w *world) {
			w.admit(sent.user, sent)
			delete(w.invitations, n)
		},
	}
}

func (h *history) revokeInvitation(caller) step {
	n, _, id, ok := oneOf(h, h.w.invitations)
	return step{
		call: call{"DELETE", path("invitations", id), nil}, valid: ok, needs: h.guarded(invite),
		apply: func(w *world) { delete(w.invitations, n) },
	}
}

func (h *history) createEnvironment(caller) step {
	made := pick(h, []ref{staging, production, {"environment", "qa 1/2"}})
	return step{
		call: call{"POST", "environments", creation(made, theTenant)}, valid: !h.w.exists(made),
		needs: []need{h.objectNeed("create", "environment", theTenant)}, apply: func(w *world) { w.objects[made] = object{parent: theTenant} },
	}
}

func (h *history) createResource(by caller) step {
	m := h.w.model
	// With few IDs, a new object often has an old one.
	made := ref{pick(h, m.types()), pick(h, []string{"a", "b", "a/b"}[:max(1, 3-len(m.homes)/4)])}
	o := object{parent: h.existing(m.homes[made.Type]...)}
	body, needed := creation(made, o.parent), h.objectNeed("create", made.Type, o.parent)
	if h.chance(30) {
		o.owner = h.somebody()
		body["owner_id"] = o.owner
	}
	creator := h.isMember(by.user) && !h.w.members[by.user].suspended && (needed.permission == "" || h.w.holds(by, needed, false))
	s := step{
		call: call{"POST", made.collection(), body}, needs: []need{needed},
		valid: !h.w.exists(made) && h.w.exists(o.parent) && (o.owner == "" || h.isMember(o.owner)),
		apply: func(w *world) {
			if creator {
				o.owner = cmp.Or(o.owner, by.user)
			}
			if w.objects[made] = o; creator && made.Type == "assessment" {
				w.roleOn[holding{by.user, made}] = heldRole{role: m.resourceRoles[0]}
			}
		},
	}
	if s.valid && h.chance(30) {
		s.call = importOf("resources", "type,id,parent_type,parent_id,owner_id", made.Type, made.ID, o.parent.Type, o.parent.ID, o.owner)
	}
	return s
}

// importOf is the import of one row.
func importOf(table, header string, cells ...string) call {
	return call{"POST", "import/" + table, obj{csvBody: header + "\n" + strings.Join(cells, ",")}}
}

func (h *history) deleteObject(caller) step {
	on := h.existing(append(h.w.model.types(), "environment")...)
	holdsOthers := slices.ContainsFunc(h.w.refs(), func(other ref) bool { return h.w.objects[other].parent == on })
	return step{
		call: call{"DELETE", on.path(), nil}, valid: h.w.exists(on) && (on.Type != "environment" || !holdsOthers),
		needs: []need{h.objectNeed("delete", on.Type, on)}, apply: func(w *world) { w.deleteObject(on) },
	}
}

func (h *history) move(by caller) step {
	on := h.existing(h.w.model.types()...)
	o, to := h.w.objects[on], h.existing(h.w.model.homes[on.Type]...)
	if to == o.parent {
		return h.changeOwner(by)
	}
	return step{
		call: call{"PATCH", on.path(), obj{"parent": to}}, valid: h.w.exists(on) && h.w.exists(to) && !slices.Contains(h.w.lineage(to), on),
		needs: []need{h.objectNeed("delete", on.Type, on), h.objectNeed("create", on.Type, to)},
		apply: func(w *world) { w.objects[on] = object{to, o.owner} },
		// Whoever may move an object may also delete it, which would take away as much.
		takesFreely: true,
	}
}

func (h *history) changeOwner(by caller) step {
	on, user := h.existing(h.w.model.types()...), h.somebody()
	o := h.w.objects[on]
	if user == o.owner {
		user = ""
	}
	return step{
		call: call{"PATCH", on.path(), obj{"owner_id": user}}, valid: h.w.exists(on) && (user == "" || h.isMember(user)),
		needs: []need{h.objectNeed("delete", on.Type, on)}, apply: func(w *world) { w.objects[on] = object{o.parent, user} },
	}
}

// someHolder is a person, or in a model with groups often a group.
func (h *history) someHolder() (holder string, exists bool) {
	if h.w.model.groups && h.chance(50) {
		id := pick(h, append(h.groupIDs(), everyone))
		return groupHolder(id), true
	}
	holder = h.somebody()
	return holder, h.isMember(holder)
}

// routeOf returns the segments that name a holder: under the tenant, and under a resource.
func routeOf(holder string) (own, onResource []string) {
	if id, isGroup := strings.CutPrefix(holder, groupHolder("")); isGroup {
		return []string{"groups", id}, []string{"groups", id}
	}
	return []string{"users", holder}, []string{"members", holder}
}

// timed gives a body a random deadline, or none, and returns its days.
func (h *history) timed(body obj) (days int) {
	if days = h.random.IntN(longestGrant + 1); days != 0 {
		body["expires_at"] = h.started.AddDate(0, 0, days)
	}
	return days
}

func (h *history) share(caller) step {
	holder, exists := h.someHolder()
	held, given := holding{holder, h.existing("assessment")}, heldRole{role: cmp.Or(pick(h, h.w.model.resourceRoles), "missing")}
	body := obj{"role": given.role}
	if h.chance(50) {
		given.days = h.timed(body)
	}
	_, route := routeOf(holder)
	return step{
		call: call{"PUT", held.on.path(route...), body}, valid: h.w.exists(held.on) && exists,
		needs: []need{{"assessment.share", held.on}}, apply: func(w *world) { w.roleOn[held] = given },
	}
}

func (h *history) unshare(caller) step {
	holder, _ := h.someHolder()
	held := holding{holder, h.existing("assessment")}
	_, route := routeOf(holder)
	return step{
		call: call{"DELETE", held.on.path(route...), nil}, valid: h.w.roleOn[held].role != "",
		needs: []need{{"assessment.share", held.on}}, apply: func(w *world) { delete(w.roleOn, held) },
	}
}

func (h *history) grant(caller) step {
	holder, exists := h.someHolder()
	held, n := holding{holder, h.existing(h.w.model.types()...)}, len(h.journal)
	permissions := h.someOf(h.w.model.ofKind("grantable", held.on.Type), 60)
	body := grantOf(held.on, permissions...)
	given := grant{held, permissions, h.timed(body)}
	route, _ := routeOf(holder)
	return step{
		call: call{"POST", path(append(route, "grants")...), body}, needs: h.guarded(changeAccess),
		valid: len(permissions) > 0 && h.w.exists(held.on) && exists && h.w.reaches(h.w.members[holder], held.on),
		apply: func(w *world) {
			maps.DeleteFunc(w.grants, func(_ int, g grant) bool { return reflect.DeepEqual(g, given) }) // a repeat is the same grant
			w.grants[n] = given
		},
	}
}

func (h *history) revokeGrant(caller) step {
	n, g, id, ok := oneOf(h, h.w.grants)
	route, _ := routeOf(cmp.Or(g.user, "missing"))
	return step{
		call: call{"DELETE", path(append(route, "grants", id)...), nil}, valid: ok, needs: h.guarded(changeAccess),
		apply: func(w *world) { delete(w.grants, n) },
	}
}

func (h *history) putRole(caller) step {
	// A role with most permissions passes guards, and so tries the limits of handing out.
	s := roleStep(pick(h, customRoles), h.someOf(h.w.model.permissions, pick(h, []int{15, 80, 95})))
	s.needs = h.guarded(manageRoles)
	return s
}

func roleStep(name string, permissions []string) step {
	return step{
		call: call{"PUT", path("roles", name), obj{"permissions": permissions}}, valid: true,
		apply: func(w *world) { w.customRoles[name] = permissions },
	}
}

func (h *history) deleteRole(caller) step {
	name := pick(h, customRoles)
	_, valid := h.w.customRoles[name]
	for _, m := range h.w.members {
		valid = valid && m.role != name
	}
	for _, g := range h.w.groups {
		valid = valid && g.role != name
	}
	for _, sent := range h.w.invitations {
		valid = valid && sent.role != name
	}
	return step{
		call: call{"DELETE", path("roles", name), nil}, valid: valid, needs: h.guarded(manageRoles),
		apply: func(w *world) { delete(w.customRoles, name) },
	}
}

func (h *history) changePlan(by caller) step {
	name := pick(h, h.w.model.plans).name
	if name == h.w.plan || h.w.accounts[by.user].platformRole != "" && h.w.model.everything == "" {
		return h.createEnvironment(by)
	}
	return step{
		call: call{"PATCH", path("tenants", h.x.id), obj{"plan": name}}, valid: true, forStaff: true, apply: func(w *world) { w.plan = name },
	}
}

func (h *history) transfer(by caller) step {
	user, roles := h.somebody(), h.w.model.roles
	heir := h.w.members[user]
	// Which owner steps down is plain only while there is one.
	if holders, _ := h.w.owners(); holders > 1 || heir.role == roles[0] {
		return h.changeAccess(by)
	}
	return step{
		call:  call{"POST", path("tenants", h.x.id, "transfer"), obj{"user_id": user}},
		valid: h.isMember(user) && !heir.suspended && !h.w.accounts[user].inactive, needs: h.guarded(ownerOnly),
		apply: func(w *world) {
			for previous, m := range w.members {
				if m.role == roles[0] {
					w.members[previous] = member{access{role: roles[1]}, m.suspended}
				}
			}
			w.members[user] = member{access: access{role: roles[0]}}
		},
	}
}

func (h *history) changeAccount(caller) step {
	m, user := h.w.model, pick(h, h.people)
	person, body := h.w.accounts[user], obj{}
	if person.inactive || h.chance(25) {
		person.inactive = !person.inactive
		body["active"] = !person.inactive
	} else {
		person.platformRole = pick(h, append([]string{"", "", m.everything, m.support, m.support}, m.otherStaff...))
		body["role"] = person.platformRole
	}
	return step{
		call: call{"PUT", path("platform", "users", user), body}, valid: true, forStaff: true,
		apply: func(w *world) {
			if w.accounts[user] = person; person.platformRole != m.support {
				maps.DeleteFunc(w.support, func(_ int, g supportGrant) bool { return g.user == user })
			}
		},
	}
}

func (h *history) startSupport(by caller) step {
	m, n := h.w.model, len(h.journal)
	isStaff := func(user string) bool {
		return m.support != "" && h.w.accounts[user] == account{platformRole: m.support}
	}
	g := supportGrant{cmp.Or(pick(h, where(h.people, isStaff)), unique("nobody")), cmp.Or(pick(h, m.supportRoles), m.defaultRole)}
	s := step{
		call:  call{"POST", "support-grants", supportOf(g.user, g.role, time.Duration(24+h.random.IntN(24))*time.Hour)},
		valid: isStaff(g.user), exempt: always, apply: func(w *world) { w.support[n] = g },
	}
	if !isStaff(by.user) || len(by.narrowed) > 0 {
		s.needs = h.guarded(ownerOnly)
	}
	return s
}

func (h *history) endSupport(by caller) step {
	n, g, id, ok := oneOf(h, h.w.support)
	if by.user != "" && h.w.accounts[by.user].platformRole != "" && g.user != by.user {
		return h.startSupport(by)
	}
	s := step{call: call{"DELETE", path("support-grants", id), nil}, valid: ok, exempt: always, apply: func(w *world) { delete(w.support, n) }}
	if g.user != by.user || len(by.narrowed) > 0 || h.w.accounts[by.user].inactive {
		s.needs = h.guarded(removePeople)
	}
	return s
}
