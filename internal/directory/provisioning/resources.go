package provisioning

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// members says whom to read of a group: some, or all.
type members struct {
	ids []string
	all bool
}

func shownMembers(shown scim.Projection) members { return members{all: shown.Shows(scim.Members)} }

// edit turns one resource into another. before is nil for a new one.
type edit struct {
	before, after *scim.Resource
	// active is "true" or "false" if the request itself says so. An administrator's suspension must not pass for the provider's.
	active string
}

// collection is the users or the groups, as SCIM sees them.
type collection interface {
	table() table
	// indexed lists the attributes for which having is fast, beside the ID.
	indexed() []*scim.Attribute
	// having returns the IDs of all of which a term may be true.
	having(records.Reader, scim.Term) ([]string, error)
	// load returns those of some resources that exist, in the order of their IDs.
	load(r records.Reader, ids []string, of members) ([]*scim.Resource, error)
	// save returns the resource's ID, with request.ErrNoChange if there is nothing to do.
	save(*request.Change, edit) (id string, _ error)
	remove(c *request.Change, id string) error
}

func (c *Client) collection(kind *scim.Kind) collection {
	if kind == scim.Groups {
		return groups{c.BaseURL}
	}
	return users{c.BaseURL}
}

func get(r records.Reader, from collection, id string, of members) (*scim.Resource, error) {
	found, err := from.load(r, possibleIDs([]string{id}), of)
	if err != nil || len(found) == 0 {
		return nil, cmp.Or(err, error(refusal.NotFound(from.table().kind.Name, id)))
	}
	return found[0], nil
}

// possibleIDs leaves out what could be nobody's ID.
func possibleIDs(ids []string) sqldb.List {
	return slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return input.Required("", id, input.MaxID) != nil })
}

// Get returns a resource. It finds any member of the tenant, but only the groups that the provider has made.
func (c *Client) Get(ctx context.Context, kind *scim.Kind, id string, shown scim.Projection) (*scim.Resource, error) {
	return request.Read(ctx, c.requests, c.caller, func(v *request.View) (*scim.Resource, error) {
		return get(v.Reader, c.collection(kind), id, shownMembers(shown))
	})
}

// Search returns count of the resources that match a filter, after the first skip, and how many match in all. A nil filter
// matches those that the provider manages.
func (c *Client) Search(ctx context.Context, kind *scim.Kind, f *scim.Filter, skip, count int, shown scim.Projection) (page []*scim.Resource, total int, err error) {
	from := c.collection(kind)
	page, err = request.Read(ctx, c.requests, c.caller, func(v *request.View) (_ []*scim.Resource, err error) {
		var ids []string
		if f != nil {
			ids, err = matching(v.Reader, from, f)
			total, ids = len(ids), ids[min(skip, len(ids)):min(skip+count, len(ids))]
		} else if total, err = from.table().count(v.Reader); err == nil {
			ids, err = from.table().page(v.Reader, skip, count)
		}
		if err != nil || len(ids) == 0 {
			return nil, err
		}
		return from.load(v.Reader, ids, shownMembers(shown))
	})
	return page, total, err
}

// matching returns the IDs of all that a filter selects. A provider looks each person up before it creates them, so those
// filters go by an index.
func matching(r records.Reader, from collection, f *scim.Filter) (matches []string, _ error) {
	ids, err := candidates(r, from, f)
	if err != nil {
		return nil, err
	}
	var of members
	of.ids, of.all = f.MembersNamed()
	for some := range slices.Chunk(ids, 500) {
		resources, err := from.load(r, some, of)
		if err != nil {
			return nil, err
		}
		for _, resource := range resources {
			if f.Matches(resource) {
				matches = append(matches, resource.Text(scim.ID))
			}
		}
	}
	return matches, nil
}

