package signintest

import (
	"crypto/x509"
	"encoding/base64"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"testing"
	"time"

	"github.com/crewjam/saml"
	"github.com/crewjam/saml/samlsp"
	dsig "github.com/russellhaering/goxmldsig"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/sso"
)

// QuickSAML is the SAML provider of crewjam/saml, which needs no other program. It has no page of its own, knows one person, and
// trusts any service provider whose entity ID serves its metadata. It encrypts its assertions.
type QuickSAML struct {
	MetadataURL string
	email       string
}

// StartQuickSAML runs a QuickSAML until the test ends.
func StartQuickSAML(t testing.TB, email string) QuickSAML {
	t.Helper()
	pages := httptest.NewUnstartedServer(nil)
	base := url.URL{Scheme: "http", Host: pages.Listener.Addr().String(), Path: "/"}
	q := QuickSAML{base.JoinPath("metadata").String(), email}
	provider := &saml.IdentityProvider{
		MetadataURL: *base.JoinPath("metadata"), SSOURL: *base.JoinPath("sso"), SignatureMethod: dsig.RSASHA256SignatureMethod,
		ServiceProviderProvider: q, SessionProvider: q,
	}
	pair, err := sso.NewKeyPair(time.Now())
	require.NoError(t, err)
	provider.Key, err = x509.ParsePKCS1PrivateKey(decoded(t, pair.PrivateKey))
	require.NoError(t, err)
	provider.Certificate, err = x509.ParseCertificate(decoded(t, pair.Certificate))
	require.NoError(t, err)
	pages.Config.Handler = provider.Handler()
	pages.Start()
	t.Cleanup(pages.Close)
	return q
}

func decoded(t testing.TB, text string) []byte {
	der, err := base64.StdEncoding.DecodeString(text)
	require.NoError(t, err)
	return der
}

// GetServiceProvider implements saml.ServiceProviderProvider.
func (QuickSAML) GetServiceProvider(r *http.Request, entityID string) (*saml.EntityDescriptor, error) {
	address, err := url.Parse(entityID)
	if err != nil {
		return nil, err
	}
	return samlsp.FetchMetadata(r.Context(), http.DefaultClient, *address)
}

// GetSession implements saml.SessionProvider.
func (q QuickSAML) GetSession(http.ResponseWriter, *http.Request, *saml.IdpAuthnRequest) *saml.Session {
	return &saml.Session{NameID: q.email, NameIDFormat: string(saml.EmailAddressNameIDFormat), CreateTime: time.Now()}
}

var formPart = regexp.MustCompile(`(?:action|name="(\w+)" value)="([^"]*)"`)

// Answer opens the provider's page, and returns the form that a browser would post to Ambit.
func (QuickSAML) Answer(t testing.TB, browser *http.Client, page string) (callback string, form url.Values) {
	t.Helper()
	answer, err := browser.Get(page)
	require.NoError(t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	form = url.Values{}
	for _, part := range formPart.FindAllStringSubmatch(string(body), -1) {
		if part[1] == "" {
			callback = html.UnescapeString(part[2])
		} else {
			form.Set(part[1], html.UnescapeString(part[2]))
		}
	}
	require.Contains(t, form, "SAMLResponse", "%s", body)
	return callback, form
}
