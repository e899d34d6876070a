package questions

import (
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Objects list the environments and the resources that the caller may view, of all types together. An environment
// comes as a resource that lies in the tenant.
type Objects struct{ requests *request.Runner }

// sight is a records.Sight of the caller's.
type sight struct {
	records.Sight
	view *request.View
}

// sightOf lets the caller in, and works out what they may view of some types, or with none of every type.
func sightOf(v *request.View, types ...string) (sight, error) {
	if err := v.Enter(); err != nil {
		return sight{}, err
	}
	return sightWithin(v, types...)
}

// sightWithin is sightOf without its guard.
func sightWithin(v *request.View, types ...string) (sight, error) {
	s := sight{records.Sight{Reader: v.Reader, Reaches: map[string]records.Reach{}}, v}
	if len(types) == 0 {
		types = append(lists.Map(v.Model.Types, func(t schema.ResourceType) string { return t.Name }), schema.Environment)
	}
	for _, name := range types {
		if err := v.RequireObjectType("type", name); err != nil {
			return s, err
		}
		reach, err := v.GuardReach(viewGuard(v.Model, name))
		if _, err := request.Passes(err); err != nil {
			return s, err
		}
		s.Reaches[name] = reach
	}
	return s, nil
}

func viewGuard(m *schema.Model, objectType string) string {
	if t := m.Type(objectType); t != nil {
		return t.Guards.View
	}
	return m.EnvironmentGuards.View
}

// confirmed returns those of some objects, which SQL has picked, that SpiceDB agrees the caller may view.
func (s sight) confirmed(objects []records.Resource) ([]records.Resource, error) {
	var doubts []request.Question
	for _, r := range objects {
		if r.Type != schema.Environment && !s.Reaches[r.Type].All {
			doubts = append(doubts, request.Question{Subject: s.view.OwnSubject(), Permission: s.Model.Permission(viewGuard(s.Model, r.Type)), On: r.Ref})
		}
	}
	allowed, err := s.view.AnswerAll(doubts)
	if err != nil {
		return nil, err
	}
	denied := map[records.Ref]bool{}
	for i, q := range doubts {
		denied[q.On] = !allowed[i]
	}
	return slices.DeleteFunc(objects, func(r records.Resource) bool { return denied[r.Ref] }), nil
}

func (s sight) page(parts []*records.Filter, p paging.Page) (paging.List[records.Resource], error) {
	list, err := records.Resources.PageIn(s.Reader, parts, p)
	if err == nil {
		list.Items, err = s.confirmed(list.Items)
	}
	return list, err
}

// ObjectFilter selects objects. Its empty fields match all.
type ObjectFilter struct {
	// Search is part of an ID or a name, whatever its case and accents.
	Search, Type, OwnerID string
	// Parent is what they lie in directly.
	Parent records.Ref
}

// List returns the objects that match.
func (o Objects) List(ctx context.Context, c *request.Caller, among ObjectFilter, p paging.Page) (paging.List[records.Resource], error) {
	return request.Read(ctx, o.requests, c, func(v *request.View) (none paging.List[records.Resource], _ error) {
		s, err := sightOf(v, lists.Without([]string{among.Type}, []string{""})...)
		if err != nil {
			return none, err
		}
		found, err := s.EnvironmentsContaining(among.Search)
		if err != nil {
			return none, err
		}
		parts := []*records.Filter{
			s.Resources().Containing(records.ResourceSearch, among.Search),
			s.Environments().And("ref IN list(?)", sqldb.List(lists.Map(found, records.Resources.KeyOf))),
		}
		for _, f := range parts {
			if f.Equal("owner_id", among.OwnerID); among.Parent != (records.Ref{}) {
				f.And("parent = ?", among.Parent.Key())
			}
		}
		return s.page(parts, p)
	})
}

// Branch is an object in a tree.
type Branch struct {
	records.Resource
	// Size counts what the caller may view directly in it. Children is all of that, or else nil.
	Size     int
	Children []*Branch
}

// unfolded is how many objects a page of a tree has below its own, at most.
const unfolded = 50

// Tree returns a page of what lies directly in an object, by name. For the zero Ref it returns the tops of all that the caller
// may view. Level by level, it also gives the children of as many small branches as fit.
func (o Objects) Tree(ctx context.Context, c *request.Caller, in records.Ref, p paging.Page) (paging.List[*Branch], error) {
	p.Order = paging.Order{By: records.AsInTree}
	return request.Read(ctx, o.requests, c, func(v *request.View) (none paging.List[*Branch], _ error) {
		s, err := sightOf(v)
		if err != nil {
			return none, err
		}
		parts := []*records.Filter{s.Inside(in)}
		if in == (records.Ref{}) {
			parts = s.Tops()
		}
		list, err := s.page(parts, p)
		tops := lists.Map(list.Items, func(r records.Resource) *Branch { return &Branch{Resource: r} })
		for level, room := tops, unfolded; len(level) > 0 && err == nil; room -= len(level) {
			level, err = s.unfold(level, room)
		}
		return paging.With(list, tops), err
	})
}

// unfold gives each branch of a level its Size, and its Children while there is room. It returns those children.
func (s sight) unfold(level []*Branch, room int) (next []*Branch, _ error) {
	sizes, err := s.Sizes(lists.Map(level, func(b *Branch) records.Ref { return b.Ref }))
	opened := map[records.Ref]*Branch{}
	var parents []records.Ref
	for _, b := range level {
		if b.Size = sizes[b.Ref]; b.Size > 0 && b.Size <= min(room, unfolded/2) {
			opened[b.Ref], parents, room = b, append(parents, b.Ref), room-b.Size
		}
	}
	if err != nil || len(parents) == 0 {
		return nil, err
	}
	children, err := s.page([]*records.Filter{s.Inside(parents...)}, paging.Page{Limit: unfolded, Order: paging.Order{By: records.AsInTree}})
	for _, r := range children.Items {
		child := &Branch{Resource: r}
		opened[r.Parent].Children, next = append(opened[r.Parent].Children, child), append(next, child)
	}
	return next, err
}
