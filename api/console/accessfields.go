package console

import (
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
