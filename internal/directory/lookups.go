package directory

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Found is an object that a lookup found.
type Found struct {
	Ref
	Name string `json:"name"`
}

// candidates returns the table and the filter that hold the tenant's objects of a type.
func (v *view) candidates(objectType string) (table[Found], *filter) {
	t := table[Found]{fields: func(f *Found) []any { return []any{&f.Ref, &f.Name} }, key: "id", keyOf: func(f Found) string { return f.ID }}
	switch objectType {
	case schema.Tenant:
		t.from, t.columns = "tenants", "'tenant:' || id, name"
		return t, where("id = ?", v.tenant)
	case schema.Environment:
		t.from, t.columns = "environments", "'environment:' || id, name"
		return t, where("tenant_id = ?", v.tenant)
	}
	t.from, t.columns, t.key, t.keyOf = "resources", "ref, name", "ref", Found.key
	return t, ofType(v.tenant, objectType)
}

// LookupResources lists, by ID, the objects of a type on which a person has a permission. SpiceDB's
// own lookup would walk all of the person's tenants, so this one has it check the tenant's objects.
func (d *Directory) LookupResources(ctx context.Context, c *Caller, userID, permission, objectType string, p paging.Page) (paging.List[Found], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Found], error) {
		who, err := v.subject(userID)
		if err := cmp.Or(err, v.objectType("type", objectType)); err != nil {
			return paging.List[Found]{}, err
		}
		wanted, err := v.askedPermission(permission, objectType)
		if err != nil {
			return paging.List[Found]{}, err
		}
		opened, err := paging.Open(v.tenant, "lookup "+objectType, p)
		if err != nil {
			return paging.List[Found]{}, err
		}
		t, f := v.candidates(objectType)
		var found []Found
		for after, size := opened.After, opened.Limit+1; len(found) <= opened.Limit; size = min(2*size, 4*paging.MaxLimit) {
			batch, err := t.after(v, *f, after, size)
			if err != nil {
				return paging.List[Found]{}, err
			}
			allowed, err := v.answer(lists.Map(batch, func(f Found) asked { return asked{who, wanted, f.Ref} }))
			if err != nil {
				return paging.List[Found]{}, err
			}
			found = append(found, lists.Keep(batch, allowed)...)
			if len(batch) < size {
				break
			}
			after = t.keyOf(batch[size-1])
		}
		return paging.Cut(opened, found, t.keyOf), nil
	})
}

// LookupUsers lists, by ID, everyone who has a permission on an object, platform staff included.
func (d *Directory) LookupUsers(ctx context.Context, c *Caller, permission string, resource Ref, p paging.Page) (paging.List[Person], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Person], error) {
		on, err := v.askedObject(resource)
		if err := cmp.Or(v.mayAskAboutOthers(), err); err != nil {
			return paging.List[Person]{}, err
		}
		wanted, err := v.askedPermission(permission, on.Type)
		if err != nil {
			return paging.List[Person]{}, err
		}
		opened, err := paging.Open(v.tenant, "lookup users", p)
		if err != nil || !v.state.Live() {
			return paging.List[Person]{Items: []Person{}}, err
		}
		ids, err := v.usersWith(wanted, on)
		if err != nil {
			return paging.List[Person]{}, err
		}
		page := paging.Cut(opened, slices.DeleteFunc(ids, func(id string) bool { return id <= opened.After }), func(id string) string { return id })
		people, err := v.people(page.Items)
		return paging.List[Person]{Items: people, Next: page.Next}, err
	})
}

// People says who is behind some IDs, for a caller who may view users.
func (d *Directory) People(ctx context.Context, c *Caller, ids []string) ([]Person, error) {
	return read(ctx, d, c, func(v *view) ([]Person, error) {
		if v.tenant != relations.Platform || !v.almighty() {
			if err := v.permit(schema.ViewUsers); err != nil {
				return nil, err
			}
		}
		return v.people(ids)
	})
}

// people returns people as the tenant knows them: members by their membership, staff by their
// account, and anyone else by ID alone.
func (v *view) people(ids []string) ([]Person, error) {
	known := map[string]Person{}
	var p Person
	err := sqldb.Each(v.ctx, v.q, []any{&p.ID, &p.Email, &p.Name}, func() error {
		known[p.ID] = p
		return nil
	}, `SELECT a.id, COALESCE(m.email, a.email), COALESCE(m.name, a.name)
		FROM accounts a LEFT JOIN members m ON m.tenant_id = ? AND m.user_id = a.id
		WHERE a.id IN list(?) AND (m.user_id IS NOT NULL OR a.platform_role <> '')`, v.tenant, sqldb.List(ids))
	return lists.Map(ids, func(id string) Person { return cmp.Or(known[id], Person{ID: id}) }), err
}

// LookupPermissions lists, in the model's order, what a person may do on an object.
func (d *Directory) LookupPermissions(ctx context.Context, c *Caller, userID string, resource Ref) ([]string, error) {
	return read(ctx, d, c, func(v *view) ([]string, error) {
		who, err := v.subject(userID)
		if err != nil {
			return nil, err
		}
		on, err := v.askedObject(resource)
		if err != nil {
			return nil, err
		}
		return v.permissionsOn(who, on)
	})
}

func (v *view) permissionsOn(who subject, on Ref) ([]string, error) {
	var all []asked
	for i := range v.model.Permissions {
		if p := &v.model.Permissions[i]; v.model.Askable(p, on.Type) {
			all = append(all, asked{who, p, on})
		}
	}
	allowed, err := v.answer(all)
	return lists.Map(lists.Keep(all, allowed), func(a asked) string { return a.permission.Name }), err
}
