package upkeep

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/modeldiff"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// ApplyOptions qualify ApplyModel.
type ApplyOptions struct {
	DryRun bool
	// Moves gives, for a tenant role of the live model, the role that its holders take instead.
	Moves map[string]string
}

// ApplyModel replaces the live schema with a model's, and says what that changes. A model that drops
// something in use is a Conflict, which comes with the migration that it would have been.
func (p *Part) ApplyModel(ctx context.Context, next *schema.Model, o ApplyOptions) (*Migration, error) {
	state, err := p.store.State(ctx, relations.Platform)
	if err != nil {
		return nil, refusal.Public(err)
	}
	// Without a model, nothing is in use yet.
	live := next
	if current, err := p.store.Model(ctx, p.db, state); err == nil {
		live = current
	} else if !errors.Is(err, consistency.ErrNoModel) {
		return nil, refusal.Public(err)
	}
	if err := checkMoves(live, next, o.Moves); err != nil {
		return nil, err
	}
	r := p.requests.Reader(ctx)
	r.Model = live
	migration, err := planMigration(r, next, o.Moves)
	if err != nil || o.DryRun {
		return migration, refusal.Public(err)
	}

	err = p.passThrough(ctx, live, schema.Stages(live, next), o.Moves)
	p.FollowSchema(ctx)
	migration.Applied = err == nil
	return migration, err
}

// passThrough makes each stage of a migration live in turn. The first changes all that there is to change, and the rest
// clear away caveats.
func (p *Part) passThrough(ctx context.Context, live *schema.Model, stages []*schema.Model, moves map[string]string) (err error) {
	// A migration that was cut short may have left a caveat under the name that this one needs.
	if slices.ContainsFunc(live.Conditions, func(c schema.Condition) bool { return c.Caveat != "" }) {
		err = p.migrate(ctx, func(c overhaul) error { return c.writeSchema(live) })
	}
	if err == nil {
		err = p.replaceModel(ctx, live, stages[0], moves)
	}
	for i := 1; i < len(stages) && err == nil; i++ {
		err = p.migrate(ctx, func(c overhaul) error { return c.writeSchema(stages[i]) })
	}
	return err
}

func (p *Part) replaceModel(ctx context.Context, live, next *schema.Model, moves map[string]string) (err error) {
	// Holders move under a schema that has both roles, so that each has one or the other throughout.
	// If someone is given the old role between the two steps, they are taken again.
	for range request.MaxAttempts {
		if len(moves) > 0 {
			if err := p.migrate(ctx, func(c overhaul) error { return c.moveRoles(live, next, moves) }); err != nil {
				return err
			}
		}
		err = p.migrate(ctx, func(c overhaul) error { return c.replaceSchema(live, next, len(moves) > 0) })
		if len(moves) == 0 || !refusal.Is(err, refusal.KindConflict) {
			break
		}
	}
	return err
}

// migrate runs one step of a migration, in the operator's name.
func (p *Part) migrate(ctx context.Context, step func(overhaul) error) error {
	return refusal.Public(p.applyOverhaul(ctx, relations.Platform, func(c overhaul) error {
		c.ActAsOperator()
		return step(c)
	}))
}

func checkMoves(live, next *schema.Model, moves map[string]string) error {
	for from, to := range moves {
		switch {
		case live.Role(from) == nil:
			return input.Unknown("--move", "role of the live model", from, records.RoleNames(live.Roles))
		case next.Role(to) == nil:
			return input.Unknown("--move", "role of the new model", to, records.RoleNames(next.Roles))
		case moves[to] != "":
			return refusal.Invalid("--move", "moves people to %s and also away from it: do that in two migrations", to)
		case next.SingleOwner && to == next.Roles[0].Name && from != live.Roles[0].Name:
			return refusal.Invalid("--move", "would give tenants more than one %s", to)
		}
	}
	return nil
}

// withRoles returns the next model with some roles of the live one kept.
func withRoles(live, next *schema.Model, kept []string) *schema.Model {
	both := *next
	both.Roles, both.SupportRoles = slices.Clone(next.Roles), slices.Clone(next.SupportRoles)
	for _, name := range kept {
		if next.Role(name) == nil {
			role := *live.Role(name)
			role.Permissions = slices.DeleteFunc(slices.Clone(role.Permissions), func(p string) bool { return next.Permission(p) == nil })
			role.If = conditionalsIn(next, role.If)
			both.Roles = append(both.Roles, role)
		}
		if slices.Contains(live.SupportRoles, name) && !slices.Contains(both.SupportRoles, name) {
			both.SupportRoles = append(both.SupportRoles, name)
		}
	}
	return &both
}

