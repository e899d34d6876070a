package cli

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// parseObject reads TYPE:ID.
func parseObject(text string) (records.Ref, error) {
	objectType, id, _ := strings.Cut(text, ":")
	if objectType == "" || id == "" {
		return records.Ref{}, fmt.Errorf("write the object as TYPE:ID, such as agent:sales-bot, not %q", text)
	}
	return records.Ref{Type: objectType, ID: id}, nil
}

// parsePlace is parseObject that also takes the word tenant.
func parsePlace(text string) (records.Ref, error) {
	if text == schema.Tenant {
		return records.Ref{}, nil
	}
	return parseObject(text)
}

// given returns a flag's value, or nil if no setting gave it one.
func given(cmd *cobra.Command, name string) *string {
	if flag := cmd.Flag(name); flag.Changed {
		return new(flag.Value.String())
	}
	return nil
}

// requireChange refuses an update for which none of some flags was given.
func requireChange[Change comparable](change Change, flags string) error {
	if change == *new(Change) {
		return errors.New("say what to change, with " + flags)
	}
	return nil
}

func nameFlag(cmd *cobra.Command, name *string) {
	cmd.Flags().StringVar(name, "name", "", "`name` to show to people")
}

func searchFlag(cmd *cobra.Command, search *string) {
	cmd.Flags().StringVar(search, "search", "", "list only those with this `text` in their ID, name or address")
}

// assignment is what the flags say of a tenant role and its scope.
type assignment struct {
	cmd          *cobra.Command
	role         string
	environments []string
	everywhere   bool
}

// assignmentFlags gives a command --role and --environments.
func assignmentFlags(cmd *cobra.Command) *assignment {
	a := &assignment{cmd: cmd}
	cmd.Flags().StringVar(&a.role, "role", "", "tenant `role` to give")
	cmd.Flags().StringSliceVar(&a.environments, "environments", nil, "`IDs` of the only environments in which the role holds; repeat it, or use commas")
	return a
}

// reassignmentFlags is assignmentFlags for a command that may also lift a limit.
func reassignmentFlags(cmd *cobra.Command) *assignment {
	a := assignmentFlags(cmd)
	cmd.Flags().BoolVar(&a.everywhere, "all-environments", false, "let the role hold in every environment")
	return a
}

// scope is empty if the flags leave it open.
func (a *assignment) scope() (records.Scope, error) {
	switch limited := a.cmd.Flag("environments").Changed; {
	case limited && a.everywhere:
		return "", errors.New("give --environments or --all-environments, not both")
	case limited && len(a.environments) == 0: // A script's unset variable must not pass for every environment.
		return "", errors.New("--environments must name at least one environment")
	case limited:
		return records.ScopeScoped, nil
	case a.everywhere:
		return records.ScopeAll, nil
	}
	return "", nil
}

func (a *assignment) access() (records.Access, error) {
	scope, err := a.scope()
	return records.Access{Role: a.role, Scope: scope, EnvironmentIDs: a.environments}, err
}

func (a *assignment) change() (access.UserChange, error) {
	change := access.UserChange{Role: given(a.cmd, "role")}
	scope, err := a.scope()
	if scope != "" {
		change.Scope = &scope
	}
	if scope == records.ScopeScoped {
		change.EnvironmentIDs = &a.environments
	}
	return change, err
}

// scopeCell writes where a role holds, for a table.
func scopeCell(scope records.Scope, environments []records.Environment) string {
	if scope != records.ScopeScoped {
		return "all"
	}
	return orDash(strings.Join(lists.Map(environments, func(e records.Environment) string { return e.ID }), ","))
}

// describeRole writes a role and where it holds, for a sentence.
func describeRole(role string, scope records.Scope, environments []records.Environment) string {
	switch {
	case role == "":
		return "no role"
	case scope != records.ScopeScoped:
		return "the role " + role
	case len(environments) == 0:
		return "the role " + role + " in no environment"
	}
	return "the role " + role + " in " + strings.ReplaceAll(scopeCell(scope, environments), ",", ", ") + " only"
}

// holderFlag gives a command --group, and returns the reader of its argument HOLDER. IDs are the product's own, so no
// prefix could tell a group's from a person's.
func holderFlag(cmd *cobra.Command) func(id string) records.Holder {
	isGroup := cmd.Flags().Bool("group", false, "take HOLDER as the ID of a group, not of a person")
	return func(id string) records.Holder {
		if *isGroup {
			return records.Holder{Group: id}
		}
		return records.Holder{User: id}
	}
}

func holderKind(h records.Holder) string {
	if h.Group != "" {
		return "group"
	}
	return "user"
}

func describeHolder(h records.Holder) string {
	if h.Group != "" {
		return "The group " + h.Group
	}
	return h.User
}

// deadline is the value of --expires.
type deadline struct{ at **time.Time }

func expiresFlag(cmd *cobra.Command, at **time.Time) {
	cmd.Flags().Var(deadline{at}, "expires", "`time` at which it ends, such as 8h or 30d from now, or 2030-01-31T17:00:00Z")
}

func (d deadline) Set(text string) error {
	at, err := time.Parse(time.RFC3339, text)
	if span := new(retention); span.Set(text) == nil && *span > 0 {
		at, err = time.Now().Add(time.Duration(*span)).Truncate(time.Second), nil
	}
	if err != nil {
		return errors.New("give a whole number of days, hours or seconds, such as 8h or 30d, or a time with its zone, such as 2030-01-31T17:00:00Z")
	}
	*d.at = new(at.UTC())
	return nil
}

func (deadline) String() string { return "" }

func (deadline) Type() string { return "time" }
