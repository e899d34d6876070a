package api_test

import (
	"cmp"
	"maps"
	"slices"
)

var onGroups = []operation{
	(*history).putGroup, (*history).putGroup, (*history).putGroup, (*history).deleteGroup,
	(*history).join, (*history).join, (*history).join, (*history).join, (*history).leave, (*history).nest, (*history).nest, (*history).unnest,
}

// With few IDs, a new group often has an old one.
var groupNames = []string{"eng", "Eng", "ops/é", "a#member"}

func (h *history) groupIDs() []string { return slices.Sorted(maps.Keys(h.w.groups)) }

// someGroup picks a group, or else names one that does not exist.
func (h *history) someGroup() (id string, exists bool) {
	id = pick(h, h.groupIDs())
	return cmp.Or(id, "missing"), id != ""
}

func (h *history) groupStep(c call, valid bool, apply func(*world)) step {
	return step{call: c, valid: valid, needs: h.guarded(manageGroups), apply: apply}
}

func (h *history) putGroup(caller) step {
	id := pick(h, groupNames)
	a, valid := h.someAccess()
	if h.chance(25) {
		a, valid = access{}, true
	}
	c := call{"PUT", path("groups", id), a.body()}
	if _, exists := h.w.groups[id]; exists && h.chance(50) {
		c.method = "PATCH"
	} else if !exists && h.chance(50) {
		c = call{"POST", "groups", a.bodyWith(obj{"id": id})}
	}
	return h.groupStep(c, valid && a.role != h.w.model.roles[0], func(w *world) { w.groups[id] = a })
}

func (h *history) deleteGroup(by caller) step {
	if h.chance(50) {
		return h.join(by)
	}
	id, exists := h.someGroup()
	return h.groupStep(call{"DELETE", path("groups", id), nil}, exists, func(w *world) { w.deleteGroup(id) })
}

func (h *history) join(by caller) step {
	id, exists := h.someGroup()
	m, body, days := membership{id, h.somebody()}, obj{}, 0
	if h.chance(30) && by.user != "" {
		m.user = by.user
	}
	if h.chance(50) {
		days = h.timed(body)
	}
	return h.groupStep(call{"PUT", path("groups", id, "members", m.user), body}, exists && h.isMember(m.user), func(w *world) { w.inGroup[m] = days })
}

func (h *history) leave(caller) step {
	id, _ := h.someGroup()
	m := membership{id, h.somebody()}
	_, in := h.w.inGroup[m]
	return h.groupStep(call{"DELETE", path("groups", id, "members", m.user), nil}, in, func(w *world) { delete(w.inGroup, m) })
}

func (h *history) someNesting() (n nesting, route string, exists bool) {
	n.parent, exists = h.someGroup()
	n.child, _ = h.someGroup()
	return n, path("groups", n.parent, "groups", n.child), exists
}

func (h *history) nest(caller) step {
	n, route, exists := h.someNesting()
	return h.groupStep(call{"PUT", route, nil}, exists && !slices.Contains(h.w.above(n.parent), n.child), func(w *world) { w.nested[n] = true })
}

func (h *history) unnest(caller) step {
	n, route, _ := h.someNesting()
	return h.groupStep(call{"DELETE", route, nil}, h.w.nested[n], func(w *world) { delete(w.nested, n) })
}
