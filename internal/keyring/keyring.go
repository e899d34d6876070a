// Package keyring owns the encryption of the secrets that Ambit must be able to read again, and so cannot store as hashes.
//
// An encrypted secret is stored as "ambit:1:KEY_ID:DATA". The data is AES-256-GCM in base64, with the secret's place in the
// directory as associated data, so that a value which is copied to another row does not open there. Any other text is a secret in clear.
package keyring

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MinKey is the least length of a key, in characters.
const MinKey = 24

const (
	marker       = "ambit:"
	sealedPrefix = marker + "1:"
	// clearPrefix goes before a secret in clear that happens to begin with the marker.
	clearPrefix = marker + "clear:"
)

// ErrDamaged is returned for a value that does not open with the key that it names.
var ErrDamaged = errors.New("the stored secret is damaged, or belongs to another row")

// Place names the row and the column of a secret: its table, and then the values of the row's primary key.
type Place []string

func (p Place) bytes() []byte { return []byte(strings.Join(p, "\x00")) }

type key struct {
	id     string
	cipher cipher.AEAD
}

// Keyring encrypts with its first key, and decrypts with any. The zero value has no key, and leaves secrets in clear.
// It is safe for concurrent use.
type Keyring struct{ keys []key }

// NewKey returns a random key of 256 bits.
func NewKey() string {
	random := make([]byte, 32)
	_, _ = rand.Read(random) // It never fails.
	return hex.EncodeToString(random)
}

// New takes keys as text, newest first. Its error never quotes one.
func New(texts ...string) (ring Keyring, _ error) {
	for i, text := range texts {
		if len(text) < MinKey {
			return Keyring{}, fmt.Errorf("key %d has %d characters, and needs at least %d: make one with `openssl rand -hex 32`", i+1, len(text), MinKey)
		}
		const idSize, keySize = 4, 32
		// None of these can fail with such sizes.
		derived, _ := hkdf.Key(sha256.New, []byte(text), nil, "ambit stored secrets", idSize+keySize)
		block, _ := aes.NewCipher(derived[idSize:])
		sealer, _ := cipher.NewGCMWithRandomNonce(block)
		ring.keys = append(ring.keys, key{hex.EncodeToString(derived[:idSize]), sealer})
	}
	return ring, nil
}

// With returns a keyring that also has another's keys, after its own.
func (r Keyring) With(older Keyring) Keyring { return Keyring{slices.Concat(r.keys, older.keys)} }

// Current returns the ID of the key that encrypts, or "" if there is none.
func (r Keyring) Current() string {
	if len(r.keys) == 0 {
		return ""
	}
	return r.keys[0].id
}

// Has reports whether the keyring can read what has a key ID, as KeyOf returns it.
func (r Keyring) Has(id string) bool { return id == "" || r.find(id) != nil }

func (r Keyring) find(id string) cipher.AEAD {
	if i := slices.IndexFunc(r.keys, func(k key) bool { return k.id == id }); i >= 0 {
		return r.keys[i].cipher
	}
	return nil
}

// KeyOf returns the ID of the key that a stored value needs, or "" if the value is in clear.
func KeyOf(stored string) string {
	rest, sealed := strings.CutPrefix(stored, sealedPrefix)
	if !sealed {
		return ""
	}
	id, _, _ := strings.Cut(rest, ":")
	return id
}

// Seal returns a secret as it is stored at a place. An empty secret stays empty, so that SQL can tell that there is none.
func (r Keyring) Seal(secret string, at Place) string {
	switch {
	case secret != "" && len(r.keys) > 0:
		return sealedPrefix + r.Current() + ":" + base64.RawStdEncoding.EncodeToString(r.keys[0].cipher.Seal(nil, nil, []byte(secret), at.bytes()))
	case strings.HasPrefix(secret, marker):
		return clearPrefix + secret
	}
	return secret
}

// Open reverses Seal.
func (r Keyring) Open(stored string, at Place) (string, error) {
	id := KeyOf(stored)
	if id == "" {
		return strings.TrimPrefix(stored, clearPrefix), nil
	}
	opener := r.find(id)
	if opener == nil {
		return "", fmt.Errorf("a secret in %s is encrypted with the key %s, which is not among those of --secret-key", at[0], id)
	}
	sealed, err := base64.RawStdEncoding.DecodeString(strings.TrimPrefix(stored, sealedPrefix+id+":"))
	if err == nil {
		sealed, err = opener.Open(nil, nil, sealed, at.bytes())
	}
	if err != nil {
		return "", fmt.Errorf("%q: %w", []string(at), ErrDamaged)
	}
	return string(sealed), nil
}
