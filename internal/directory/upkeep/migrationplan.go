package upkeep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/modeldiff"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Migration is what a new model changes.
type Migration struct {
	Diff modeldiff.Diff `json:"diff"`
	// Effects are Diff.Access with head counts. A role that is moved appears under Moves instead.
	Effects []Effect `json:"effects"`
	Moves   []Move   `json:"moves"`
	// DroppedSettings counts, for each condition, the tenants that lose a value of their own because its setting is removed.
	DroppedSettings map[string]int `json:"dropped_settings,omitempty"`
	// People counts everyone whom an effect or a move touches, each once.
	People  int  `json:"people"`
	Applied bool `json:"applied"`
}

// Effect is what the people who hold something gain and lose.
type Effect struct {
	modeldiff.Change
	People int `json:"people"`
}

// Move is an Effect on the holders of a role, who take another.
type Move struct {
	Effect
	To string `json:"to"`
}

// planMigration compares the reader's model with the next.
func planMigration(r records.Reader, next *schema.Model, moves map[string]string) (*Migration, error) {
	m := &Migration{Diff: modeldiff.Compare(r.Model, next), Effects: []Effect{}, Moves: []Move{}}
	touched := map[string]bool{}
	measure := func(change modeldiff.Change) (Effect, error) {
		people, err := holders(r, change.Holder)
		for _, id := range people {
			touched[id] = true
		}
		return Effect{change, len(people)}, err
	}
	for _, change := range m.Diff.Access {
		if change.Kind == modeldiff.TenantRole && moves[change.Name] != "" {
			continue
		}
		effect, err := measure(change)
		if err != nil {
			return nil, err
		}
		m.Effects = append(m.Effects, effect)
	}
	for _, from := range slices.Sorted(maps.Keys(moves)) {
		had, gets := modeldiff.Held(r.Model, r.Model.Role(from).Rights()), modeldiff.Held(next, next.Role(moves[from]).Rights())
		effect, err := measure(modeldiff.Change{
			Holder: modeldiff.Holder{Kind: modeldiff.TenantRole, Name: from}, Gained: lists.Without(gets, had), Lost: lists.Without(had, gets),
		})
		if err != nil {
			return nil, err
		}
		m.Moves = append(m.Moves, Move{effect, moves[from]})
	}
	dropped, unfit, err := access.SettingsUnder(r, next)
	m.People, m.DroppedSettings = len(touched), dropped
	return m, cmp.Or(err, refuseInUse(r, next, m.Diff, unfit, moves), refuseUnsoundRoles(r, next, moves))
}

// anyOfType matches the refs of one type in any tenant; it takes the arguments from typeRange.
const anyOfType = "ref > ? AND ref < ?"

func typeRange(resourceType string, more ...any) []any {
	return append([]any{resourceType + ":", resourceType + ";"}, more...)
}

// holders returns the people, across all tenants, who hold something in person or through a group.
func holders(r records.Reader, h modeldiff.Holder) ([]string, error) {
	switch h.Kind {
	case modeldiff.TenantRole:
		return r.Column(withMembersOf("SELECT tenant_id, id FROM groups WHERE role = ? AND NOT custom_role")+
			"SELECT user_id FROM members WHERE role = ? AND NOT custom_role UNION SELECT user_id FROM support_grants WHERE role = ?", h.Name, h.Name, h.Name)
	case modeldiff.PlatformRole:
		return r.Column("SELECT id FROM accounts WHERE platform_role = ?", h.Name)
	case modeldiff.Plan:
		return r.Column("SELECT DISTINCT m.user_id FROM tenants t JOIN members m ON m.tenant_id = t.id WHERE t.plan = ?", h.Name)
	case modeldiff.ResourceRole:
		const holding = " WHERE " + anyOfType + " AND role = ?"
		return r.Column(withMembersOf("SELECT tenant_id, group_id FROM group_resource_roles"+holding)+"SELECT user_id FROM resource_roles"+holding,
			slices.Repeat(typeRange(h.Type, h.Name), 2)...)
	case modeldiff.Owner:
		return r.Column("SELECT DISTINCT owner_id FROM resources WHERE "+anyOfType+" AND owner_id <> ''", typeRange(h.Type)...)
	}
	return nil, nil // what may be granted changes nobody's access
}

