package console

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

// samlSite is the demo with a connection to SimpleSAMLphp.
type samlSite struct {
	site
	provider       *signintest.SAMLProvider
	id, start, own string
}

func startSAMLSite(t *testing.T, mode ambittest.Mode) samlSite {
	signIn := server.SignIn{OptionalMFA: true, ProviderNetworks: signintest.Loopback}
	s := samlSite{provider: signintest.StartSAMLProvider(t, workforce)}
	s.site = seed(t, ambittest.Start(t, ambittest.Options{Mode: mode, Adjust: func(c *server.Config) { c.SignIn = signIn }}))
	made := s.acme.Post("sso-connections", object{"kind": "saml", "metadata_url": s.provider.MetadataURL}).Is(201)
	s.id, s.start, s.own = made.Text("data.id"), made.Text("data.sign_in_url"), string(fetch(t, made.Text("data.sp_metadata_url")))
	s.provider.Trust([]byte(s.own))
	return s
}

const responseField = `document.querySelector("[name=SAMLResponse]").value`

// response returns the XML in the provider's form.
func (b *browser) response() string {
	b.t.Helper()
	document, err := base64.StdEncoding.DecodeString(evaluate[string](b, responseField))
	require.NoError(b.t, err)
	return string(document)
}

func (b *browser) sendResponse(document string) *browser {
	b.t.Helper()
	evaluate[string](b, fmt.Sprintf("%s = %q", responseField, base64.StdEncoding.EncodeToString([]byte(document))))
	return b.submit()
}

func (b *browser) isRefused(why string) {
	b.t.Helper()
	b.sees(why)
	require.Equal(b.t, http.StatusForbidden, b.status)
	require.Contains(b.t, b.open("").address(), "/console/signin")
}

// withIssuer returns the provider's page for the same request, as if another service provider had made it.
func withIssuer(t *testing.T, page, issuer string) string {
	address, err := url.Parse(page)
	require.NoError(t, err)
	query := address.Query()
	request, err := io.ReadAll(flate.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(query.Get("SAMLRequest")))))
	require.NoError(t, err)
	var packed bytes.Buffer
	packer, _ := flate.NewWriter(&packed, flate.BestSpeed)
	_, err = packer.Write(regexp.MustCompile(`>[^<]+(</saml:Issuer>)`).ReplaceAll(request, []byte(">"+issuer+"$1")))
	require.NoError(t, err)
	require.NoError(t, packer.Close())
	query.Set("SAMLRequest", base64.StdEncoding.EncodeToString(packed.Bytes()))
	address.RawQuery = query.Encode()
	return address.String()
}

func TestSAMLResponsesThatAreRefused(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		s := startSAMLSite(t, mode)
		const notSigned = "not signed with a certificate in the provider's metadata, or has been altered"
		b := s.browser().withoutScripts().follow(s.start).logIn("jdoe")
		good := b.response()
		b.submit().sees("Manager").press("Sign out")

		t.Log("a replay, with its own state and with that of a new sign-in")
		b.follow(s.start)
		evaluate[string](b, fmt.Sprintf(`document.querySelector("[name=RelayState]").value = %q`, regexp.MustCompile(`InResponseTo="id-([^"]+)"`).FindStringSubmatch(good)[1]))
		b.sendResponse(good).isRefused("has been used")
		b.follow(s.start).sendResponse(good).isRefused("answers another sign-in")

		t.Log("a response that was asked for in another browser")
		page := ambittest.Connect(t, s.URL(), "").Get(strings.TrimPrefix(s.start, s.URL())).Is(303).Header.Get("Location")
		b.follow(page).submit().isRefused("began in another browser")

		t.Log("altered")
		for _, options := range []signintest.SAMLOptions{nil, {"saml20.sign.response": false}, {"saml20.sign.assertion": false}} {
			s.provider.Configure(options)
			b.follow(s.start).sendResponse(strings.Replace(b.response(), "jdoe@", "olivia@", 1)).isRefused(notSigned)
		}
		t.Log("a forged assertion beside the signed one")
		s.provider.Configure(signintest.SAMLOptions{"saml20.sign.response": false})
		signed := b.follow(s.start).response()
		assertion := regexp.MustCompile(`(?s)<saml:Assertion.*</saml:Assertion>`).FindString(signed)
		forged := regexp.MustCompile(`(?s)<ds:Signature.*</ds:Signature>`).ReplaceAllString(strings.NewReplacer("jdoe@", "olivia@", "u-100", "u-1").Replace(assertion), "")
		b.sendResponse(strings.Replace(signed, assertion, forged+assertion, 1)).isRefused(notSigned)

		for _, c := range []struct {
			options signintest.SAMLOptions
			why     string
		}{
			{signintest.SAMLOptions{"saml20.sign.response": false, "saml20.sign.assertion": false}, notSigned},
			{signintest.SAMLOptions{"signature.algorithm": "http://www.w3.org/2000/09/xmldsig#rsa-sha1"}, notSigned},
			{signintest.SAMLOptions{"saml20.sign.response": false, "assertion.encryption": true}, notSigned},
			{signintest.SAMLOptions{"assertion.lifetime": -600}, "has expired"},
		} {
			t.Log(c.options)
			s.provider.Configure(c.options)
			b.follow(s.start).submit().isRefused(c.why)
		}
		s.provider.Configure(nil)

		t.Log("another audience")
		const other = "https://other.example/metadata"
		s.provider.Trust(regexp.MustCompile(`entityID="[^"]+"`).ReplaceAll([]byte(s.own), []byte(`entityID="`+other+`"`)))
		b.follow(withIssuer(t, b.follow(s.start).address(), other)).submit().isRefused("another audience")

		t.Log("another key")
		s.provider.NewKey("")
		b.follow(s.start).submit().isRefused(notSigned)
		require.Len(t, s.acme.Get("audit?event_type=session.created").Column("id"), 1)
	})
}

