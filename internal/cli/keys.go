package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/server"
)

type serviceKey struct {
	ID         string                 `json:"id"`
	Name       string                 `json:"name"`
	Kind       request.CredentialKind `json:"kind"`
	CreatedAt  time.Time              `json:"created_at"`
	LastUsedAt *time.Time             `json:"last_used_at,omitempty"`
	Token      string                 `json:"token,omitempty"`
}

func serviceKeyOf(c credentials.Credential) serviceKey {
	return serviceKey{c.ID, c.Name, c.Kind, c.CreatedAt.UTC(), c.LastUsedAt, c.Token}
}

var createKeyOperation = server.Define("keys.create", serviceKeysOf, func(ctx context.Context, job server.Job[credentials.ServiceKeys], in serviceKey) (serviceKey, error) {
	key, err := job.Part.Create(ctx, in.Name, in.Kind)
	if err != nil {
		return serviceKey{}, err
	}
	return serviceKeyOf(*key), nil
})

var listKeysOperation = server.Define("keys.list", serviceKeysOf, func(ctx context.Context, job server.Job[credentials.ServiceKeys], _ struct{}) ([]serviceKey, error) {
	stored, err := job.Part.List(ctx)
	return lists.Map(stored, serviceKeyOf), err
})

var revokeKeyOperation = server.Define("keys.revoke", serviceKeysOf, func(ctx context.Context, job server.Job[credentials.ServiceKeys], in serviceKey) (records.Ref, error) {
	return records.Ref{Type: "service_key", ID: in.ID}, job.Part.Revoke(ctx, in.ID)
})

func keysCommand() *cobra.Command {
	return group("keys", "Manage the service keys that your backend calls Ambit with", createKeyCommand(), listKeysCommand(), revokeKeyCommand())
}

func createKeyCommand() *cobra.Command {
	var in serviceKey
	cmd := &cobra.Command{
		Use:     "create [NAME]",
		Short:   "Make a service key, and print it once",
		Example: "  KEY=$(ambit keys create gateway --kind check)",
		Args:    arguments(0, 1),
	}
	cmd.Flags().StringVar((*string)(&in.Kind), "kind", string(request.AdminKey), "`kind` of key: admin may do everything, check may only check and look up")
	return operate(cmd, createKeyOperation, func(args []string) (serviceKey, error) {
		if in.Kind != request.AdminKey && in.Kind != request.CheckKey {
			return in, fmt.Errorf("--kind is admin or check, not %q", in.Kind)
		}
		in.Name = argument(args, "unnamed")
		return in, nil
	}, func(p *page, key serviceKey) {
		cmd.PrintErrf("Made the %s key %s. It is shown only once:\n", key.Kind, key.ID)
		p.row(key.Token)
	})
}

func listKeysCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "List the service keys, other than AMBIT_SERVICE_KEY", Args: arguments(0, 0)}
	return operate(cmd, listKeysOperation, noInput, table([]string{"ID", "KIND", "CREATED", "LAST USED", "NAME"}, func(key serviceKey) []string {
		return []string{key.ID, string(key.Kind), moment(&key.CreatedAt), moment(key.LastUsedAt), key.Name}
	}))
}

func revokeKeyCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "revoke ID", Short: "End a service key at once, on every replica", Args: arguments(1, 1)}
	return operate(cmd, revokeKeyOperation, func(args []string) (serviceKey, error) { return serviceKey{ID: args[0]}, nil }, ended("Revoked %s."))
}
