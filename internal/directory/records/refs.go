package records

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Ref names an object of a tenant: the tenant itself, an environment or a resource. As input, the
// zero value means the tenant.
type Ref struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

func (r Ref) String() string { return fmt.Sprintf("%s %q", r.Type, r.ID) }

// Key is the form in which a Ref is stored. No type's name has a colon.
func (r Ref) Key() string { return r.Type + ":" + r.ID }

// Scan reads the stored form.
func (r *Ref) Scan(stored any) error {
	key, _ := stored.(string)
	var ok bool
	if r.Type, r.ID, ok = strings.Cut(key, ":"); !ok {
		return fmt.Errorf("%v does not name an object", stored)
	}
	return nil
}

// Place is an object, and the environment that it is or lies in.
type Place struct {
	Ref
	Environment string
}

// WholeTenant is the reader's tenant as a place.
func (r Reader) WholeTenant() Place { return Place{Ref: Ref{schema.Tenant, r.Tenant}} }

// EnvironmentPlace is an environment as a place.
func EnvironmentPlace(id string) Place { return Place{Ref{schema.Environment, id}, id} }

// OrTenant fills in a Ref that stands for the tenant.
func (r Reader) OrTenant(ref Ref) Ref {
	if ref.ID == "" && (ref.Type == "" || ref.Type == schema.Tenant) {
		return r.WholeTenant().Ref
	}
	return ref
}

// Object names an object in SpiceDB. Another tenant's ID names nothing here, so it becomes an
// object of this tenant that cannot exist.
func (r Reader) Object(ref Ref) relations.Object {
	object := relations.ObjectOf(r.Tenant, ref.Type, ref.ID)
	if ref.Type == schema.Tenant && ref.ID != r.Tenant {
		object.ID += "|other"
	}
	return object
}

// AskableAt is the place, or else the nearest thing above it where the permission can be asked.
func (r Reader) AskableAt(permission string, at Place) Ref {
	switch {
	case r.Model.Askable(r.Model.Permission(permission), at.Type):
	case at.Environment != "":
		at = EnvironmentPlace(at.Environment)
	default:
		at = r.WholeTenant()
	}
	return at.Ref
}

// AskedObject checks the object of a question, and fills in one that stands for the tenant.
func (r Reader) AskedObject(ref Ref) (Ref, error) {
	ref = r.OrTenant(ref)
	return ref, cmp.Or(r.RequireObjectType("resource.type", ref.Type), input.Required("resource.id", ref.ID, input.MaxID))
}

// RequireObjectType checks the name of a type that questions can be about.
func (r Reader) RequireObjectType(field, name string) error {
	if name == schema.Tenant || name == schema.Environment {
		return nil
	}
	_, err := r.ResourceType(field, name)
	return err
}
