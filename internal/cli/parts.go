package cli

import (
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/imports"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
)

// Each of these picks the one part of the directory that an operation works with.

func upkeepOf(d *directory.Directory) *upkeep.Part { return d.Upkeep }

func signInOf(d *directory.Directory) *signin.Part { return d.SignIn }

func serviceKeysOf(d *directory.Directory) credentials.ServiceKeys { return d.Credentials.ServiceKeys }

func checksOf(d *directory.Directory) questions.Checks { return d.Questions.Checks }

func conditionsOf(d *directory.Directory) access.Conditions { return d.Access.Conditions }

func importsOf(d *directory.Directory) *imports.Part { return d.Imports }

func modelsOf(d *directory.Directory) questions.Models { return d.Questions.Models }

func tenantsOf(d *directory.Directory) access.Tenants { return d.Access.Tenants }

func usersOf(d *directory.Directory) access.Users { return d.Access.Users }

func invitationsOf(d *directory.Directory) access.Invitations { return d.Access.Invitations }

// mailedInvitationsOf puts invitations in the mail queue even in a process that sends no mail. A server that does takes them from there.
func mailedInvitationsOf(d *directory.Directory) access.Invitations {
	return access.New(d.Requests, access.Delivery{Mailed: true}).Invitations
}

func rolesOf(d *directory.Directory) access.Roles { return d.Access.Roles }

func groupsOf(d *directory.Directory) access.Groups { return d.Access.Groups }

func environmentsOf(d *directory.Directory) access.Environments { return d.Access.Environments }

func resourcesOf(d *directory.Directory) access.Resources { return d.Access.Resources }

func grantsOf(d *directory.Directory) access.Grants { return d.Access.Grants }