// withMembersOf begins a query for people with those who are in some groups at any depth. Its argument selects the
// groups, by tenant and ID.
func withMembersOf(groups string) string {
	return "WITH RECURSIVE holding (tenant_id, id) AS (" + groups + ` UNION
			SELECT s.tenant_id, s.child_id FROM holding h JOIN subgroups s ON s.tenant_id = h.tenant_id AND s.group_id = h.id)
		SELECT m.user_id FROM holding h JOIN group_members m ON m.tenant_id = h.tenant_id AND m.group_id = h.id UNION
		SELECT user_id FROM holding h JOIN members m ON m.tenant_id = h.tenant_id WHERE h.id = '` + records.Everyone + "' AND " + records.StatusColumn + " = 'active' UNION "
}

// refuseInUse names, with their counts, all the things that the next model drops and the directory
// still holds. unfit is as access.SettingsUnder returns it.
func refuseInUse(r records.Reader, next *schema.Model, diff modeldiff.Diff, unfit map[string]int, moves map[string]string) (err error) {
	var problems []string
	count := func(what, unit, from string, args ...any) {
		if err != nil {
			return
		}
		var n int
		if n, err = sqldb.Value[int](r.Ctx, r.SQL, "SELECT COUNT(*) FROM "+from, args...); n > 0 {
			problems = append(problems, fmt.Sprintf("%s (%s: %d)", what, unit, n))
		}
	}
	countListing := func(what, unit, table, permission string) {
		f := records.Where("TRUE").Listing("permissions", permission)
		count(what, unit, table+f.String(), f.Args...)
	}

	for _, role := range diff.Roles.Removed {
		if moves[role] == "" {
			count("the role "+role, "members", "members WHERE role = ? AND NOT custom_role", role)
			count("the role "+role, "groups", "groups WHERE role = ? AND NOT custom_role", role)
			count("the role "+role, "pending invitations", "invitations WHERE role = ? AND NOT custom_role AND status = 'pending'", role)
			count("the role "+role, "connections for single sign-on", "sso_connections WHERE join_role = ?", role)
		}
	}
	hint := ""
	if len(problems) > 0 {
		hint = " Give a role's holders another with --move OLD=NEW."
	}
	for _, role := range diff.SupportRoles.Removed {
		if moves[role] == "" {
			count("the support role "+role, "support grants", "support_grants WHERE role = ?", role)
		}
	}
	for _, role := range diff.Roles.Added {
		count("the name of the new role "+role, "custom roles", "custom_roles WHERE lower(name) = ?", role)
	}
	if r.Model.Groups && !next.Groups {
		count("the use of groups", "groups", "groups WHERE id <> ?", records.Everyone)
		count("the use of groups", "resource roles of everyone", "group_resource_roles WHERE group_id = ?", records.Everyone)
		count("the use of groups", "grants of everyone", "group_grants WHERE group_id = ?", records.Everyone)
	}
	for _, plan := range diff.Plans.Removed {
		count("the plan "+plan, "tenants", "tenants WHERE plan = ?", plan)
	}
	for _, role := range diff.PlatformRoles.Removed {
		count("the platform role "+role, "accounts", "accounts WHERE platform_role = ?", role)
	}
	for _, permission := range diff.Permissions.Removed {
		countListing("the permission "+permission, "custom roles", "custom_roles", permission)
	}
	for _, t := range r.Model.Types {
		kept := next.Type(t.Name)
		if kept == nil {
			count("the type "+t.Name, "resources", "resources WHERE "+anyOfType, typeRange(t.Name)...)
			continue
		}
		for _, role := range lists.Without(records.RoleNames(t.Roles), records.RoleNames(kept.Roles)) {
			count("the "+t.Name+" role "+role, "holders", "resource_roles WHERE "+anyOfType+" AND role = ?", typeRange(t.Name, role)...)
			count("the "+t.Name+" role "+role, "groups", "group_resource_roles WHERE "+anyOfType+" AND role = ?", typeRange(t.Name, role)...)
		}
		for _, permission := range lists.Without(t.Grantable, kept.Grantable) {
			countListing("granting "+permission, "grants", "grants", permission)
			countListing("granting "+permission, "grants of groups", "group_grants", permission)
		}
		for _, parent := range lists.Without(t.Parents, kept.Parents) {
			count(t.Name+" in "+parent, "resources", "resources WHERE "+anyOfType+" AND parent > ? AND parent < ?", typeRange(t.Name, typeRange(parent)...)...)
		}
	}
	for _, condition := range slices.Sorted(maps.Keys(unfit)) {
		problems = append(problems, fmt.Sprintf("the type of, or the room for, a setting of %s (tenants whose own values would not fit: %d)", condition, unfit[condition]))
	}
	if err != nil || len(problems) == 0 {
		return err
	}
	return refusal.New(refusal.KindConflict, "in_use", "The new model takes away what is in use: %s.%s", strings.Join(problems, "; "), hint)
}
