package mail

import (
	"crypto/tls"
	"encoding/pem"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// No other test here may verify a certificate, since a process reads SSL_CERT_FILE once.
func TestMailTravelsOverTLS(t *testing.T) {
	lender := httptest.NewTLSServer(nil)
	defer lender.Close()
	roots := filepath.Join(t.TempDir(), "roots.pem")
	require.NoError(t, os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}), 0o600))
	t.Setenv("SSL_CERT_FILE", roots)

	for _, scheme := range []string{"smtp", "smtps"} {
		box := signintest.StartTLSMailbox(t, scheme, &tls.Config{Certificates: lender.TLS.Certificates})
		require.NoError(t, send(t.Context(), t, strings.Replace(box.URL, "127.0.0.1", "mail.example.com", 1), "ada@example.com"), scheme)
		require.Equal(t, "https://access.example.com/link", box.Next(t, "ada@example.com").Link)
	}
}
