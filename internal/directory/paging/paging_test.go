package paging

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzCursor(f *testing.F) {
	f.Add("acme", "agent:sales-bot")
	f.Add("acme", sealCursor("acme", "jdoe"))
	f.Fuzz(func(t *testing.T, scope, text string) {
		if key, ok := openCursor(scope, text); ok && text != "" {
			require.Equal(t, text, sealCursor(scope, key))
		}
		if text == "" || strings.ContainsRune(text, 0) {
			return
		}
		key, ok := openCursor(scope, sealCursor(scope, text))
		require.True(t, ok)
		require.Equal(t, text, key)
		_, ok = openCursor(scope+"x", sealCursor(scope, text))
		require.False(t, ok, "a cursor opened another list")
	})
}
