package schema

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/lists"
)

// Right is a permission as someone holds it: outright, or only while a condition holds.
type Right struct {
	Permission string
	// Condition is empty for a permission that is held outright.
	Condition string
}

// String writes "doc.view", or "doc.update if not_archived".
func (r Right) String() string {
	if r.Condition == "" {
		return r.Permission
	}
	return r.Permission + " if " + r.Condition
}

// Rights are what a role, an owner or a grant has.
type Rights []Right

// Outright returns the rights of someone who holds some permissions without a condition. It is never nil.
func Outright(permissions []string) Rights {
	return lists.Map(permissions, func(name string) Right { return Right{Permission: name} })
}

func rightsOf(outright []string, conditional []Conditional) Rights {
	rights := Outright(outright)
	for _, c := range conditional {
		for _, name := range c.Permissions {
			rights = append(rights, Right{name, c.Condition})
		}
	}
	return rights
}

// Rights returns all that the role has.
func (r Role) Rights() Rights { return rightsOf(r.Permissions, r.If) }

// OwnerRights returns all that the owner of a resource has on it.
func (t *ResourceType) OwnerRights() Rights { return rightsOf(t.Owner, t.OwnerIf) }

// Cover reports whether the rights allow whenever another does.
func (rights Rights) Cover(other Right) bool {
	return slices.Contains(rights, other) || other.Condition != "" && slices.Contains(rights, Right{Permission: other.Permission})
}

// Beyond returns those of the rights that some others do not cover.
func (rights Rights) Beyond(others Rights) Rights {
	return slices.DeleteFunc(slices.Clone(rights), others.Cover)
}

// Mention reports whether the rights have a permission, under any condition or none.
func (rights Rights) Mention(permission string) bool {
	return slices.ContainsFunc(rights, func(r Right) bool { return r.Permission == permission })
}

// Give reports whether the rights have a permission while some conditions hold, and no others.
func (rights Rights) Give(permission string, holding []string) bool {
	return slices.ContainsFunc(rights, func(r Right) bool {
		return r.Permission == permission && (r.Condition == "" || slices.Contains(holding, r.Condition))
	})
}
