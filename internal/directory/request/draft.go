package request

import (
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// draft has relationships as a joint change has left them so far, which SpiceDB does not have yet. It reads from the
// transaction only those that a question can come to, and SpiceDB's engine answers on them.
type draft struct {
	engine *engine.Engine
	world  engine.World
	// read says which objects' relationships it has, people, groups and custom roles among them.
	read map[records.Ref]bool
	// parents has where each of those resources lies.
	parents map[records.Ref]records.Ref
	// grouped are the people whose groups are all among them. wantedRoles are custom roles that may not be.
	grouped     map[string]bool
	wantedRoles []string
	// decided has the answers that no mutation can have altered since, by their object.
	decided map[records.Ref]map[relations.Question]bool
}

// The types under which a draft notes what is no object of the model. No type of a model has such a name.
const draftUser, draftGroup, draftRole = "(user)", "(group)", "(role)"

// drafting reports whether the view's questions go to a draft.
func (v *View) drafting() bool { return v.joint != nil && v.joint.altered }

// draftFor returns the draft, with all that bears on what the view's person may do on an object.
func (v *View) draftFor(on records.Ref) (*draft, error) {
	d := v.joint.draft
	if d == nil {
		evaluator, err := v.store.Engine(v.Ctx, v.SQL, v.state)
		if err != nil {
			return nil, err
		}
		d = &draft{
			engine: evaluator, world: engine.World{Platform: engine.Empty(relations.Platform), Tenant: engine.Empty(v.Tenant), Now: v.Now},
			read: map[records.Ref]bool{}, parents: map[records.Ref]records.Ref{}, grouped: map[string]bool{},
			decided: map[records.Ref]map[relations.Question]bool{},
		}
		if err := d.load(v, records.Selection{Tenant: true}); err != nil {
			return nil, err
		}
		v.joint.draft = d
	}
	if err := d.loadPerson(v, v.Who.User); err != nil {
		return nil, err
	}
	return d, d.loadLineage(v, on)
}

func (d *draft) loadPerson(v *View, user string) error {
	if user != "" && !d.grouped[user] {
		belongings, err := v.Belongings(user)
		if err != nil {
			return err
		}
		wanted := records.Selection{Users: d.unread(draftUser, user), Groups: d.unread(draftGroup, records.GroupIDs(belongings[user])...)}
		if err := d.load(v, wanted); err != nil {
			return err
		}
		staff, err := records.LoadFacts(v.Ctx, v.SQL, relations.Platform, records.Selection{Users: wanted.Users})
		if err != nil {
			return err
		}
		if d.world.Platform, err = d.world.Platform.With(updatesBetween(nil, staff.Tuples())); err != nil {
			return err
		}
		d.grouped[user] = true
	}
	roles := d.unread(draftRole, d.wantedRoles...)
	if d.wantedRoles = nil; len(roles) == 0 {
		return nil
	}
	return d.load(v, records.Selection{Roles: roles})
}

// loadLineage reads an object, and those that it lies in.
func (d *draft) loadLineage(v *View, ref records.Ref) (err error) {
	for ; ref.Type != "" && ref.Type != schema.Tenant && err == nil; ref = d.parents[ref] {
		switch {
		case d.read[ref]:
		case ref.Type == schema.Environment:
			err = d.load(v, records.Selection{Environments: d.unread(ref.Type, ref.ID)})
		default:
			d.read[ref], err = true, d.load(v, records.Selection{Resources: []string{ref.Key()}})
		}
	}
	return err
}

// unread returns those of some IDs that the draft has not read, and takes them to be read from now on.
func (d *draft) unread(kind string, ids ...string) (unread []string) {
	for _, id := range ids {
		if ref := (records.Ref{Type: kind, ID: id}); !d.read[ref] {
			d.read[ref], unread = true, append(unread, id)
		}
	}
	return unread
}

func (d *draft) load(v *View, wanted records.Selection) error {
	facts, err := records.LoadFacts(v.Ctx, v.SQL, v.Tenant, wanted)
	if err != nil {
		return err
	}
	return d.take(nil, facts)
}

// follow keeps the draft current through a mutation.
func (d *draft) follow(touched records.Selection, before, after *records.Facts) error {
	if touched.Everything || len(touched.Users)+len(touched.Groups)+len(touched.WholeGroups)+len(touched.GroupsOf) > 0 {
		clear(d.grouped)
	}
	for ref := range before.Resources {
		delete(d.parents, ref)
	}
	for ref := range after.Resources {
		delete(d.decided, ref)
	}
	// Resources that are new alter no answer about any other.
	if len(before.Resources) > 0 || !touched.HasOnlyResources() {
		clear(d.decided)
	}
	return d.take(before.Tuples(), after)
}

// take puts the relationships of some facts in place of others.
func (d *draft) take(gone relations.Set, facts *records.Facts) (err error) {
	for ref, at := range facts.Resources {
		d.read[ref], d.parents[ref] = true, at.Parent
	}
	for _, m := range facts.Members {
		d.wantRoleOf(m.Assignment)
	}
	for _, g := range facts.Groups {
		d.wantRoleOf(*g)
	}
	d.world.Tenant, err = d.world.Tenant.With(updatesBetween(gone, facts.Tuples()))
	return err
}

func (d *draft) wantRoleOf(a records.Assignment) {
	if a.Custom {
		d.wantedRoles = append(d.wantedRoles, a.Role)
	}
}

// updatesBetween deletes all of one set, and then writes all of another.
func updatesBetween(gone, kept relations.Set) []relations.Update {
	updates := make([]relations.Update, 0, len(gone)+len(kept))
	for t := range gone {
		updates = append(updates, relations.Update{Tuple: t, Delete: true})
	}
	for t, expires := range kept {
		updates = append(updates, relations.Update{Tuple: t, Expires: expires})
	}
	return updates
}

// check has SpiceDB answer a question about an object, or its engine if the view has a draft.
func (v *View) check(on records.Ref, q relations.Question) (bool, error) {
	if !v.drafting() {
		return v.store.Check(v.Ctx, v.state, q)
	}
	d, err := v.draftFor(on)
	if err != nil || !v.TenantExists() {
		return false, err
	}
	allowed, known := d.decided[on][q]
	if known {
		return allowed, nil
	}
	if d.world.Met, err = d.engine.Met(d.world, q); err != nil {
		return false, err
	}
	if allowed, err = d.engine.Check(v.Ctx, d.world, q); err != nil {
		return false, err
	}
	if d.decided[on] == nil {
		d.decided[on] = map[relations.Question]bool{}
	}
	d.decided[on][q] = allowed
	return allowed, nil
}

// checkAll is check for several questions, all in one state. objectOf gives the object of each.
func (v *View) checkAll(questions []relations.Question, objectOf func(int) records.Ref) (answers []bool, err error) {
	if !v.drafting() {
		return v.store.CheckAll(v.Ctx, v.state, questions)
	}
	answers = make([]bool, len(questions))
	for i := 0; i < len(questions) && err == nil; i++ {
		answers[i], err = v.check(objectOf(i), questions[i])
	}
	return answers, err
}

// outcomes is check for the tenant's conditions.
func (v *View) outcomes(conditions []string, in *relations.Context) (outcomes []relations.Outcome, err error) {
	if !v.drafting() {
		return v.store.Outcomes(v.Ctx, v.state, conditions, in)
	}
	d, err := v.draftFor(v.WholeTenant().Ref)
	outcomes = make([]relations.Outcome, len(conditions))
	for i := 0; i < len(conditions) && err == nil; i++ {
		outcomes[i], err = d.engine.Outcome(d.world, conditions[i], in)
	}
	return outcomes, err
}
