package request

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"strings"
)

type tokenHash [sha256.Size]byte

// A plain hash is enough: tokens are long and random, unlike passwords.
func hashToken(token string) tokenHash { return sha256.Sum256([]byte(token)) }

func (h tokenHash) String() string { return hex.EncodeToString(h[:]) }

// StoredHash is all that the directory keeps of a token.
func StoredHash(token string) string { return hashToken(token).String() }

const tokenPrefix = "ambit_"

// NewToken returns a secret of 260 bits, labelled so that people and scanners can tell what it is.
func NewToken(label string) string {
	return tokenPrefix + label + "_" + strings.ToLower(rand.Text()+rand.Text())
}
