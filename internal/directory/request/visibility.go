package request

import (
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// SeesEverywhere reports whether the caller has a permission on everything in the tenant. What holds
// on the tenant holds below it, except in the environments that a scoped member lacks.
func (v *View) SeesEverywhere(permission string) (bool, error) {
	if everywhere, err := v.may(withSupport, permission, v.WholeTenant()); err != nil || !everywhere || !v.Who.ActsAsMember() {
		return everywhere, err
	}
	scoped, err := v.Exists("FROM members WHERE tenant_id = ? AND user_id = ? AND scoped", v.Tenant, v.Who.User)
	if err != nil || !scoped || !v.Who.ActsAsStaff() {
		return !scoped, err
	}
	staff := []relations.Object{relations.UserOf(v.Who.User, relations.AsPlatform), relations.UserOf(v.Who.User, relations.AsSupport)}
	return v.DecideAny(v.Object(v.WholeTenant().Ref), zedname.Permission(permission), staff)
}

// KeepVisible narrows a filter on a table to the rows where the caller passes a guard. The columns
// give each row's key, ref and environment.
func (v *View) KeepVisible(f *records.Filter, guard, from, key, placeColumns string) error {
	if guard == "" || guard == schema.AnyMember {
		return v.Require(guard, v.WholeTenant())
	}
	if all, err := v.SeesEverywhere(guard); err != nil || all {
		return err
	}
	type row struct {
		key string
		records.Place
	}
	rows, err := sqldb.All(v.Ctx, v.SQL, func(r *row) []any { return []any{&r.key, &r.Ref, &r.Environment} },
		"SELECT "+key+", "+placeColumns+" FROM "+from+f.String(), f.Args...)
	if err != nil {
		return err
	}
	self, permission := v.OwnSubject(), v.Model.Permission(guard)
	allowed, err := v.AnswerAll(lists.Map(rows, func(r row) Question { return Question{self, permission, v.AskableAt(guard, r.Place)} }))
	f.And(key+" IN list(?)", sqldb.List(lists.Map(lists.Keep(rows, allowed), func(r row) string { return r.key })))
	return err
}

// KeepVisibleEnvironments is KeepVisible for the table of environments.
func (v *View) KeepVisibleEnvironments(f *records.Filter, guard string) error {
	return v.KeepVisible(f, guard, "environments", "id", "'environment:' || id, id")
}
