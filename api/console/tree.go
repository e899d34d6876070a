package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type treePage struct {
	rows[branch]
	// Root is nil for the whole tenant. Above is what it lies in.
	Root  *records.Resource
	Above []records.Resource
	questions.Abilities
}

type branch struct {
	*questions.Branch
	// URL leads to the object's page, and Inside to the tree of what lies in it.
	URL, Inside, Owner string
	Children           []branch
}

func (v *visit) tenantAbilities() (questions.Abilities, error) {
	if v.Me.Tenant == nil {
		return questions.Abilities{}, errNoTenant
	}
	abilities, err := v.questions.Self.Abilities(v.ctx, v.caller, records.Ref{})
	return abilities[records.Ref{}], err
}

// resourceTree shows a page of what lies in the tenant, or in one object. The page's script unfolds a branch by fetching its page.
func resourceTree(v *visit) (err error) {
	var page treePage
	if page.Abilities, err = v.tenantAbilities(); err != nil {
		return err
	}
	var in records.Ref
	if ref := parseRef(v.Query("in")); ref != in && ref.Type != schema.Tenant {
		if page.Root, err = v.object(ref); err != nil {
			return err
		}
		if page.Above, err = v.trail(page.Root); err != nil {
			return err
		}
		in = ref
	}
	t := v.table("after")
	list, unlisted := v.questions.Objects.Tree(v.ctx, v.caller, in, t.page())
	owners, err := v.names(ownersIn(list.Items)...)
	if err := cmp.Or(unlisted, err); err != nil {
		return err
	}
	page.rows = rowsAs(t, list, func(b *questions.Branch) branch { return v.branch(b, owners) })
	return v.render("resources", page)
}

func ownersIn(branches []*questions.Branch) (owners []records.Ref) {
	for _, b := range branches {
		owners = append(append(owners, records.UserRef(b.OwnerID)), ownersIn(b.Children)...)
	}
	return owners
}

func (v *visit) branch(b *questions.Branch, owners questions.Names) branch {
	return branch{
		b, v.ObjectURL(b.Ref), v.URL("/resources", "in", b.Key()), owners.Of(records.UserRef(b.OwnerID)),
		lists.Map(b.Children, func(child *questions.Branch) branch { return v.branch(child, owners) }),
	}
}

func addEnvironment(v *visit) error {
	e, err := v.access.Environments.Create(v.ctx, v.caller, v.Field("id"), v.Field("name"))
	if err != nil {
		return err
	}
	return v.done(nil, v.Here(), "The environment "+e.Name+" is added.")
}
