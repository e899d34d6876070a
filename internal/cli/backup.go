package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/formats/backup"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/wholefile"
)

var backupOperation = server.Define("backup", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], _ struct{}) (upkeep.BackupSummary, error) {
	out := bufio.NewWriterSize(job.Output, 256<<10) // gzip writes a few hundred bytes at a time
	summary, err := job.Part.Backup(ctx, out, stage(job.Streams, "Backing up rows"))
	if err != nil {
		return summary, err
	}
	return summary, out.Flush()
})

// restoration carries the command's keys, because a server that runs it has only its own.
type restoration struct {
	Replace        bool
	Keys, LostKeys []string `json:",omitempty"`
}

type restored struct {
	backup.Summary
	// KeyID names the key that the secrets are now encrypted with, if there are any.
	KeyID string `json:"secret_key_id,omitempty"`
}

var restoreOperation = server.Define("restore", upkeepOf, func(ctx context.Context, job server.Job[*upkeep.Part], in restoration) (restored, error) {
	keys, err := keyring.New(in.Keys...)
	if err != nil {
		return restored{}, err
	}
	contents, err := backup.Read(ctx, job.Input, stage(job.Streams, "Checking rows"))
	if err != nil {
		return restored{}, fmt.Errorf("nothing was restored: %w", err)
	}
	defer contents.Close()
	err = job.Part.Restore(ctx, contents, upkeep.RestoreOptions{
		Replace: in.Replace, Keys: keys, LostKeys: in.LostKeys,
		Rows: stage(job.Streams, "Restoring rows"), Applied: stage(job.Streams, "Sending batches to SpiceDB"), Compared: stage(job.Streams, "Verifying the tenants and the platform"),
	})
	if err != nil {
		return restored{}, err
	}
	done := restored{Summary: contents.Summary}
	uses, err := job.Part.KeyUses(ctx)
	for _, use := range uses {
		done.KeyID = use.KeyID
	}
	return done, err
})

func backupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Save the installation as it is at one moment, to a new file or to - for standard output",
		Long: `Save the installation as it is at one moment, to a new file or to - for standard output.
Servers keep serving. The file holds personal data, and is not encrypted as a whole. Its secrets are as they are
stored, so a restore also needs the keys of --secret-key, or the file secret.key of the data folder.`,
		Example: "  ambit backup ambit-$(date +%F).jsonl.gz",
		Args:    arguments(1, 1),
	}
	return opensData(cmd, func(s session, args []string) (err error) {
		var summary upkeep.BackupSummary
		write := func(out io.Writer) error {
			summary, err = perform(s, backupOperation, struct{}{}, server.Streams{Output: out})
			return err
		}
		switch {
		case args[0] != standardStream:
			err = createWhole(args[0], write)
		case isTerminal(cmd.OutOrStdout()):
			err = misuse(cmd, errors.New("a backup is not text: name a file, or redirect standard output"))
		default:
			err = write(cmd.OutOrStdout())
			cmd.SetOut(cmd.ErrOrStderr())
		}
		if err != nil {
			return err
		}
		return show(cmd, summary, func(p *page) {
			p.line("Backed up %s.", describeBackup(summary.Summary))
			describeSecrets(p, summary, s.storage)
		})
	})
}

func restoreCommand() *cobra.Command {
	var in restoration
	cmd := &cobra.Command{
		Use:   "restore FILE",
		Short: "Make the installation what it was in a backup, from a file or from - for standard input",
		Long: `Make the installation what it was in a backup, from a file or from - for standard input.
The backup may come from either mode. Servers keep answering checks, and changes wait.`,
		Example: "  ambit restore ambit.jsonl.gz --data new-folder\n  ambit restore ambit.jsonl.gz --replace",
		Args:    arguments(1, 1),
	}
	cmd.Flags().BoolVar(&in.Replace, "replace", false, "restore over an installation that is in use, and lose all that it holds")
	cmd.Flags().StringSliceVar(&in.LostKeys, "lost-key", nil, "`ID` of a key that is lost for good, whose secrets are left out; may be repeated")
	return opensData(cmd, func(s session, args []string) error {
		input, err := openInput(cmd, args[0])
		if err != nil {
			return err
		}
		defer input.Close()
		in.Keys, s.storage.Create = s.storage.SecretKeys, true
		summary, err := perform(s, restoreOperation, in, server.Streams{Input: input})
		if err != nil {
			return err
		}
		return show(cmd, summary, func(p *page) {
			p.line("Restored %s.", describeBackup(summary.Summary))
			if given, _ := keyring.New(in.Keys...); summary.KeyID != "" && summary.KeyID == given.Current() {
				p.line("Its secrets are encrypted with the first key of --secret-key (key ID %s). The server needs that key too.", summary.KeyID)
			}
		})
	})
}

func describeBackup(s backup.Summary) string {
	return fmt.Sprintf("%s (%s) as of %s", count(s.Tenants, "tenant", "tenants"), count(s.Rows, "row", "rows"), s.CreatedAt.Format(time.RFC3339))
}

// describeSecrets says what must be kept beside a backup.
func describeSecrets(p *page, s upkeep.BackupSummary, storage server.Storage) {
	if len(s.KeyIDs) > 0 {
		holder := "the servers' --secret-key"
		if file := filepath.Join(storage.Data, server.SecretKeyFile); storage.Embedded() && exists(file) {
			holder = file + ", and any --secret-key of the server,"
		}
		p.line("Its secrets are encrypted (key ID %s). A restore needs the key, which is not in the backup: keep %s in another safe place.",
			strings.Join(s.KeyIDs, ", "), holder)
	}
	if s.ClearSecrets > 0 {
		p.line("It holds %s unencrypted. `ambit secrets encrypt` protects those of later backups.", count(s.ClearSecrets, "secret", "secrets"))
	}
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// createWhole writes a backup's file, and refuses to replace one.
func createWhole(path string, write func(io.Writer) error) error {
	if exists(path) {
		return fmt.Errorf("%s already exists: choose another name", path)
	}
	return wholefile.Write(path, ".ambit-backup-*.partial", write)
}
