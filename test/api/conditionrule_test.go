package api_test

import (
	"cmp"
	"net/netip"
	"slices"
)

// This file adds the conditions of the lab model to the second implementation of the decision rule, and to the histories.

const conditionalModel = "lab"

var labConditions = []string{"on_site", "unsealed", "short"}

// situation is a request's context. A zero field is a value that the request leaves out.
type situation struct {
	ip, status string
	pages      int
	perSheet   *int
}

// atAGuard is what Ambit's own guards know of the tests' requests.
var atAGuard = situation{ip: "127.0.0.1"}

// labSettings are a tenant's own values. A zero field is one that it does not have.
type labSettings struct {
	networks  []string
	maxSheets int
}

func (s situation) values() obj {
	values := obj{}
	for name, value := range (obj{"ip": s.ip, "status": s.status, "pages": s.pages}) {
		if value != "" && value != 0 {
			values[name] = value
		}
	}
	if s.perSheet != nil {
		values["per_sheet"] = *s.perSheet
	}
	return values
}

// absent names the value that a condition needs and the situation lacks, if there is one.
func (s situation) absent(condition string) string {
	switch {
	case condition == "on_site" && s.ip == "":
		return "ip"
	case condition == "short" && s.pages == 0:
		return "pages"
	}
	return ""
}

// in returns the world as a request with some context finds it.
func (w *world) in(s situation) *world {
	other := *w
	other.situation, other.assumed = s, nil
	return &other
}

// assuming returns the world as if some conditions held, and no others.
func (w *world) assuming(conditions ...string) *world {
	other := *w
	other.assumed = append([]string{}, conditions...)
	return &other
}

// assumptions are enough to compare what people hold: whoever has something under several conditions has it under one.
func (m *model) assumptions() [][]string {
	all := [][]string{nil}
	for _, condition := range m.conditions {
		all = append(all, []string{condition})
	}
	return all
}

func (w *world) met(condition string) bool {
	s := w.situation
	switch {
	case w.assumed != nil:
		return slices.Contains(w.assumed, condition)
	case s.absent(condition) != "":
		return false
	case condition == "unsealed":
		return s.status != "sealed"
	case condition == "short":
		perSheet := *cmp.Or(s.perSheet, new(1))
		return perSheet != 0 && s.pages/perSheet <= cmp.Or(w.settings.maxSheets, map[string]int{"basic": 10, "imaging": 100}[w.plan])
	}
	networks := w.settings.networks
	if networks == nil {
		networks = []string{"127.0.0.0/8", "10.0.0.0/8"}
	}
	return slices.ContainsFunc(networks, func(network string) bool { return netip.MustParsePrefix(network).Contains(netip.MustParseAddr(s.ip)) })
}

// gives reports whether a column of the table has a permission, outright or under a condition that holds.
func (w *world) gives(column, permission string) bool {
	return w.model.marked(column, permission) || slices.ContainsFunc(w.model.under[[2]string{column, permission}], w.met)
}

// usable reports whether the plan and the conditions that bind everyone let a permission be used.
func (w *world) usable(permission string) bool {
	required := w.model.requires[permission]
	return w.model.planAllows(w.plan, permission) && (required == "" || w.met(required))
}

// mayOwn reports whether a member with reach has one of the roles that owners of an object need, in person or through a group.
func (w *world) mayOwn(user string, on ref) bool {
	roles := w.model.ownerRoles[on.Type]
	return roles == nil || slices.Contains(roles, w.members[user].role) || slices.ContainsFunc(w.groupsOf(user), func(group string) bool {
		return slices.Contains(roles, w.groups[group].role) && w.reaches(member{access: w.groups[group]}, on)
	})
}

// missing lists the absent values of the conditions that a denied question needs, if it would be allowed were they to hold.
func (w *world) missing(q question) (names []string) {
	hopeful := where(w.model.conditions, func(c string) bool { return w.met(c) || w.situation.absent(c) != "" })
	if w.allowed(q) || !w.assuming(hopeful...).allowed(q) {
		return nil
	}
	for _, condition := range hopeful {
		if name := w.situation.absent(condition); name != "" && !w.assuming(without(hopeful, condition)...).allowed(q) {
			names = append(names, name)
		}
	}
	return names
}

// someSituation takes few different values, so that remembered decisions meet contexts that differ in one.
func (h *history) someSituation() (s situation) {
	if h.w.model.conditions == nil {
		return s
	}
	return situation{
		ip: pick(h, []string{"", "10.1.2.3", "10.1.2.3", "10.200.0.1", "2001:db8::1"}), status: pick(h, []string{"", "open", "sealed"}),
		pages: pick(h, []int{0, 10, 10, 11, 100, 101}), perSheet: pick(h, []*int{nil, nil, nil, new(2), new(0)}),
	}
}

var onConditions = []operation{(*history).setNetworks, (*history).setNetworks, (*history).setQuota}

func (h *history) setNetworks(caller) step {
	networks := pick(h, [][]string{nil, nil, {"127.0.0.1/32", "10.1.0.0/16"}, {"127.0.0.0/8", "2001:db8::/32"}, {"10.0.0.0/8"}})
	return step{
		call:  call{"PUT", "conditions/on_site", obj{"settings": obj{"networks": networks}, "confirm_lockout": true}},
		valid: true, needs: []need{{"staff.hire", theTenant}}, orStaff: true, apply: func(w *world) { w.settings.networks = networks },
	}
}

func (h *history) setQuota(caller) step {
	sheets, value := pick(h, []int{0, 5, 50}), any(nil)
	if sheets != 0 {
		value = sheets
	}
	return step{
		call:  call{"PUT", "conditions/short", obj{"settings": obj{"max_sheets": value}, "confirm_lockout": true}},
		valid: true, forStaff: true, apply: func(w *world) { w.settings.maxSheets = sheets },
	}
}

// given returns the tenant, with every question asked in a situation.
func (x *tenant) given(s situation) *tenant {
	other := *x
	other.situation = s
	return &other
}

// asking adds the tenant's situation to the body of a question.
func (x *tenant) asking(body obj) obj {
	if values := x.situation.values(); len(values) > 0 {
		body["context"] = values
	}
	return body
}

func (x *tenant) bodyOf(q question) obj {
	body := obj{"permission": q.Permission, "resource": q.On}
	if q.User != "" {
		body["user_id"] = q.User
	}
	return x.asking(body)
}
