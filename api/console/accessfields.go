package console

import (
	"net/http"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
)

// accessFields are the fields that choose a role and a scope.
type accessFields struct {
	*questions.Offer
	Chosen records.Access
	// Optional offers the choice of no role, which a group may have.
	Optional bool
}

// Scopable reports whether there is a scope to choose.
func (f accessFields) Scopable() bool {
	return f.Chosen.Scope == records.ScopeScoped ||
		len(f.Environments) > 0 && slices.ContainsFunc(f.Roles, func(r records.Role) bool { return r.Scopable })
}

// Has reports whether an environment is chosen.
func (f accessFields) Has(environment string) bool {
	return slices.Contains(f.Chosen.EnvironmentIDs, environment)
}

func (v *visit) postedAccess() records.Access {
	a := records.Access{Role: v.posted("role"), Scope: records.ScopeAll}
	if v.Field("scope") == string(records.ScopeScoped) {
		a.Scope, a.EnvironmentIDs = records.ScopeScoped, v.postedAll("environment")
	}
	return a
}

// firstChoice is the access that the form for something new starts with, or that was sent in it.
func (v *visit) firstChoice(form string, offer *questions.Offer, role string) records.Access {
	switch {
	case v.Sent(form):
		return v.postedAccess()
	case offer.Everywhere:
		return records.Access{Role: role, Scope: records.ScopeAll}
	}
	return records.Access{Role: role, Scope: records.ScopeScoped, EnvironmentIDs: records.EnvironmentIDs(offer.Environments)}
}

// chosenAccess is firstChoice for a member or a group that has some access. It adds their environments to the offer,
// since one with no box would be taken away on saving.
func (v *visit) chosenAccess(offer *questions.Offer, held records.Access, environments []records.Environment) records.Access {
	for _, e := range environments {
		if !slices.Contains(records.EnvironmentIDs(offer.Environments), e.ID) {
			offer.Environments = append(offer.Environments, e)
		}
	}
	if v.Sent("access") {
		return v.postedAccess()
	}
	return held
}

var errNoEnvironment = &pageError{http.StatusUnprocessableEntity, "Tick at least one environment, or choose all of them."}

// inNoEnvironment reports whether a form chose some environments, and then named none.
func inNoEnvironment(a records.Access) bool {
	return a.Role != "" && a.Scope == records.ScopeScoped && len(a.EnvironmentIDs) == 0
}

func (v *visit) isOwnerRole(name string) bool { return name == v.Model.Roles[0].Name }

func (v *visit) withoutOwner(roles []records.Role) []records.Role {
	return slices.DeleteFunc(slices.Clone(roles), func(r records.Role) bool { return v.isOwnerRole(r.Name) })
}

// askAboutOwner is for a form that would give someone the role that owns the tenant.
func (v *visit) askAboutOwner(name string) error {
	role := words(v.Model.Roles[0].Name)
	return v.ask("Give "+name+" the role "+role+"?", "They will own "+v.Me.Tenant.Name+", and be able to change or remove anyone in it, you included.", "Make them "+role)
}