func candidates(r records.Reader, from collection, f *scim.Filter) (ids []string, _ error) {
	terms, indexed := f.Terms(append(from.indexed(), scim.ID)...)
	if !indexed {
		return from.table().page(r, 0, math.MaxInt32)
	}
	for _, term := range terms {
		if input.Required("", term.Value, input.MaxName) != nil { // Nothing has such a value.
			continue
		}
		found, err := []string{term.Value}, error(nil)
		if term.Attribute != scim.ID {
			found, err = from.having(r, term)
		}
		if err != nil {
			return nil, err
		}
		ids = append(ids, found...)
	}
	return lists.Distinct(ids), nil
}

// Create adds a resource. A user who has the address of a member whom the provider does not manage takes that member over.
func (c *Client) Create(ctx context.Context, resource *scim.Resource, shown scim.Projection) (*scim.Resource, error) {
	return c.change(ctx, resource.Kind, shown, func(*request.Change) (edit, error) {
		e := edit{after: resource.Clone(), active: cmp.Or(resource.Text(scim.Active), "true")}
		e.after.SetText(scim.Active, e.active)
		return e, nil
	})
}

// Replace gives a resource these attributes and no others. A user stays as active as they are, unless it says.
func (c *Client) Replace(ctx context.Context, id string, resource *scim.Resource, shown scim.Projection) (*scim.Resource, error) {
	return c.change(ctx, resource.Kind, shown, func(ch *request.Change) (e edit, err error) {
		if e.before, err = get(ch.Reader, c.collection(resource.Kind), id, members{all: true}); err != nil {
			return e, err
		}
		e.after, e.active = resource.Clone(), resource.Text(scim.Active)
		e.after.SetText(scim.Active, cmp.Or(e.active, e.before.Text(scim.Active)))
		return e, nil
	})
}

// Patch applies all of a patch, or none of it.
func (c *Client) Patch(ctx context.Context, kind *scim.Kind, id string, patch *scim.Patch, shown scim.Projection) (*scim.Resource, error) {
	var of members
	of.ids, of.all = patch.MembersNamed()
	return c.change(ctx, kind, shown, func(ch *request.Change) (e edit, err error) {
		if e.before, err = get(ch.Reader, c.collection(kind), id, of); err != nil {
			return e, err
		}
		e.after = e.before.Clone()
		if err = patch.ApplyTo(e.after); patch.Touches(scim.Active) {
			e.active = e.after.Text(scim.Active)
		}
		return e, err
	})
}

// change saves what plan returns. It reads the result after the commit, so that a large group holds no lock meanwhile.
func (c *Client) change(ctx context.Context, kind *scim.Kind, shown scim.Projection, plan func(*request.Change) (edit, error)) (*scim.Resource, error) {
	id, err := write(ctx, c, func(ch *request.Change) (string, error) {
		e, err := plan(ch)
		if err != nil {
			return "", err
		}
		return c.collection(kind).save(ch, e)
	})
	if err != nil {
		return nil, err
	}
	resource, err := get(c.reader(ctx), c.collection(kind), id, shownMembers(shown))
	return resource, refusal.Public(err)
}

func (c *Client) reader(ctx context.Context) records.Reader {
	r := c.requests.Reader(ctx)
	r.Tenant = c.Tenant()
	return r
}

// Delete removes a member from the tenant, or deletes a group.
func (c *Client) Delete(ctx context.Context, kind *scim.Kind, id string) error {
	_, err := write(ctx, c, func(ch *request.Change) (struct{}, error) {
		_, err := get(ch.Reader, c.collection(kind), id, members{})
		if err == nil {
			err = c.collection(kind).remove(ch, id)
		}
		return struct{}{}, err
	})
	return err
}

// inOrder returns those of some resources that were found, in the order of their IDs.
func inOrder(ids []string, found map[string]*scim.Resource) []*scim.Resource {
	return slices.DeleteFunc(lists.Map(ids, func(id string) *scim.Resource { return found[id] }), func(r *scim.Resource) bool { return r == nil })
}
