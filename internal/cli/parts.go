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
