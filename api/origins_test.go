package api

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAnOriginIsWrittenAsABrowserWritesIt(t *testing.T) {
	for text, want := range map[string]string{
		"https://App.Example.com/": "https://app.example.com", "https://example.com:443": "https://example.com", "http://localhost:8080": "http://localhost:8080",
		"HTTP://example.com:443": "http://example.com:443", "https://bücher.example:8443": "https://xn--bcher-kva.example:8443", "http://[::1]:3000": "http://[::1]:3000",
	} {
		origin, err := ParseOrigin(text)
		require.NoError(t, err)
		require.Equal(t, want, origin)
	}
	for _, text := range []string{"", "*", "null", "example.com", "https://*.example.com", "https://example.com/app", "https://me@example.com", "file:///"} {
		_, err := ParseOrigin(text)
		require.Error(t, err, text)
	}
}
