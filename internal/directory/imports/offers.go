package imports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
)

// offerCells are the cells of a row that speak of access.
type offerCells struct{ role, scope, environments, groups string }

// offer is what such cells come to.
type offer struct {
	records.Assignment
	groups []listedGroup
	cells  offerCells
	// listed counts the environments in the cells, repeats included.
	listed int
	// faults say why the cells are invalid. refused says why the caller may not hand out the role.
	faults  []error
	refused error
}

// offers reads the access in the rows of one file. Rows that say the same share one answer.
type offers struct {
	*authority.Authority
	roles []string
	// environments are those that the caller may hand out. groups is nil until a row names one.
	environments, groups *names
	joinable             map[listedGroup]error
	seen                 map[offerCells]*offer
}

func offersOf(v *request.View) (*offers, error) {
	a, err := authority.Of(v)
	if err != nil {
		return nil, err
	}
	o := &offers{Authority: a, environments: newNames(), joinable: map[listedGroup]error{}, seen: map[offerCells]*offer{}}
	roles, err := v.Roles()
	if err != nil {
		return nil, err
	}
	o.roles = lists.Map(roles, func(r records.Role) string { return r.Name })
	environments, err := records.Environments.All(v.Reader, records.Where("tenant_id = ?", v.Tenant))
	for _, e := range environments {
		if a.HasEnvironment(e.ID) {
			o.environments.add(e.ID, e.Name)
		}
	}
	return o, err
}

func (o *offers) read(cells offerCells) *offer {
	if known := o.seen[cells]; known != nil {
		return known
	}
	result := &offer{cells: cells}
	o.seen[cells] = result

	role, roleFault := spelt("role", cells.role, o.roles)
	if roleFault == nil && role != "" && !slices.Contains(o.roles, role) {
		roleFault = input.Unknown("role", "role", role, o.roles)
	}
	scope, _ := spelt("access_scope", cells.scope, []string{string(records.ScopeAll), string(records.ScopeScoped)})
	scopeFault := input.Choice("access_scope", records.Scope(scope), records.ScopeAll, records.ScopeScoped)
	environments, environmentFault := o.environmentsIn(cells.environments)
	var groupFault error
	result.groups, groupFault = o.groupsIn(cells.groups)
	result.listed = len(environments)
	if result.faults = []error{roleFault, scopeFault, environmentFault, groupFault}; cmp.Or(result.faults...) != nil {
		return result
	}
	// To list environments and get all of them would be a nasty surprise.
	if scope == "" && len(environments) > 0 {
		scope = string(records.ScopeScoped)
	}
	var err error
	result.Assignment, err = o.ResolveAccess(records.Access{Role: role, Scope: records.Scope(scope), EnvironmentIDs: environments})
	if result.faults = []error{inColumn("role", err)}; err == nil {
		result.refused = inColumn("role", cmp.Or(o.CoverOffer(result.Assignment, nil), authority.RefuseSecondOwner(o.View, result.Assignment)))
	}
	return result
}

// environmentsIn reads a cell that names one environment, or lists several.
func (o *offers) environmentsIn(cell string) (ids []string, err error) {
	for _, name := range o.environments.split(cell) {
		switch id, err := o.environments.find("environments", name); {
		case err != nil:
			return nil, err
		case id != "":
			ids = append(ids, id)
		case !o.HasEveryEnvironment():
			return nil, inColumn("environments", authority.ErrLacksEnvironment)
		default:
			return nil, input.Unknown("environments", "environment", name, nil)
		}
	}
	return ids, nil
}

// compare refuses a row that says something else than a member has. An empty cell says nothing.
func (o *offer) compare(member *records.User) error {
	const differs = "differs from that of the member with this address, %q"
	switch environments := records.EnvironmentIDs(member.Environments); {
	case o.cells.role != "" && o.Role != member.Role:
		return contradicts("role", differs, member.Role)
	case (o.cells.scope != "" || o.Scoped) && records.ScopeOf(o.Scoped) != member.Scope:
		return contradicts("access_scope", differs, member.Scope)
	case len(o.Environments) > 0 && !slices.Equal(o.Environments, environments):
		return contradicts("environments", differs, strings.Join(environments, ", "))
	}
	return nil
}
