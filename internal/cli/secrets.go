package cli

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/server"
)

// secretKeys is the value of --secret-key. It refuses nothing, because the error of a flag quotes its value.
type secretKeys []string

func (k *secretKeys) Set(text string) error {
	// The space is for the lines of a key file.
	keys := strings.Fields(strings.ReplaceAll(text, ",", " "))
	if len(keys) == 0 {
		keys = []string{""} // A script's unset variable must not pass for no key.
	}
	*k = append(*k, keys...)
	return nil
}

func (*secretKeys) String() string { return "" }

func (*secretKeys) Type() string { return "key" }

func (*secretKeys) accumulates() {}

type secretCount struct {
	Secrets int `json:"secrets"`
}

type lostKey struct{ ID string }

var listSecretsOperation = server.Define("secrets.list", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], _ struct{}) ([]upkeep.KeyUse, error) {
	return job.Part.KeyUses(ctx)
})

var encryptSecretsOperation = server.Define("secrets.encrypt", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], _ struct{}) (secretCount, error) {
	if err := job.Part.RequireKey(); err != nil {
		return secretCount{}, err
	}
	encrypted, err := job.Part.EncryptSecrets(ctx)
	return secretCount{encrypted}, err
})

var discardSecretsOperation = server.Define("secrets.discard", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], in lostKey) (secretCount, error) {
	discarded, err := job.Part.DiscardSecrets(ctx, in.ID)
	return secretCount{discarded}, err
})

func secretsCommand() *cobra.Command {
	return group("secrets", "See and change which keys encrypt the stored secrets", listSecretsCommand(), encryptSecretsCommand(), discardSecretsCommand())
}

func listSecretsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "list", Short: "Count the stored secrets by the key that each needs", Args: arguments(0, 0)}
	return operate(cmd, listSecretsOperation, noInput, table([]string{"KEY ID", "SECRETS", "READABLE"}, func(use upkeep.KeyUse) []string {
		return []string{cmp.Or(use.KeyID, "(unencrypted)"), strconv.Itoa(use.Secrets), map[bool]string{false: "yes", true: "no, the key is missing"}[use.Missing]}
	}))
}

func encryptSecretsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "encrypt", Short: "Encrypt every stored secret with the newest key, as a server does when it starts", Args: arguments(0, 0)}
	return operate(cmd, encryptSecretsOperation, noInput, func(p *page, done secretCount) {
		p.line("Encrypted %s with the newest key.", count(done.Secrets, "secret", "secrets"))
	})
}

func discardSecretsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "discard KEY_ID",
		Short: "Delete the stored secrets of a key that is lost for good",
		Long: `Delete the stored secrets of a key that is lost for good, so that Ambit can start without it.
People then enrol their second factors again, owners give their client secrets again, and the webhooks are gone.`,
		Args: arguments(1, 1),
	}
	return operate(cmd, discardSecretsOperation, func(args []string) (lostKey, error) { return lostKey{args[0]}, nil }, func(p *page, done secretCount) {
		p.line("Discarded %s.", count(done.Secrets, "secret", "secrets"))
	})
}
