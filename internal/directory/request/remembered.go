package request

import (
	"cmp"
	"context"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"time"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// answerLife is how long the answer to a Repeatable is kept.
const answerLife = 24 * time.Hour

// remembered is what is kept of a Repeatable that succeeded. Its fields are a stored format.
type remembered struct {
	Answer
	Digest []byte
	// Stream is the one whose relationships it changed, if any.
	Stream *string
	// EndedCredential is true if it ended the credential that it was sent with.
	EndedCredential bool
}

// slot is where one caller's answer for one key is kept. An answer may hold a new token, so it is encrypted with a key that
// only the caller's own token yields.
type slot struct {
	id     string
	cipher cipher.AEAD
}

func slotOf(who identityKey, token, key string) slot {
	const idSize, keySize = 16, 32
	// None of these can fail with such sizes.
	derived, _ := hkdf.Key(sha256.New, []byte(token), nil, fmt.Sprintf("ambit answer %q %q %q", who.tenant, who.actor, key), idSize+keySize)
	block, _ := aes.NewCipher(derived[idSize:])
	sealer, _ := cipher.NewGCMWithRandomNonce(block)
	return slot{hex.EncodeToString(derived[:idSize]), sealer}
}

// read returns nil if the slot is free.
func (s slot) read(ctx context.Context, q sqldb.Querier, now time.Time) (*remembered, error) {
	stored, err := sqldb.Value[string](ctx, q, "SELECT sealed FROM remembered_answers WHERE id = ? AND expires_at > ?", s.id, now)
	if err != nil || stored == "" {
		return nil, err
	}
	sealed, unreadable := base64.StdEncoding.DecodeString(stored)
	text, err := s.cipher.Open(nil, nil, sealed, nil)
	var kept remembered
	if err := cmp.Or(unreadable, err, json.Unmarshal(text, &kept)); err != nil {
		return nil, fmt.Errorf("read a remembered answer: %w", err)
	}
	return &kept, nil
}

// write returns errAnswered if the slot is taken. It waits for a transaction that is taking it.
func (s slot) write(ctx context.Context, tx sqldb.Tx, kept remembered, now time.Time) error {
	text, err := json.Marshal(kept)
	if err != nil {
		return err
	}
	written, err := tx.Exec(ctx, `INSERT INTO remembered_answers (id, sealed, expires_at) VALUES (?, ?, ?)
		ON CONFLICT (id) DO UPDATE SET sealed = excluded.sealed, expires_at = excluded.expires_at WHERE remembered_answers.expires_at <= ?`,
		s.id, base64.StdEncoding.EncodeToString(s.cipher.Seal(nil, nil, text, nil)), now.Add(answerLife), now)
	if err == nil && written == 0 {
		return errAnswered
	}
	return err
}

// ForgetAnswers deletes the answers that have been kept long enough.
func (r *Runner) ForgetAnswers(ctx context.Context) error {
	return sqldb.Prune(ctx, r.db, "remembered_answers", "id", "expires_at <= ?", r.Now())
}
