package questions

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// Users lists, by ID, everyone who has a permission on an object, platform staff included.
func (s Lookups) Users(ctx context.Context, c *request.Caller, permission string, resource records.Ref, given request.Context, p paging.Page) (paging.List[records.Person], error) {
	return s.holders(ctx, c, Check{Permission: permission, Resource: resource, Context: given}, p, lookUpHolders)
}

// Holders is Users for a person who reads a short page at a time. It has no total, and is quick even if thousands have the permission.
func (s Lookups) Holders(ctx context.Context, c *request.Caller, asked Check, p paging.Page) (paging.List[records.Person], error) {
	return s.holders(ctx, c, asked, p, tryHolders)
}

// holderSearch returns a page of the IDs of those for whom a question, which has no person yet, is answered yes.
type holderSearch func(*request.View, request.Question, paging.Pager) (paging.List[string], error)

func (s Lookups) holders(ctx context.Context, c *request.Caller, asked Check, p paging.Page, search holderSearch) (paging.List[records.Person], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (none paging.List[records.Person], err error) {
		var q request.Question
		q.On, err = v.AskedObject(asked.Resource)
		if err := cmp.Or(v.MayAskAboutOthers(), err); err != nil {
			return none, err
		}
		if q.Permission, err = v.AskedPermission(asked.Permission, q.On.Type); err != nil {
			return none, err
		}
		if q.Context, err = v.Complete(asked.Context); err != nil {
			return none, err
		}
		opened, err := paging.Open(v.Tenant, "lookup users", p)
		if err := cmp.Or(err, mayAskOn(v, "", q.On)); err != nil || !v.TenantExists() {
			return paging.List[records.Person]{Items: []records.Person{}}, err
		}
		page, err := search(v, q, opened)
		if err != nil {
			return none, err
		}
		people, err := v.People(page.Items)
		return paging.With(page, people), err
	})
}

func itself(id string) string { return id }

// lookUpHolders has SpiceDB list them all, which takes the longer the more they are.
func lookUpHolders(v *request.View, q request.Question, p paging.Pager) (paging.List[string], error) {
	ids, err := v.UsersWith(q.Permission, q.On, q.Context)
	page := paging.Among(p, ids, itself)
	page.Total = 0
	return page, err
}

// tried is how many people tryHolders checks for each one that a page shows.
const tried = 12

// tryHolders checks the next few people, one by one. If too few of them have the permission to fill the page, then few
// have it at all, most likely, and SpiceDB can list those.
func tryHolders(v *request.View, q request.Question, p paging.Pager) (paging.List[string], error) {
	next, ended, err := nextPeople(v, p, tried*p.Limit)
	if err != nil {
		return paging.List[string]{}, err
	}
	var found []string
	for some := range slices.Chunk(next, 2*p.Limit) {
		allowed, err := v.AnswerAll(lists.Map(some, func(id string) request.Question {
			who := request.SubjectOf(id)
			who.Context = q.Context
			return request.Question{Subject: who, Permission: q.Permission, On: q.On}
		}))
		if err != nil {
			return paging.List[string]{}, err
		}
		if found = append(found, lists.Keep(some, allowed)...); len(found) > p.Limit {
			break
		}
	}
	if len(found) <= p.Limit && !ended {
		return lookUpHolders(v, q, p)
	}
	return paging.CutEitherWay(p, found, itself), nil
}

// nextPeople returns up to so many of the members and the staff, from a page's start in its direction, and whether there are no more.
func nextPeople(v *request.View, p paging.Pager, limit int) (ids []string, ended bool, _ error) {
	people := records.Table[string]{
		From: "members", Columns: "user_id", Key: "user_id", KeyOf: itself, NewestFirst: p.Backward, Fields: func(id *string) []any { return []any{id} },
	}
	ids, err := people.AfterIn(v.Reader, []*records.Filter{
		records.Where("tenant_id = ?", v.Tenant), records.Where("TRUE").From("(SELECT id AS user_id FROM accounts WHERE platform_role <> '') AS staff"),
	}, p.After, limit)
	return slices.Compact(ids), len(ids) < limit, err
}
