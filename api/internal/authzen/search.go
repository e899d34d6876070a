package authzen

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type search struct {
	question
	Page pageRequest `json:"page"`
}

// Results is one page of a search.
type Results[T entity | action] struct {
	Page    pageAnswer `json:"page"`
	Results []T        `json:"results"`
}

func results[T entity | action, Item any](p pager, list paging.List[Item], convert func(Item) T) *Results[T] {
	if p.peeks && len(list.Items) > 0 {
		return &Results[T]{Page: pageAnswer{NextToken: p.startToken()}, Results: []T{}}
	}
	found := lists.Map(list.Items, convert)
	return &Results[T]{Page: pageAnswer{NextToken: p.token(list.Next), Count: len(found)}, Results: found}
}

// open reads the page and the context of a search, from which what it looks for has been left out.
func (p *Point) open(s search) (pager, request.Context, error) {
	given := p.contextOf(s.question)
	words := []string{p.caller.Tenant(), s.Subject.Type, s.Subject.ID, s.Action.Name, s.Resource.Type, s.Resource.ID}
	for _, name := range slices.Sorted(maps.Keys(given.Values)) {
		words = append(words, name, string(caveat.Canonical(given.Values[name])))
	}
	pages, err := s.Page.open(words...)
	return pages, given, err
}

// SearchSubjects answers the Subject Search API.
func (p *Point) SearchSubjects(ctx context.Context, body []byte) (*Results[entity], error) {
	var s search
	if err := decode(body, &s); err != nil {
		return nil, err
	}
	if err := cmp.Or(s.Subject.requireType("subject"), s.Action.requireName(), s.Resource.requireTypeAndID("resource")); err != nil {
		return nil, err
	}
	s.Subject.ID = ""
	pages, given, err := p.open(s)
	if err != nil {
		return nil, err
	}
	var people paging.List[records.Person]
	if permission := p.permission(s.question); permission != "" {
		if people, err = p.lookups.Users(ctx, p.caller, permission, p.objectOf(s.Resource), given, pages.Page); err != nil {
			return nil, p.reworded(err)
		}
	}
	return results(pages, people, func(person records.Person) entity { return entity{Type: s.Subject.Type, ID: person.ID} }), nil
}

// SearchResources answers the Resource Search API.
func (p *Point) SearchResources(ctx context.Context, body []byte) (*Results[entity], error) {
	var s search
	if err := decode(body, &s); err != nil {
		return nil, err
	}
	if err := cmp.Or(s.Subject.requireTypeAndID("subject"), s.Action.requireName(), s.Resource.requireType("resource")); err != nil {
		return nil, err
	}
	s.Resource.ID = ""
	pages, given, err := p.open(s)
	if err != nil {
		return nil, err
	}
	var objects paging.List[questions.Found]
	if permission := p.permission(s.question); permission != "" && !p.onTenant(s.Resource) {
		if objects, err = p.lookups.Resources(ctx, p.caller, s.Subject.ID, permission, s.Resource.Type, given, pages.Page); err != nil {
			return nil, p.reworded(err)
		}
	}
	return results(pages, objects, func(found questions.Found) entity { return entity{Type: found.Type, ID: found.ID} }), nil
}

// SearchActions answers the Action Search API: with full names in alphabetical order, or with short ones in the model's.
func (p *Point) SearchActions(ctx context.Context, body []byte) (*Results[action], error) {
	var s search
	if err := decode(body, &s); err != nil {
		return nil, err
	}
	if err := cmp.Or(s.Subject.requireTypeAndID("subject"), s.Resource.requireTypeAndID("resource")); err != nil {
		return nil, err
	}
	s.Action = &action{}
	pages, given, err := p.open(s)
	if err != nil {
		return nil, err
	}
	var names []string
	kind := s.Resource.Type
	if p.model.AuthZEN.IsPerson(s.Subject.Type) && (kind == schema.Tenant || kind == schema.Environment || p.model.Type(kind) != nil || p.onTenant(s.Resource)) {
		if names, err = p.lookups.Permissions(ctx, p.caller, s.Subject.ID, p.objectOf(s.Resource), given); err != nil {
			return nil, p.reworded(err)
		}
	}
	order := lists.Map(p.model.Permissions, func(permission schema.Permission) string { return permission.Name })
	if !p.model.AuthZEN.ShortActions {
		slices.Sort(order)
	}
	page := paging.List[string]{Items: slices.DeleteFunc(order[1+slices.Index(order, pages.Cursor):], func(name string) bool {
		return !slices.Contains(names, name) || !p.askable(p.model.Permission(name), s.Resource)
	})}
	if len(page.Items) > pages.Limit {
		page.Items, page.Next = page.Items[:pages.Limit], page.Items[pages.Limit-1]
	}
	return results(pages, page, func(name string) action {
		if p.model.AuthZEN.ShortActions {
			name = strings.TrimPrefix(name, kind+".")
		}
		return action{Name: name}
	}), nil
}
