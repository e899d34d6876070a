package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/server"
)

// useCase is an operation that calls one of the directory's use cases as the operator, who may do everything. Its rules and
// its audit events are therefore those of the API.
type useCase[In, Out any] struct {
	server.Operation[call[In], outcome[Out]]
}

// call has no tenant for a use case of the platform.
type call[In any] struct {
	Tenant string
	In     In
}

type outcome[Out any] struct {
	Result Out
	// Pending is set if the change is recorded, but not yet in SpiceDB.
	Pending bool
}

const pendingNote = "SpiceDB has not yet taken the change. A running Ambit sends it as soon as it can."

// defineUseCase is server.Define for a use case. The parameters of do are in the order of a method expression's.
func defineUseCase[Part, In, Out any](name string, part func(*directory.Directory) Part, do func(Part, context.Context, *request.Caller, In) (Out, error)) useCase[In, Out] {
	return useCase[In, Out]{server.Define(name, part, func(ctx context.Context, job server.Job[Part], c call[In]) (outcome[Out], error) {
		operator := request.Operator(c.Tenant)
		result, err := do(job.Part, ctx, operator, c.In)
		return outcome[Out]{result, operator.Pending()}, inFlagsTerms(err)
	})}
}

// defineRemoval is defineUseCase for one that takes away the thing with an ID. Its result names that thing.
func defineRemoval[Part any](name, objectType string, part func(*directory.Directory) Part, remove func(Part, context.Context, *request.Caller, string) error) useCase[string, records.Ref] {
	return defineUseCase(name, part, func(p Part, ctx context.Context, c *request.Caller, id string) (records.Ref, error) {
		return records.Ref{Type: objectType, ID: id}, remove(p, ctx, c, id)
	})
}

// defineList is defineUseCase for one that returns a page. It returns all pages.
func defineList[Part, In, Item any](name string, part func(*directory.Directory) Part, page func(Part, context.Context, *request.Caller, In, paging.Page) (paging.List[Item], error)) useCase[In, []Item] {
	return defineUseCase(name, part, func(p Part, ctx context.Context, c *request.Caller, in In) ([]Item, error) {
		return allPages(func(next paging.Page) (paging.List[Item], error) { return page(p, ctx, c, in, next) })
	})
}

func allPages[Item any](page func(paging.Page) (paging.List[Item], error)) ([]Item, error) {
	all := []Item{}
	for next := (paging.Page{Limit: paging.MaxLimit}); ; {
		list, err := page(next)
		if all, next.Cursor = append(all, list.Items...), list.Next; err != nil || list.Next == "" {
			return all, err
		}
	}
}

// fieldFlags gives, for the API's name of a field, what the commands call it.
var fieldFlags = map[string]string{
	"environment_ids": "--environments", "group_ids": "--groups", "expires_at": "--expires", "access_scope": "The scope",
	"owner.id": "--owner", "owner_id": "--owner", "owner.email": "--owner-email", "owner.name": "--owner-name",
	"parent": "--in", "parent.type": "--in", "parent.id": "--in", "resource_type": "TYPE", "resource_id": "ID", "user_id": "USER",
}

// inFlagsTerms rewords a refusal that blames a field of the API.
func inFlagsTerms(err error) error {
	if e, ok := errors.AsType[*refusal.Error](err); ok && len(e.Details) > 0 {
		field := e.Details[0].Field
		if rest, blamed := strings.CutPrefix(e.Message, field+" "); blamed && fieldFlags[field] != "" {
			if field == "access_scope" {
				rest += " Leave out --environments, and in an update add --all-environments."
			}
			return errors.New(fieldFlags[field] + " " + rest)
		}
	}
	return err
}

// in runs the use case in a tenant, which a flag has named by then.
func (u useCase[In, Out]) in(tenant *string) runner[In, Out] {
	return func(s session, in In) (Out, error) {
		done, err := perform(s, u.Operation, call[In]{*tenant, in}, server.Streams{})
		if done.Pending {
			s.PrintErrln(pendingNote)
		}
		return done.Result, err
	}
}

// onPlatform is operate for a use case that needs no --tenant.
func (u useCase[In, Out]) onPlatform(cmd *cobra.Command, read func(args []string) (In, error), text func(*page, Out)) *cobra.Command {
	keepOnTheCommandLine(cmd)
	return operateBy(cmd, u.in(new(string)), refusingEmpty(read), text)
}

// inTenant is operate for a use case in the tenant of --tenant.
func (u useCase[In, Out]) inTenant(cmd *cobra.Command, read func(args []string) (In, error), text func(*page, Out)) *cobra.Command {
	keepOnTheCommandLine(cmd)
	var tenant string
	tenantFlag(cmd, &tenant)
	return operateBy(cmd, u.in(&tenant), refusingEmpty(read), text)
}

// refusingEmpty keeps a script's unset variable from passing for an ID, which the directory would then make up.
func refusingEmpty[In any](read func(args []string) (In, error)) func([]string) (In, error) {
	return func(args []string) (in In, err error) {
		if slices.Contains(args, "") {
			return in, errors.New("an argument is empty")
		}
		return read(args)
	}
}

// tenantFlag gives a command a --tenant that it cannot do without.
func tenantFlag(cmd *cobra.Command, tenant *string) {
	cmd.Flags().StringVar(tenant, "tenant", "", "`ID` of the tenant")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if *tenant == "" {
			return misuse(cmd, errors.New("name the tenant with --tenant or AMBIT_TENANT"))
		}
		return nil
	}
}
