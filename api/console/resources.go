package console

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// ObjectURL is the address of the page of an environment or a resource, or of the tree for the tenant.
func (v *visit) ObjectURL(ref records.Ref) string {
	if ref.Type == schema.Tenant {
		return v.URL("/resources")
	}
	return v.URL("/resources/object", "type", ref.Type, "id", ref.ID)
}

// parseRef reverses Ref.Key. Empty text is the tenant.
func parseRef(key string) (ref records.Ref) {
	ref.Type, ref.ID, _ = strings.Cut(key, ":")
	return ref
}

// isObjectKey reports whether some text is a type, a colon and an ID.
func (v *visit) isObjectKey(text string) bool {
	ref := parseRef(text)
	return ref.ID != "" && (ref.Type == schema.Tenant || slices.Contains(v.ObjectTypes(), ref.Type))
}

// ObjectTypes are the environment and the model's resource types.
func (v *visit) ObjectTypes() []string {
	return append([]string{schema.Environment}, lists.Map(v.Model.Types, func(t schema.ResourceType) string { return t.Name })...)
}

// object returns the tenant, an environment or a resource alike.
func (v *visit) object(ref records.Ref) (*records.Resource, error) {
	switch {
	case v.Me.Tenant == nil:
		return nil, errNoTenant
	case ref.Type == schema.Tenant:
		return &records.Resource{Ref: v.Me.Tenant.Ref(), Name: v.Me.Tenant.Name}, nil
	case ref.Type == schema.Environment:
		e, err := v.access.Environments.Get(v.ctx, v.caller, ref.ID)
		if err != nil {
			return nil, err
		}
		return &records.Resource{Ref: ref, Name: e.Name, CreatedAt: e.CreatedAt, Parent: v.Me.Tenant.Ref()}, nil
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

// trail returns what an object lies in, from the outside in, without the tenant.
func (v *visit) trail(r *records.Resource) ([]records.Resource, error) {
	above, err := v.ancestry(r.Parent)
	slices.Reverse(above)
	return slices.DeleteFunc(above, func(r records.Resource) bool { return r.Type == schema.Tenant }), err
}

type resourceListPage struct {
	rows[resourceRow]
	Owner, Parent *picker
	Bar           *bulkBar
}

type resourceRow struct {
	records.Resource
	Owner, LiesIn string
	// Changeable is true if the viewer may move it, delete it and give it an owner.
	Changeable bool
}

// resourceList searches all that the person may view, wherever it lies.
func resourceList(v *visit) error {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	page := resourceListPage{Owner: v.memberPicker("owner", "Owner").orNone("Anyone"), Parent: v.objectPicker("in", "Directly in").orNone("Anything")}
	page.Owner.filter, page.Parent.filter = true, true
	owner, unclearOwner := page.Owner.read()
	parent, unclearParent := page.Parent.read()
	if err := cmp.Or(unclearOwner, unclearParent); err != nil {
		return v.showUnclear(err, "resource_list", page)
	}
	t := v.table("after", records.ByName)
	list, err := v.questions.Objects.List(v.ctx, v.caller, questions.ObjectFilter{Search: v.search(), Type: v.Query("type"), OwnerID: owner, Parent: parseRef(parent)}, t.page())
	if err != nil {
		return err
	}
	var mentioned, resources []records.Ref
	for _, r := range list.Items {
		if mentioned = append(mentioned, r.Parent, records.UserRef(r.OwnerID)); r.Type != schema.Environment {
			resources = append(resources, r.Ref)
		}
	}
	names, unnamed := v.names(mentioned...)
	abilities, err := v.questions.Self.Abilities(v.ctx, v.caller, resources...)
	if err := cmp.Or(unnamed, err); err != nil {
		return err
	}
	page.rows = rowsAs(t, list, func(r records.Resource) resourceRow {
		return resourceRow{r, names.Of(records.UserRef(r.OwnerID)), names.Of(r.Parent), abilities[r.Ref].Delete}
	})
	some := slices.ContainsFunc(page.Items, func(r resourceRow) bool { return r.Changeable })
	page.Bar = v.bar("resources", bulkButton{"move", "Move", some}, bulkButton{"owner", "Change owner", some}, bulkButton{"delete", "Delete", some})
	return v.render("resource_list", page)
}

// showUnclear shows a page without its results, if the error is that a picker of its filter could not be read.
func (v *visit) showUnclear(err error, page string, data any) error {
	if _, unclear := errors.AsType[*errUnclear](err); !unclear {
		return err
	}
	v.Problem, v.Unclear = v.refuse(err), true
	return v.render(page, data)
}
