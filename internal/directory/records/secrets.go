package records

import (
	"github.com/ambit-authz/ambit/internal/keyring"
)

// SecretColumn is a column whose values are encrypted, where there is a key.
type SecretColumn struct {
	Table, Column string
	// Key lists the columns of the table's primary key.
	Key []string
}

// The columns that hold lasting secrets.
var (
	MemberFactors     = SecretColumn{"members", "totp_secret", []string{"tenant_id", "user_id"}}
	StaffFactors      = SecretColumn{"accounts", "totp_secret", []string{"id"}}
	WebhookSecrets    = SecretColumn{"webhooks", "secret", []string{"id"}}
	ConnectionSecrets = SecretColumn{"sso_connections", "secret", []string{"id"}}

	SecretColumns = []SecretColumn{MemberFactors, StaffFactors, WebhookSecrets, ConnectionSecrets}
)

// At names the secret of the row whose primary key has some values.
func (c SecretColumn) At(key ...string) keyring.Place { return append(keyring.Place{c.Table}, key...) }
