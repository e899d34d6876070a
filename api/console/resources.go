package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// treeSize is how many objects of each type the tree shows.
const treeSize = 100

// ObjectURL is the address of the page of an environment or a resource, or of the tree for the tenant.
func (v *visit) ObjectURL(ref records.Ref) string {
	if ref.Type == schema.Tenant {
		return v.URL("/resources")
	}
	return v.URL("/resources/object", "type", ref.Type, "id", ref.ID)
}

// PersonURL is the address of a member's page, or "" if the viewer may not open it.
func (v *visit) PersonURL(id string) string {
	if !v.May(schema.ViewUsers) && (v.Me.User == nil || id != v.Me.ID) {
		return ""
	}
	return v.URL("/team/person", "id", id)
}

func (v *visit) asResource(e records.Environment) records.Resource {
	return records.Resource{
		Ref: records.Ref{Type: schema.Environment, ID: e.ID}, Name: e.Name, CreatedAt: e.CreatedAt,
		Parent: records.Ref{Type: schema.Tenant, ID: v.caller.Tenant()},
	}
}

// objects lists environments or resources alike. A zero parent is any.
func (v *visit) objects(objectType string, parent records.Ref, p paging.Page) (paging.List[records.Resource], error) {
	if objectType != schema.Environment {
		return v.access.Resources.List(v.ctx, v.caller, access.ResourceFilter{Type: objectType, Parent: parent}, p)
	}
	list, err := v.access.Environments.List(v.ctx, v.caller, p)
	return paging.List[records.Resource]{Items: lists.Map(list.Items, v.asResource), Next: list.Next, Total: list.Total}, err
}

// object returns the tenant, an environment or a resource alike.
func (v *visit) object(ref records.Ref) (*records.Resource, error) {
	switch {
	case v.Me.Tenant == nil:
		return nil, errNoTenant
	case ref.Type == schema.Tenant:
		return &records.Resource{Ref: records.Ref{Type: schema.Tenant, ID: v.Me.Tenant.ID}, Name: v.Me.Tenant.Name}, nil
	case ref.Type == schema.Environment:
		e, err := v.access.Environments.Get(v.ctx, v.caller, ref.ID)
		if err != nil {
			return nil, err
		}
		return new(v.asResource(*e)), nil
	}
	return v.access.Resources.Get(v.ctx, v.caller, ref)
}

// ancestry returns an object and what it lies in, outwards, as far as the person may view them.
func (v *visit) ancestry(ref records.Ref) (chain []records.Resource, err error) {
	for ref != (records.Ref{}) {
		r, err := v.object(ref)
		if refusal.Is(err, refusal.KindNotFound) {
			break
		} else if err != nil {
			return chain, optional(err)
		}
		chain, ref = append(chain, *r), r.Parent
	}
	return chain, nil
}

type treePage struct {
	Roots []*branch
	Types []typeCount
	// Partial is true if some type has more objects than the tree shows.
	Partial bool
	questions.Abilities
}

type typeCount struct {
	Type  string
	Total int
}

type branch struct {
	records.Resource
	URL, Owner string
	Children   []*branch
}

func (v *visit) tenantAbilities() (questions.Abilities, error) {
	if v.Me.Tenant == nil {
		return questions.Abilities{}, errNoTenant
	}
	abilities, err := v.questions.Self.Abilities(v.ctx, v.caller, records.Ref{})
	return abilities[records.Ref{}], err
}

func resourceTree(v *visit) (err error) {
	var page treePage
	if page.Abilities, err = v.tenantAbilities(); err != nil {
		return err
	}
	var all []records.Resource
	for _, objectType := range v.objectTypes() {
		list, err := v.objects(objectType, records.Ref{}, paging.Page{Limit: treeSize})
		if optional(err) != nil {
			return err
		}
		if list.Total > 0 {
			page.Types = append(page.Types, typeCount{objectType, list.Total})
		}
		all, page.Partial = append(all, list.Items...), page.Partial || list.Next != ""
	}
	branches, err := v.branches(all)
	if err != nil {
		return err
	}
	page.Roots = graft(branches)
	return v.render("resources", page)
}

func (v *visit) branches(objects []records.Resource) ([]*branch, error) {
	owners, err := v.names(lists.Map(objects, func(r records.Resource) string { return r.OwnerID })...)
	return lists.Map(objects, func(r records.Resource) *branch {
		return &branch{Resource: r, URL: v.ObjectURL(r.Ref), Owner: owners[r.OwnerID]}
	}), err
}

// graft hangs each branch on its parent. One whose parent is not shown hangs on its environment,
// and failing that is a root.
func graft(branches []*branch) (roots []*branch) {
	shown := map[records.Ref]*branch{}
	for _, b := range branches {
		shown[b.Ref] = b
	}
	for _, b := range branches {
		if parent := cmp.Or(shown[b.Parent], shown[records.Ref{Type: schema.Environment, ID: b.EnvironmentID}]); parent != nil {
			parent.Children = append(parent.Children, b)
		} else {
			roots = append(roots, b)
		}
	}
	return roots
}

// resourceList pages through the objects of one type, for tenants whose tree does not show them all.
func resourceList(v *visit) error {
	list, err := v.objects(v.Query("type"), parseRef(v.Query("in")), v.cursor("after"))
	if err != nil {
		return err
	}
	branches, err := v.branches(list.Items)
	if err != nil {
		return err
	}
	return v.render("resource_list", rowsOf(v, "after", paging.List[*branch]{Items: branches, Next: list.Next, Total: list.Total}))
}

func addEnvironment(v *visit) error {
	e, err := v.access.Environments.Create(v.ctx, v.caller, v.Field("id"), v.Field("name"))
	if err != nil {
		return err
	}
	return v.done(nil, v.Here(), "The environment "+e.Name+" is added.")
}
