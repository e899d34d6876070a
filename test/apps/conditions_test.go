package apps_test

import (
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/client/ginambit"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// office starts the office-network example. Its tenant acme has the owner ada, the document plan and one network.
func office(t *testing.T, network string, trustedProxies ...netip.Prefix) (*ambittest.Server, ambittest.Client) {
	t.Helper()
	model := write(t, t.TempDir(), "model.yaml", read(t, "examples/office-network/model.yaml")+"  GET /v1/health: public\n")
	ambit := ambittest.Start(t, ambittest.Options{Model: model, Adjust: func(c *server.Config) { c.TrustedProxies = trustedProxies }})
	admin := ambit.Admin(t).In("acme")
	admin.Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
	admin.Post("resources/document", obj{"id": "plan"}).Is(201)
	admin.Put("conditions/office_network", obj{"settings": obj{"networks": []string{network}}}).Is(200)
	return ambit, admin
}

func TestTheGatewayBelievesOnlyATrustedProxy(t *testing.T) {
	t.Parallel()
	for trusted, statuses := range map[string]map[string]int{
		"192.0.2.0/24": {"": 403, "10.1.2.3": 403},
		"127.0.0.1/32": {"": 403, "10.1.2.3": 200, "::ffff:10.1.2.3": 200, "192.0.2.1, 10.1.2.3": 200, "10.1.2.3, 192.0.2.1": 403, "10.1.2.3, nonsense": 403},
	} {
		_, admin := office(t, "10.0.0.0/8", netip.MustParsePrefix(trusted))
		for forwardedFor, status := range statuses {
			admin.As("ada").Header("X-Forwarded-For", forwardedFor).Header("X-Real-IP", "10.1.2.3").Get("/gateway/auth/documents/plan").Is(status)
		}
	}
}

// The proxy is at 127.0.0.1. Its clients are at two other addresses of the loopback, and each claims to be the other.
func TestEachProxyTellsAmbitWhereARequestComesFrom(t *testing.T) {
	t.Parallel()
	const inside, outside = "127.0.0.2", "127.0.0.3"
	listener, err := net.Listen("tcp", inside+":0")
	if err != nil {
		t.Skipf("this system's loopback has only one address: %v", err)
	}
	require.NoError(t, listener.Close())
	ambit, admin := office(t, inside+"/32", netip.MustParsePrefix("127.0.0.1/32"))
	token := admin.Post("sessions", obj{"user_id": "ada"}).Text("data.token")
	for name, prepare := range proxies {
		t.Run(name, func(t *testing.T) {
			proxy := guardWith(t, prepare, ambit)
			status := func(from, claimed string) int {
				dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}
				request := must(http.NewRequestWithContext(t.Context(), "GET", proxy+"/documents/plan", nil))
				request.Header = http.Header{"Authorization": {"Bearer " + token}, "X-Forwarded-For": {claimed}}
				answer, err := (&http.Transport{DialContext: dialer.DialContext, DisableKeepAlives: true}).RoundTrip(request)
				require.NoError(t, err)
				defer answer.Body.Close()
				return answer.StatusCode
			}
			require.Equal(t, []int{200, 403}, []int{status(inside, outside), status(outside, inside)})
		})
	}
}

func callsAboutConditions(t *testing.T, log *routeLog) {
	ambit, _ := office(t, "10.0.0.0/8")
	c, ctx := log.connect(ambit.URL(), ambittest.ServiceKey).In("acme"), t.Context()
	plan := client.Ref{Type: "document", ID: "plan"}
	view := client.Check{UserID: "ada", Permission: "document.view", Resource: plan}
	fromHome := view
	fromHome.Context = &client.Values{"ip": "192.0.2.1"}
	inside := c.Given(client.Values{"ip": netip.MustParseAddr("10.1.2.3")})

	require.Equal(t, client.Decision{Missing: []string{"ip"}}, must(c.Decide(ctx, view)))
	require.True(t, must(inside.Check(ctx, view)))
	require.Equal(t, []bool{true, false}, must(inside.CheckAll(ctx, view, fromHome)))
	require.Equal(t, []string{"office_network"}, must(inside.Explain(ctx, fromHome)).Conditions)
	for _, asker := range []*client.Client{inside, c} {
		require.Equal(t, asker == inside, len(all(asker.LookupUsers(ctx, "document.view", plan))) > 0)
		require.Equal(t, asker == inside, len(all(asker.LookupResources(ctx, "ada", "document.view", "document"))) > 0)
		require.Equal(t, asker == inside, len(must(asker.LookupPermissions(ctx, "ada", plan))) > 0)
	}

	change := client.SettingsChange{Settings: client.Values{"networks": nil}}
	require.JSONEq(t, `["0.0.0.0/0", "::/0"]`, string(must(c.SetCondition(ctx, "office_network", change)).Settings["networks"]))
	change.Settings["networks"] = []string{"192.0.2.0/24"}
	_, err := c.As("ada").SetCondition(ctx, "office_network", change)
	require.ErrorIs(t, err, client.ErrConflict)
	change.ConfirmLockout = true
	must(c.As("ada").SetCondition(ctx, "office_network", change))
	require.True(t, must(c.Check(ctx, fromHome)))
	require.Equal(t, must(c.Condition(ctx, "office_network")), all(c.Conditions(ctx))[0])
}

func TestAGinGuardGivesEachRequestsContext(t *testing.T) {
	t.Parallel()
	ambit, _ := office(t, "10.0.0.0/8")
	guard := ginambit.New(must(client.New(client.Config{URL: ambit.URL(), Token: ambit.CheckKey})), func(*gin.Context) (string, string) { return "acme", "ada" }).
		Given(func(c *gin.Context) client.Values { return client.Values{"ip": c.ClientIP()} })
	router := gin.New()
	router.GET("/documents", guard.Require("document.view"), func(c *gin.Context) { c.Status(200) })
	for from, status := range map[string]int{"10.1.2.3:1": 200, "192.0.2.1:1": 403} {
		request, answer := httptest.NewRequest("GET", "/documents", nil), httptest.NewRecorder()
		request.RemoteAddr = from
		router.ServeHTTP(answer, request)
		require.Equal(t, status, answer.Code)
	}
}
