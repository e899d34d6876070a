package keyring_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/keyring"
)

var row = keyring.Place{"members", "acme", "ada"}

func ring(t *testing.T, keys ...string) keyring.Keyring {
	r, err := keyring.New(keys...)
	require.NoError(t, err)
	return r
}

func TestASecretOpensOnlyInItsRowAndWithItsKey(t *testing.T) {
	old, next := keyring.NewKey(), keyring.NewKey()
	stored := ring(t, old).Seal("the secret", row)
	require.NotEqual(t, stored, ring(t, old).Seal("the secret", row))
	opened, err := ring(t, next, old).Open(stored, row)
	require.NoError(t, err)
	require.Equal(t, "the secret", opened)

	_, err = ring(t, next).Open(stored, row)
	require.ErrorContains(t, err, ring(t, old).Current())
	for _, elsewhere := range []keyring.Place{{"members", "acme", "bo"}, {"members", "acm", "eada"}} {
		_, err = ring(t, old).Open(stored, elsewhere)
		require.ErrorIs(t, err, keyring.ErrDamaged)
	}
	_, err = ring(t, old).Open(stored[:len(stored)-4], row)
	require.ErrorIs(t, err, keyring.ErrDamaged)
}

func TestWithoutAKeyAnySecretComesBackAsItWas(t *testing.T) {
	for _, secret := range []string{"", "whsec_abc", ring(t, keyring.NewKey()).Seal("x", row), "ambit:clear:x"} {
		stored := ring(t).Seal(secret, row)
		require.Empty(t, keyring.KeyOf(stored))
		opened, err := ring(t, keyring.NewKey()).Open(stored, row)
		require.NoError(t, err)
		require.Equal(t, secret, opened)
	}
}

func TestAShortKeyIsRefusedWithoutBeingQuoted(t *testing.T) {
	_, err := keyring.New(keyring.NewKey(), "hunter2")
	require.ErrorContains(t, err, "key 2 has 7 characters")
	require.NotContains(t, err.Error(), "hunter2")
}
