package upkeep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// storedSecret is one value of a column of secrets, with the primary key of its row.
type storedSecret struct {
	records.SecretColumn
	row   []string
	value string
}

func (s storedSecret) keyID() string { return keyring.KeyOf(s.value) }

// where selects the secret's row, unless its value has changed since it was read.
func (s storedSecret) where() *records.Filter {
	f := records.Where(s.Column+" = ?", s.value)
	for i, column := range s.Key {
		f.And(column+" = ?", s.row[i])
	}
	return f
}

func (s storedSecret) replace(ctx context.Context, tx sqldb.Tx, value string) error {
	f := s.where()
	return tx.Send(ctx, "UPDATE "+s.Table+" SET "+s.Column+" = ?"+f.String(), append([]any{value}, f.Args...)...)
}

func readSecrets(ctx context.Context, q sqldb.Querier) (all []storedSecret, _ error) {
	for _, column := range records.SecretColumns {
		s := storedSecret{SecretColumn: column, row: make([]string, len(column.Key))}
		fields := []any{&s.value}
		for i := range s.row {
			fields = append(fields, &s.row[i])
		}
		err := sqldb.Each(ctx, q, fields, func() error {
			all = append(all, storedSecret{column, slices.Clone(s.row), s.value})
			return nil
		}, "SELECT "+s.Column+", "+strings.Join(s.Key, ", ")+" FROM "+s.Table+" WHERE "+s.Column+" <> ''")
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// KeyUse says how many stored secrets need one key. The empty ID stands for those in clear.
type KeyUse struct {
	KeyID   string `json:"key_id"`
	Secrets int    `json:"secrets"`
	// Missing is true if this process lacks the key.
	Missing bool `json:"missing"`
}

func keyUses(secrets []storedSecret, keys keyring.Keyring) []KeyUse {
	counts := map[string]int{}
	for _, s := range secrets {
		counts[s.keyID()]++
	}
	return lists.Map(slices.Sorted(maps.Keys(counts)), func(id string) KeyUse { return KeyUse{id, counts[id], !keys.Has(id)} })
}

// HasEncryptedSecrets reports whether any secret in a directory needs a key.
func HasEncryptedSecrets(ctx context.Context, q sqldb.Querier) (bool, error) {
	secrets, err := readSecrets(ctx, q)
	return slices.ContainsFunc(secrets, func(s storedSecret) bool { return s.keyID() != "" }), err
}

// KeyUses counts the stored secrets by the key that each needs.
func (p *Part) KeyUses(ctx context.Context) ([]KeyUse, error) {
	secrets, err := readSecrets(ctx, p.db)
	return keyUses(secrets, p.requests.Keys()), refusal.Public(err)
}

// requireKeys refuses secrets that some keys cannot all read. whose and ifLost complete its message.
func requireKeys(secrets []storedSecret, keys keyring.Keyring, whose, ifLost string) error {
	for _, use := range keyUses(secrets, keys) {
		if use.Missing {
			return refusal.New(refusal.KindConflict, "missing_key",
				"%s has secrets (%d) that are encrypted with the key %s, and Ambit was not given that key. Nothing was changed. "+
					"Give it with --secret-key. An embedded server that has no --secret-key reads the file secret.key in its data folder instead: "+
					"add the key there as a line of its own, and keep the other lines. If the key is lost for good, %s.",
				whose, use.Secrets, use.KeyID, fmt.Sprintf(ifLost, use.KeyID))
		}
	}
	return nil
}

// RequireKey refuses an installation that has no key for its secrets.
func (p *Part) RequireKey() error {
	if p.requests.Keys().Current() == "" {
		return refusal.New(refusal.KindConflict, "missing_key", "There is no key to encrypt with: give the servers' keys with --secret-key.")
	}
	return nil
}

// EncryptSecrets encrypts with the newest key each stored secret that is in clear or under an older one, and returns how many
// there were. It changes nothing if a key is missing. Servers may be at work meanwhile.
func (p *Part) EncryptSecrets(ctx context.Context) (encrypted int, _ error) {
	keys := p.requests.Keys()
	secrets, err := readSecrets(ctx, p.db)
	if err := cmp.Or(err, requireKeys(secrets, keys, "The directory", "run `ambit secrets discard %s`")); err != nil {
		return 0, refusal.Public(err)
	}
	secrets = p.outdated(secrets)
	for some := range slices.Chunk(secrets, 200) {
		if err := p.db.Write(ctx, func(tx sqldb.Tx) error { return p.reencrypt(ctx, tx, some, keys) }); err != nil {
			return 0, refusal.Public(err)
		}
	}
	if len(secrets) > 0 {
		if err := p.db.Scrub(ctx); err != nil {
			p.log.Warn("the secrets are encrypted, but their earlier values may remain in the database file's free space", "error", err)
		}
	}
	return len(secrets), nil
}

// outdated keeps those of some secrets that are not stored as a new one would be.
func (p *Part) outdated(secrets []storedSecret) []storedSecret {
	return slices.DeleteFunc(secrets, func(s storedSecret) bool { return s.keyID() == p.requests.Keys().Current() })
}

// reencrypt reads secrets with some keys, and stores them as this process stores new ones.
func (p *Part) reencrypt(ctx context.Context, tx sqldb.Tx, secrets []storedSecret, readers keyring.Keyring) error {
	for _, s := range secrets {
		place := s.At(s.row...)
		secret, err := readers.Open(s.value, place)
		if errors.Is(err, keyring.ErrDamaged) { // It fails where it is used, and must not keep everyone else out.
			p.log.Warn("a stored secret cannot be read, and is left as it is", "error", err)
			continue
		}
		if err == nil {
			err = s.replace(ctx, tx, p.requests.Keys().Seal(secret, place))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// DiscardSecrets deletes the secrets that need a lost key, and returns how many there were.
func (p *Part) DiscardSecrets(ctx context.Context, keyID string) (discarded int, err error) {
	if p.requests.Keys().Has(keyID) {
		return 0, refusal.New(refusal.KindConflict, "key_present", "Ambit can read the secrets of the key %q, so nothing was discarded.", keyID)
	}
	err = p.requests.Operate(ctx, relations.Platform, func(c *request.Change) error {
		if discarded, err = discardSecrets(c, keyID); err == nil && discarded == 0 {
			return refusal.New(refusal.KindNotFound, "not_found", "No stored secret needs the key %q: `ambit secrets list` shows the keys in use.", keyID)
		}
		return err
	})
	return discarded, err
}

// discardSecrets makes people enrol again and owners give a client secret again. A webhook's secret cannot be replaced, so the webhook goes.
func discardSecrets(c *request.Change, keyID string) (discarded int, _ error) {
	secrets, err := readSecrets(c.Ctx, c.Tx)
	if err != nil {
		return 0, err
	}
	secrets = slices.DeleteFunc(secrets, func(s storedSecret) bool { return s.keyID() != keyID })
	for _, s := range secrets {
		if f := s.where(); s.Table == records.WebhookSecrets.Table {
			err = c.Exec("DELETE FROM "+s.Table+f.String(), f.Args...)
		} else {
			err = s.replace(c.Ctx, c.Tx, "")
		}
		if err != nil {
			return 0, err
		}
	}
	if len(secrets) > 0 {
		c.Record(request.Event{Type: events.SecretsDiscarded, Target: records.Ref{Type: "secret_key", ID: keyID}})
	}
	return len(secrets), nil
}
