package console

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

const entraClaim = "http://schemas.xmlsoap.org/ws/2005/05/identity/claims/"

// workforce are the people at the SAML provider. jdoe is a member of the demo's tenant, and nia has attributes named as Entra ID names them.
var workforce = map[string]signintest.Attributes{
	"jdoe":   {"uid": {"u-100"}, "mail": {"jdoe@acme.example"}},
	"nia":    {"uid": {"u-200"}, entraClaim + "emailaddress": {"nia@acme.example"}, entraClaim + "givenname": {"Nia"}, entraClaim + "surname": {markup}, "groups": {"Sales", "Night shift"}},
	"forger": {"uid": {"u-300"}, "mail": {"gus@globex.example"}},
	"poser":  {"uid": {"u-400"}, "mail": {"root@platform.example"}},
}

func fetch(t *testing.T, address string) []byte {
	t.Helper()
	answer, err := http.Get(address)
	require.NoError(t, err)
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	require.NoError(t, err)
	require.Equal(t, http.StatusOK, answer.StatusCode, "%s", body)
	return body
}

func TestAnOwnerSetsUpSAMLAndPeopleSignInWithIt(t *testing.T) {
	t.Parallel()
	s := startSite(t, "", server.SignIn{OptionalMFA: true, ProviderNetworks: signintest.Loopback})
	provider := signintest.StartSAMLProvider(t, workforce)
	s.acme.Post("groups", object{"id": "nights", "name": "Nights", "role": "member"}).Is(201)

	owner := s.browser().follow(s.link("acme", "olivia")).press("Sign in").press("Single sign-on").inspect("sign-on-empty")
	owner.fill("Name of the provider", "Workforce").press("Continue").sees("Not set up", "Enter the provider’s details first").inspect("connection-new")
	provider.Trust(fetch(t, owner.textOf("#entity")))
	owner.upload("Or a metadata file", "<html>Sign in first</html>").press("Save the metadata").sees("The file is not a provider's metadata")
	owner.upload("Or a metadata file", string(fetch(t, provider.MetadataURL))).press("Save the metadata").sees("Now test the connection", provider.URL)
	owner.fill("Metadata URL", provider.MetadataURL).press("Save the metadata").sees("Now test the connection")
	page := owner.address()

	owner.press("Test the sign-in").logIn("nia").awaitText("What arrived")
	owner.sees("this person is refused", "nia@acme.example is not a member here", "u-200", "Night shift", entraClaim+"surname").inspect("connection-test-refused")
	owner.follow(page).choose("New people", "Join as Viewer").fill("Domains that may join", "Acme.example").press("Save the options")
	owner.fill("Group at the provider", "Night shift").pick("Group here", "Nights").press("Map").sees("The group is mapped")
	owner.press("Test the sign-in").awaitText("The sign-in works").sees("would join with the role Viewer", "Mapped groups: Nights").inspect("connection-test")
	require.Empty(t, s.acme.Get("users?q=nia").Column("id"), "a test changes nothing")

	nia := s.browser().open("/signin?tenant=acme")
	require.NotContains(t, nia.text(), "Workforce", "the connection is still off")
	owner.follow(page).press("Turn on").sees("People can sign in").inspect("connection")
	nia.open("/signin").click("Use your organization").fill("Organization ID", "acme").press("Look it up").inspect("signin-connections")
	nia.press("Continue with Workforce").logIn("nia").awaitText("Sign out").sees("Nia "+markup, "Viewer")
	id := s.acme.Get("users?q=nia").Column("id")[0]
	require.Equal(t, []string{id}, s.acme.Get("groups/nights/members").Column("user_id"))
	owner.open("/groups").sees("Nights Managed").open("/team/person?id=" + id).sees("u-200").inspect("person-linked")

	// A sign-in that the provider begins is answered with a new one.
	connection := s.acme.Get("sso-connections").Is(200)
	unasked := provider.URL + "/saml2/idp/SSOService.php?spentityid=" + url.QueryEscape(connection.Text("data.0.entity_id"))
	s.browser().follow(unasked).logIn("jdoe").awaitText("Sign out").sees("Manager")

	owner.follow(page).click("Require single sign-on").press("Save the options").sees("Require single sign-on?").press("Require it").sees("Required")
	owner.press("Single sign-on").click("Make a token").fill("Name of the token", "Workforce").press("Make the token").inspect("scim-token")
	scim := ambittest.Connect(t, s.URL(), owner.textOf("#secret"))
	scim.Post("/scim/v2/Users", object{"userName": "sam@acme.example"}).Is(201).Has("id", "sam")
	owner.press("Back to single sign-on").sees("manages 1 person").inspect("sign-on").press("Team").sees("Managed").inspect("team-managed")
	owner.open("/team/person?id=sam").sees("Your identity provider manages this person").press("Audit log").sees("Identity provider", "SCIM token created")
}