func TestSAMLAsOtherProvidersSendIt(t *testing.T) {
	t.Parallel()
	s := startSAMLSite(t, ambittest.Embedded)
	b := s.browser()
	signIn := func() {
		b.forgetCookies().follow(s.start).awaitText("Enter your username").logIn("jdoe").awaitText("Sign out").sees("Manager")
	}
	s.provider.NewKey("next-")
	for name, options := range map[string]signintest.SAMLOptions{
		"only the assertion is signed": {"saml20.sign.response": false},
		"only the response is signed":  {"saml20.sign.assertion": false},
		"the assertion is encrypted":   {"assertion.encryption": true},
		"requests must be signed":      {"redirect.sign": true, "validate.authnrequest": true},
		"requests must be posted":      {"SingleSignOnServiceBinding": "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"},
		"both":                         {"SingleSignOnServiceBinding": "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST", "redirect.sign": true, "validate.authnrequest": true},
		"a second certificate":         {"new_privatekey": "next-key.pem", "new_certificate": "next-certificate.pem"},
	} {
		t.Log(name)
		s.provider.Configure(options)
		s.acme.Patch("sso-connections/"+s.id, object{"metadata_url": s.provider.MetadataURL}).Is(200)
		signIn()
	}

	t.Log("a name ID that is new at each sign-in")
	s.provider.Configure(signintest.SAMLOptions{"NameIDFormat": "urn:oasis:names:tc:SAML:2.0:nameid-format:transient", "simplesaml.nameidattribute": nil})
	s.acme.Delete("sso-connections/" + s.id + "/users/jdoe").Is(204)
	for range 2 {
		signIn()
	}
}

func TestATenantsProviderVouchesForNobodyElse(t *testing.T) {
	t.Parallel()
	s := startSAMLSite(t, ambittest.Embedded)
	s.admin.Post("tenants", object{"id": "globex", "owner": object{"id": "gus", "email": "gus@globex.example"}}).Is(201)
	s.addStaff("root", "Root", "platform_admin")
	for login, victim := range map[string]string{"forger": "gus", "poser": "root"} {
		s.acme.Patch("sso-connections/"+s.id, object{"join_role": ""}).Is(200)
		b := s.browser().withoutScripts().follow(s.start).logIn(login)
		b.submit().isRefused("is not a member here")

		s.acme.Patch("sso-connections/"+s.id, object{"join_role": "viewer"}).Is(200)
		b.follow(s.start).submit().sees("Viewer").open("/team?tenant=globex").sees("belongs to another tenant").open("/tenants").sees("Not allowed")
		joined := s.acme.Get("users?q=" + workforce[login]["mail"][0]).Column("id")[0]
		require.NotEqual(t, victim, joined)
		s.admin.Get("platform/users/"+joined).Has("data.email", "")
		s.acme.Get("users/" + victim).Is(404)
	}
}
