package questions

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// ConditionalAccess is some permissions that a member has in one way, and can use only while a condition holds.
type ConditionalAccess struct {
	Condition string
	// Through is the way: "role editor", "doc role viewer", "owner of doc" or "grant on doc".
	Through     string
	Permissions []string
}

// String writes "not_archived: doc.update (role editor)".
func (c ConditionalAccess) String() string {
	return c.Condition + ": " + strings.Join(c.Permissions, ", ") + " (" + c.Through + ")"
}

// way is one way in which a member has some rights.
type way struct {
	name   string
	rights schema.Rights
}

// Conditional returns all of the member's access that depends on a condition. It leaves out what their own role gives
// them everywhere without one.
func (e ReviewEntry) Conditional() (all []ConditionalAccess) {
	if len(e.model.Conditions) == 0 {
		return nil
	}
	ways, anyway := e.ways(), schema.Rights(nil)
	if e.Scope == records.ScopeAll {
		anyway = e.roles[e.Role]
	}
	for _, c := range e.model.Conditions {
		for _, w := range ways {
			bound := slices.DeleteFunc(slices.Clone(w.rights), func(r schema.Right) bool {
				heldOutright := anyway.Give(r.Permission, nil)
				return (r.Condition != c.Name || heldOutright) && !slices.Contains(c.RequiredFor, r.Permission)
			})
			if len(bound) > 0 {
				all = append(all, ConditionalAccess{c.Name, w.name, lists.Distinct(lists.Map(bound, func(r schema.Right) string { return r.Permission }))})
			}
		}
	}
	return all
}

func (e ReviewEntry) ways() (ways []way) {
	add := func(name string, rights schema.Rights) {
		if i := slices.IndexFunc(ways, func(w way) bool { return w.name == name }); i < 0 {
			ways = append(ways, way{name, rights})
		} else {
			ways[i].rights = slices.Concat(ways[i].rights, rights.Beyond(ways[i].rights))
		}
	}
	roles := lists.Without(append([]string{e.Role}, lists.Map(e.Groups, func(g records.UserGroup) string { return g.Role })...), []string{""})
	for _, role := range roles {
		add("role "+role, e.roles[role])
	}
	reader := records.Reader{Model: e.model}
	for _, held := range e.ResourceRoles() {
		add(held.Resource.Type+" role "+held.Role, reader.RightsOf(records.Holding{Place: records.Place{Ref: held.Resource}, Role: held.Role}))
	}
	for _, owned := range e.Owns {
		if t := e.model.Type(owned.Type); t != nil && t.OwnerRoles != nil && len(lists.Without(t.OwnerRoles, roles)) == len(t.OwnerRoles) {
			continue
		}
		add("owner of "+owned.Type, reader.RightsOf(records.Holding{Place: records.Place{Ref: owned.Ref}}))
	}
	for _, g := range e.Grants() {
		add("grant on "+g.Resource.Type, schema.Outright(g.Permissions))
	}
	return ways
}

// rightsOfRoles returns the rights of each tenant role, if the model has conditions.
func rightsOfRoles(r records.Reader) (map[string]schema.Rights, error) {
	if len(r.Model.Conditions) == 0 {
		return nil, nil
	}
	roles, err := r.Roles()
	rights := map[string]schema.Rights{}
	for _, role := range roles {
		rights[role.Name] = role.Rights()
	}
	return rights, err
}
