// Package access owns the use cases that list and change who has what: tenants, members, groups, roles,
// the settings of conditions, environments, resources, grants, invitations, accounts and support grants. Each use case runs its
// own guard.
//
// The exported functions that take a request.Change are steps for other parts' use cases. They run no
// guard: whoever calls them has passed one.
package access

import (
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// Part holds the package's use cases.
type Part struct {
	Tenants       Tenants
	Users         Users
	Groups        Groups
	Roles         Roles
	Conditions    Conditions
	Environments  Environments
	Resources     Resources
	Grants        Grants
	Invitations   Invitations
	Accounts      Accounts
	SupportGrants SupportGrants
}

// New returns the use cases, which run their requests with a runner.
func New(requests *request.Runner, delivery Delivery) Part {
	return Part{
		Tenants:       Tenants{requests},
		Users:         Users{requests},
		Groups:        Groups{requests},
		Roles:         Roles{requests},
		Conditions:    Conditions{requests},
		Environments:  Environments{requests},
		Resources:     Resources{requests},
		Grants:        Grants{requests},
		Invitations:   Invitations{requests, delivery},
		Accounts:      Accounts{requests},
		SupportGrants: SupportGrants{requests},
	}
}

// FitModel mends, in every tenant, the facts that a new model outdates. It runs in the platform's change
// that takes up the model.
func FitModel(c *request.Change) error {
	if err := giveDefaultPlans(c); err != nil {
		return err
	}
	if err := fitConditionsToModel(c); err != nil {
		return err
	}
	if err := addEveryone(c, records.Where("TRUE")); err != nil {
		return err
	}
	return endUnfitSupportGrants(c)
}
