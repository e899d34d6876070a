package records

import (
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Sight is what one person may view of a tenant's objects, which are its environments and its resources. Its filters
// are for the table Resources, which then shows an environment as a resource that lies in the tenant.
type Sight struct {
	Reader
	// Reaches say where the person passes the guard for viewing each type. A type that is left out is hidden.
	Reaches map[string]Reach
}

const environmentsAsResources = `(SELECT tenant_id, '` + schema.Environment + `:' || id AS ref, name, '` + schema.Tenant + `:' || tenant_id AS parent,
	id AS environment_id, '' AS owner_id, created_at, '' AS search FROM environments) AS resources`

// ResourceSearch is an SQL expression for the text in which a search for a resource of any type looks.
var ResourceSearch = NameSearch("substr(ref, instr(ref, ':') + 1)")

// Environments selects the visible environments.
func (s Sight) Environments() *Filter {
	f := Where("tenant_id = ?", s.Tenant).From(environmentsAsResources)
	if reach := s.Reaches[schema.Environment]; !reach.All {
		f.And("environment_id IN list(?)", sqldb.List(reach.Environments))
	}
	return f
}

// EnvironmentsContaining returns the visible environments that have some text in their ID or name. They have no
// column to search in, and are few enough to be read.
func (s Sight) EnvironmentsContaining(text string) ([]Resource, error) {
	all, err := Resources.Unordered(s.Reader, s.Environments())
	text = fold.Search(text)
	return slices.DeleteFunc(all, func(e Resource) bool { return !strings.Contains(fold.Search(e.ID+"\n"+e.Name), text) }), err
}

// Resources selects the visible resources.
func (s Sight) Resources() *Filter { return s.keepVisible(Where("tenant_id = ?", s.Tenant), "") }

func (s Sight) keepVisible(f *Filter, alias string) *Filter {
	var visible []*Filter
	all := true
	for i := range s.Model.Types {
		t := &s.Model.Types[i]
		reach := s.Reaches[t.Name]
		if all = all && reach.All; !reach.IsEmpty() {
			visible = append(visible, TypeIs(alias, t.Name).AndAny(s.Within(reach, t, alias)))
		}
	}
	if all {
		return f
	}
	return f.AndAny(visible)
}

// Tops returns filters that between them match once each visible object that lies in no other visible one. Those are
// the environments, what lies directly in the tenant, and what was shared with a person who may not view its parent.
func (s Sight) Tops() []*Filter {
	tenant := s.WholeTenant().Key()
	tops := []*Filter{s.Environments(), s.Resources().And("parent = ?", tenant)}
	for i := range s.Model.Types {
		t := &s.Model.Types[i]
		reach, some := s.beyondParents(t)
		if !some {
			continue
		}
		parent, environment := s.keepVisible(Where("p.tenant_id = resources.tenant_id AND p.ref = resources.parent"), "p."), s.Environments()
		f := OfType(s.Tenant, t.Name).And("parent <> ?", tenant).And("NOT EXISTS (SELECT 1 FROM resources p"+parent.String()+")", parent.Args...).
			And("parent NOT IN (SELECT ref"+environment.source("")+")", environment.Args...)
		tops = append(tops, f.Split(s.Within(reach, t, ""))...)
	}
	return tops
}

// beyondParents narrows the reach of a type to where the parent of such a resource may be hidden, and reports whether
// there is any such place. That spares Tops from reading the environments that the person sees whole.
func (s Sight) beyondParents(t *schema.ResourceType) (_ Reach, some bool) {
	reach := s.Reaches[t.Name]
	var doubtful []string
	for _, parent := range t.Parents {
		above := s.Reaches[parent]
		if parent == schema.Tenant || above.All {
			continue
		}
		whole := above.Environments
		if parent == schema.Environment {
			whole = append([]string{""}, whole...) // What lies in no environment has none for a parent.
		}
		some, doubtful = true, append(doubtful, lists.Without(reach.Environments, whole)...)
	}
	reach.Environments = lists.Distinct(doubtful)
	return reach, some
}

// Sizes counts the visible resources that lie directly in each of some objects.
func (s Sight) Sizes(parents []Ref) (map[Ref]int, error) {
	f, sizes := s.Inside(parents...), map[Ref]int{}
	var parent Ref
	var size int
	return sizes, sqldb.Each(s.Ctx, s.SQL, []any{&parent, &size}, func() error {
		sizes[parent] = size
		return nil
	}, "SELECT parent, COUNT(*) FROM resources"+f.String()+" GROUP BY parent", f.Args...)
}

// Inside selects the visible resources that lie directly in any of some objects.
func (s Sight) Inside(parents ...Ref) *Filter {
	if len(parents) == 1 {
		return s.Resources().And("parent = ?", parents[0].Key())
	}
	return s.Resources().And("parent IN list(?)", sqldb.List(lists.Map(parents, Ref.Key)))
}
