package console

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/schema"
)

func (v *visit) postedRef() records.Ref {
	return records.Ref{Type: v.posted("type"), ID: v.posted("id")}
}

func share(v *visit) error {
	id, err := v.memberPicker("user", "Person").read()
	deadline, malformed := v.deadline()
	if err = cmp.Or(err, malformed); err == nil {
		_, err = v.access.Resources.SetMember(v.ctx, v.caller, v.queriedRef(), id, access.ResourceRole{Role: v.posted("role"), ExpiresAt: deadline})
	}
	return v.done(err, v.Here(), "The role is given.")
}

func shareWithGroup(v *visit) error {
	id, err := v.groupPicker("group", "Group").read()
	deadline, malformed := v.deadline()
	if err = cmp.Or(err, malformed); err == nil {
		_, err = v.access.Resources.SetGroup(v.ctx, v.caller, v.queriedRef(), id, access.ResourceRole{Role: v.posted("role"), ExpiresAt: deadline})
	}
	return v.done(err, v.Here(), "The role is given.")
}

func unshare(v *visit) error {
	if group := v.posted("group"); group != "" {
		return v.done(v.access.Resources.RemoveGroup(v.ctx, v.caller, v.postedRef(), group), v.Here(), "The role is revoked.")
	}
	return v.done(v.access.Resources.RemoveMember(v.ctx, v.caller, v.postedRef(), v.posted("user")), v.Here(), "The role is revoked.")
}

func changeOwner(v *visit) error {
	owner, err := v.ownerPicker().read()
	if err != nil {
		return err
	}
	r, err := v.access.Resources.Update(v.ctx, v.caller, v.postedRef(), access.ResourceChange{OwnerID: &owner})
	if err != nil {
		return err
	}
	if owner == "" {
		return v.done(nil, v.Here(), r.Name+" has no owner now.")
	}
	return v.done(nil, v.Here(), "The owner of "+r.Name+" is saved.")
}

func (v *visit) ownerPicker() *picker { return v.memberPicker("owner", "Owner").orNone("Nobody") }

func (v *visit) parentPicker(t *schema.ResourceType) *picker {
	return v.objectPicker("parent", "Move into", t.Parents...)
}

func renameObject(v *visit) error {
	ref, name := v.queriedRef(), new(v.Field("name"))
	if ref.Type == schema.Environment {
		return v.done(outcome(v.access.Environments.Update(v.ctx, v.caller, ref.ID, name)), v.Here(), "The name is saved.")
	}
	return v.done(outcome(v.access.Resources.Update(v.ctx, v.caller, ref, access.ResourceChange{Name: name})), v.Here(), "The name is saved.")
}

const movingMeans = "Everything inside moves along. Access that came from the old place ends, and access from the new place begins."

// MovingMeans is for the form.
func (*objectPage) MovingMeans() string { return movingMeans }

func move(v *visit) error {
	t := v.Model.Type(v.Query("type"))
	if t == nil {
		return errBadForm
	}
	parent, err := v.parentPicker(t).read()
	if err != nil {
		return err
	}
	r, err := v.access.Resources.Update(v.ctx, v.caller, v.queriedRef(), access.ResourceChange{Parent: new(parseRef(parent))})
	if err != nil {
		return err
	}
	return v.done(nil, v.Here(), r.Name+" is moved.")
}

func deleteObject(v *visit) error {
	r, err := v.object(v.queriedRef())
	switch {
	case err != nil:
		return err
	case r.Type == schema.Environment && !v.confirmed():
		return v.ask("Delete "+r.Name+"?", "It is taken out of everyone’s scope. An environment must be empty to be deleted.", "Delete")
	case r.Type == schema.Environment:
		err = v.access.Environments.Delete(v.ctx, v.caller, r.ID)
	case !v.confirmed():
		return v.ask("Delete "+r.Name+"?", "Everything in it is deleted too, with all grants and roles on them. This cannot be undone.", "Delete")
	default:
		err = v.access.Resources.Delete(v.ctx, v.caller, r.Ref)
	}
	return v.done(err, v.URL("/resources"), r.Name+" is deleted.")
}
