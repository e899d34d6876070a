package binary_test

import (
	"encoding/json"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAKeyWorksFromItsCreationToItsRevocation(t *testing.T) {
	dir := t.TempDir()
	r := serve(t, ambit(t, dir, "serve", "--demo"))
	var key struct{ ID, Token string }
	require.NoError(t, json.Unmarshal([]byte(output(t, ambit(t, dir, "keys", "create", "--kind", "check", "--json"))), &key))
	status := func(method, path, body string) int {
		status, _, err := r.requestAs(key.Token, method, path, body)
		require.NoError(t, err)
		return status
	}
	const check = `{"user_id":"jdoe","permission":"user.view"}`
	require.Equal(t, http.StatusOK, status("POST", "/check", check))
	require.Equal(t, http.StatusForbidden, status("DELETE", "/users/jdoe", ""))

	output(t, ambit(t, dir, "keys", "revoke", key.ID))
	require.Equal(t, http.StatusUnauthorized, status("POST", "/check", check))
	require.NotContains(t, output(t, ambit(t, dir, "keys", "list")), key.ID)
	require.EqualError(t, ambit(t, dir, "keys", "revoke", key.ID).Run(), "exit status 2")
}