// conditionalsIn returns as much of a role's "if" as a model has too: the permissions on which the same condition bears there.
func conditionalsIn(m *schema.Model, all []schema.Conditional) (kept []schema.Conditional) {
	for _, under := range all {
		condition := m.Condition(under.Condition)
		under.Permissions = slices.DeleteFunc(slices.Clone(under.Permissions), func(p string) bool { return condition == nil || !m.BearsOn(condition, p) })
		if len(under.Permissions) > 0 {
			kept = append(kept, under)
		}
	}
	return kept
}

func (c overhaul) moveRoles(live, next *schema.Model, moves map[string]string) error {
	c.Model = live
	if err := refuseUnsoundRoles(c.Reader, next, moves); err != nil {
		return err
	}
	from := slices.Sorted(maps.Keys(moves))
	if err := c.writeSchema(withRoles(live, next, from)); err != nil {
		return err
	}
	for _, old := range from {
		tenants, err := c.Column(`SELECT tenant_id FROM members WHERE role = ? AND NOT custom_role UNION
			SELECT tenant_id FROM invitations WHERE role = ? AND NOT custom_role UNION
			SELECT tenant_id FROM groups WHERE role = ? AND NOT custom_role UNION
			SELECT tenant_id FROM support_grants WHERE role = ?`, old, old, old, old)
		if err != nil {
			return err
		}
		for _, tenant := range tenants {
			if err := c.moveRole(tenant, old, moves[old], slices.Contains(next.SupportRoles, moves[old])); err != nil {
				return err
			}
		}
		if err := c.Exec("UPDATE sso_connections SET join_role = ? WHERE join_role = ?", moves[old], old); err != nil {
			return err
		}
	}
	return access.EndSupportGrantsUnless(c.Change, func(g records.SupportGrant) bool { return moves[g.Role] == "" })
}

func (c overhaul) moveRole(tenant, from, to string, supportToo bool) (err error) {
	var touched records.Selection
	touched.Users, err = c.Column(`SELECT user_id FROM members WHERE tenant_id = ? AND role = ? AND NOT custom_role UNION
		SELECT user_id FROM support_grants WHERE tenant_id = ? AND role = ?`, tenant, from, tenant, from)
	if err != nil {
		return err
	}
	if touched.Invitations, err = c.Column("SELECT id FROM invitations WHERE tenant_id = ? AND role = ? AND NOT custom_role", tenant, from); err != nil {
		return err
	}
	if touched.Groups, err = c.Column("SELECT id FROM groups WHERE tenant_id = ? AND role = ? AND NOT custom_role", tenant, from); err != nil {
		return err
	}
	c.RecordIn(tenant, request.Event{Type: events.RoleMoved, Target: records.Ref{Type: "role", ID: from}, Before: events.RoleName{Role: from}, After: events.RoleName{Role: to}})
	updates := []string{
		"UPDATE members SET role = ? WHERE tenant_id = ? AND role = ? AND NOT custom_role",
		"UPDATE invitations SET role = ? WHERE tenant_id = ? AND role = ? AND NOT custom_role",
		"UPDATE groups SET role = ? WHERE tenant_id = ? AND role = ? AND NOT custom_role",
	}
	if supportToo {
		updates = append(updates, "UPDATE support_grants SET role = ? WHERE tenant_id = ? AND role = ?")
	}
	return c.AlterIn([]string{tenant}, touched, func() error { return c.ExecAll(updates, to, tenant, from) })
}

// replaceSchema writes the next model's schema, now that nothing can come into use meanwhile.
func (c overhaul) replaceSchema(live, next *schema.Model, moved bool) error {
	c.Model = live
	_, unfit, err := access.SettingsUnder(c.Reader, next)
	if err != nil {
		return err
	}
	if err := refuseInUse(c.Reader, next, modeldiff.Compare(live, next), unfit, nil); err != nil {
		return err
	}
	if !moved { // or else moveRoles has judged who gets which role
		if err := refuseUnsoundRoles(c.Reader, next, nil); err != nil {
			return err
		}
	}
	return c.writeSchema(next)
}

func (c overhaul) writeSchema(model *schema.Model) error {
	if err := c.stores.WriteSchema(model); err != nil {
		return err
	}
	_, err := c.adoptSchema()
	return err
}