// startProduct runs the least that a product needs to leave signing in to Ambit. After the exchange it redirects to a third site, as many do.
func startProduct(t *testing.T, admin *ambittest.Client) (home string) {
	pages := http.NewServeMux()
	app := httptest.NewServer(pages)
	t.Cleanup(app.Close)
	pages.HandleFunc("/signed-in", func(w http.ResponseWriter, r *http.Request) {
		in := admin.Post("sign-ins/exchange", object{"code": r.FormValue("code")})
		said := fmt.Sprintf("Welcome, %v of %v (%s)", in.Field("data.user.email"), in.Field("data.tenant.name"), r.FormValue("state"))
		http.Redirect(w, r, strings.Replace(app.URL, "127.0.0.1", "localhost", 1)+"/say?"+url.Values{"text": {said}}.Encode(), http.StatusSeeOther)
	})
	pages.HandleFunc("/say", func(w http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(w, r.FormValue("text")) })
	pages.HandleFunc("/settings", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "The product's settings") })
	return app.URL
}

func TestAnOwnerSetsUpOpenIDConnectAndItProtectsTheProduct(t *testing.T) {
	t.Parallel()
	provider := signintest.StartOIDCProvider(t, map[string]signintest.Claims{
		"sam":     {Email: "Sam@acme.example", Verified: new(true), Name: "Sam", Groups: []string{"night"}},
		"doubted": {Email: "olivia@acme.example", Verified: new(false)},
	})
	var admin ambittest.Client
	product := startProduct(t, &admin)
	s := startSite(t, "", server.SignIn{ProviderNetworks: signintest.Loopback, ReturnURLs: []string{product + "/signed-in", product + "/settings"}})
	admin = s.admin
	s.acme.Post("groups", object{"id": "nights"}).Is(201)

	link := s.acme.Post("console-links", object{"user_id": "olivia", "return_url": product + "/settings"}).Is(201).Text("data.url")
	owner := s.browser().follow(link).press("Single sign-on").fill("Name of the provider", "Keys").click("OpenID Connect").press("Continue")
	client, page := provider.Register(t, owner.textOf("#callback")), owner.address()
	owner.fill("Issuer", client.Issuer+"/wrong").fill("Client ID", client.ClientID).fill("Client secret", "wrong").press("Save the details").inspect("connection-oidc")
	owner.press("Test the sign-in").sees("The sign-in failed", "404").inspect("connection-test-failed")
	owner.follow(page).replace("Issuer", client.Issuer).press("Save the details").sees("The client secret must be given again")
	owner.fill("Client secret", "still wrong").press("Save the details").press("Test the sign-in").logIn("doubted").submit().sees("The sign-in failed", "invalid_client")
	owner.follow(page).fill("Client secret", client.ClientSecret).press("Save the details").press("Test the sign-in").sees("email_verified is not true")
	owner.follow(page).fill("Group at the provider", "night").pick("Group here", "nights").press("Map")
	owner.click("Require single sign-on").press("Save the options").press("Turn on").press("Require it").sees("Required")
	require.NotContains(t, evaluate[string](owner, "document.documentElement.outerHTML"), client.ClientSecret)
	owner.press("Back to 127.0.0.1").sees("The product's settings")

	errand := "/signin?" + url.Values{"tenant": {"acme"}, "return_url": {product + "/signed-in"}, "state": {"a&b c"}}.Encode()
	sam := s.browser().open(errand).logIn("sam").submit().sees("Set up your authenticator")
	app := signintest.Authenticator{Secret: sam.textOf(".secret")}
	sam.fill("Six-digit code", app.Code(t)).press("Verify").sees("Welcome, sam@acme.example of Acme", "(a&b c)")
	require.Contains(t, sam.open("").address(), "/console/signin", "the product's sign-in leaves no console session")
	require.Equal(t, []string{"sam"}, s.acme.Get("groups/nights/members").Column("user_id"))

	owner.follow(page).click("Leave the second factor").press("Save the options")
	sam.open(errand).sees("Welcome, sam@acme.example")
}

func TestSigningUp(t *testing.T) {
	t.Parallel()
	mailbox := signintest.StartMailbox(t)
	s := startSite(t, "", server.SignIn{SMTPURL: mailbox.URL, SignUp: true, OptionalMFA: true})
	b := s.browser().open("/signin").press("Sign up").inspect("signup").fill("E-mail address", "zoe@initech.example").press("Send me a link").inspect("signup-sent")
	b.follow(mailbox.Next(t, "zoe@initech.example").Link).inspect("signup-link").fill("Your name", "Zoe").fill("Organization", markup).press("Create it")
	b.sees(markup, "Zoe", "Owner").inspect("signed-up")
}
