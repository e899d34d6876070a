package questions

import (
	"cmp"
	"context"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Lookups list what a person may reach, and who may reach an object.
type Lookups struct{ requests *request.Runner }

// Found is an object that a lookup found.
type Found struct {
	records.Ref
	Name string `json:"name"`
}

// candidates returns the table and the filter that hold the tenant's objects of a type.
func candidates(v *request.View, objectType string) (records.Table[Found], *records.Filter) {
	t := records.Table[Found]{Fields: func(f *Found) []any { return []any{&f.Ref, &f.Name} }, Key: "id", KeyOf: func(f Found) string { return f.ID }}
	switch objectType {
	case schema.Tenant:
		t.From, t.Columns = "tenants", "'tenant:' || id, name"
		return t, records.Where("id = ?", v.Tenant)
	case schema.Environment:
		t.From, t.Columns = "environments", "'environment:' || id, name"
		return t, records.Where("tenant_id = ?", v.Tenant)
	}
	t.From, t.Columns, t.Key, t.KeyOf = "resources", "ref, name", "ref", Found.Key
	return t, records.OfType(v.Tenant, objectType)
}

// withinReach returns filters on the candidates of a type, which between them match each one within a reach once.
func withinReach(v *request.View, reach records.Reach, objectType string) []*records.Filter {
	if t := v.Model.Type(objectType); t != nil {
		return v.Within(reach, t, "")
	}
	if objectType == schema.Environment && !reach.All {
		return []*records.Filter{records.Where("id IN list(?)", sqldb.List(reach.Environments))}
	}
	return []*records.Filter{records.Where("TRUE")}
}

// keepListable narrows a lookup about someone else to the objects that the caller may view, or would
// find by the same lookup about themselves. It reports whether those may be fewer than all.
func keepListable(v *request.View, f *records.Filter, wanted *schema.Permission, objectType string) (narrowed bool, _ error) {
	if objectType == schema.Tenant {
		return false, nil
	}
	var listable []*records.Filter
	for _, guard := range []string{viewGuard(v.Model, objectType), wanted.Name} {
		reach, err := v.GuardReach(guard)
		if _, err := request.Passes(err); err != nil || reach.All {
			return false, err
		}
		listable = append(listable, withinReach(v, reach, objectType)...)
	}
	f.AndAny(listable)
	return true, nil
}

// Resources lists, by ID, the objects of a type on which a person has a permission. SpiceDB's own
// lookup would walk all of the person's tenants, so this one has it check the objects within their reach.
func (s Lookups) Resources(ctx context.Context, c *request.Caller, userID, permission, objectType string, given request.Context, p paging.Page) (paging.List[Found], error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (paging.List[Found], error) {
		who, err := subjectIn(v, userID, given)
		if err := cmp.Or(err, v.RequireObjectType("type", objectType)); err != nil {
			return paging.List[Found]{}, err
		}
		wanted, err := v.AskedPermission(permission, objectType)
		if err != nil {
			return paging.List[Found]{}, err
		}
		opened, err := paging.Open(v.Tenant, "lookup "+objectType, p)
		if err != nil {
			return paging.List[Found]{}, err
		}
		t, f := candidates(v, objectType)
		if who.ID != v.Who.User {
			if _, err := keepListable(v, f, wanted, objectType); err != nil {
				return paging.List[Found]{}, err
			}
		}
		reach, err := v.ReachOf(who, wanted)
		if err != nil {
			return paging.List[Found]{}, err
		}
		parts := f.Split(withinReach(v, reach, objectType))
		var found []Found
		for after, size := opened.After, opened.Limit+1; len(found) <= opened.Limit; size = min(2*size, 4*paging.MaxLimit) {
			batch, err := t.AfterIn(v.Reader, parts, after, size)
			if err != nil {
				return paging.List[Found]{}, err
			}
			allowed, err := v.AnswerAll(lists.Map(batch, func(f Found) request.Question { return request.Question{Subject: who, Permission: wanted, On: f.Ref} }))
			if err != nil {
				return paging.List[Found]{}, err
			}
			found = append(found, lists.Keep(batch, allowed)...)
			if len(batch) < size {
				break
			}
			after = t.KeyOf(batch[size-1])
		}
		return paging.Cut(opened, found, t.KeyOf), nil
	})
}

// Permissions lists, in the model's order, what a person may do on an object.
func (s Lookups) Permissions(ctx context.Context, c *request.Caller, userID string, resource records.Ref, given request.Context) ([]string, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) ([]string, error) {
		who, err := subjectIn(v, userID, given)
		if err != nil {
			return nil, err
		}
		on, err := v.AskedObject(resource)
		if err != nil {
			return nil, err
		}
		if err := mayAskOn(v, who.ID, on); err != nil {
			return nil, err
		}
		return permissionsOn(v, who, on)
	})
}

func permissionsOn(v *request.View, who request.Subject, on records.Ref) ([]string, error) {
	var all []request.Question
	for i := range v.Model.Permissions {
		if p := &v.Model.Permissions[i]; v.Model.Askable(p, on.Type) {
			all = append(all, request.Question{Subject: who, Permission: p, On: on})
		}
	}
	allowed, err := v.AnswerAll(all)
	return lists.Map(lists.Keep(all, allowed), func(a request.Question) string { return a.Permission.Name }), err
}
