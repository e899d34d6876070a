package binary_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const oldKey, newKey = "the-old-key-for-stored-secrets", "the-new-key-for-stored-secrets"

// vault is an installation with a webhook, a client secret and a SAML key.
type vault struct {
	t         *testing.T
	dir, addr string
	variables []string
	// signed gets, for each delivery, whether the webhook's first secret signed it.
	signed  chan error
	secrets []string
	saml    string
}

func (v *vault) command(args ...string) *exec.Cmd {
	return with(ambit(v.t, v.dir, args...), slices.Concat(v.variables, []string{"AMBIT_SERVICE_KEY=" + ambittest.ServiceKey, "AMBIT_LISTEN=" + v.addr})...)
}

func (v *vault) run(args ...string) string { v.t.Helper(); return output(v.t, v.command(args...)) }

// refusal returns what a command that must fail has printed.
func (v *vault) refusal(args ...string) string {
	v.t.Helper()
	process := testenv.Start(v.t, v.command(args...))
	require.EqualError(v.t, process.Wait(), "exit status 2")
	return process.Output()
}

// serving calls use while a server runs, and returns what that printed.
func (v *vault) serving(use func(acme ambittest.Client), flags ...string) string {
	v.t.Helper()
	server := testenv.Start(v.t, v.command(append([]string{"serve"}, flags...)...))
	server.Await(v.t, func() error { return v.command("ready").Run() })
	use(ambittest.Connect(v.t, "http://"+v.addr, ambittest.ServiceKey).In("acme"))
	require.NoError(v.t, server.Stop())
	for _, secret := range append(v.secrets, oldKey, newKey) {
		require.NotContains(v.t, server.Output(), secret)
	}
	return server.Output()
}

func (v *vault) fill(acme ambittest.Client) {
	var verifier *standard.Webhook
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		v.signed <- verifier.Verify(body, r.Header)
	}))
	v.t.Cleanup(receiver.Close)
	acme.Post("tenants", ambittest.JSON{"id": "acme", "owner": ambittest.JSON{"id": "ada"}}).Is(201)
	v.secrets = []string{acme.Post("webhooks", ambittest.JSON{"url": receiver.URL, "event_types": []string{"app.*"}}).Is(201).Text("data.secret"), "the-client-secret"}
	verifier, err := standard.NewWebhook(v.secrets[0])
	require.NoError(v.t, err)
	acme.Post("sso-connections", ambittest.JSON{"kind": "oidc", "issuer": "https://id.example", "client_id": "ambit", "client_secret": v.secrets[1]}).Is(201)
	v.saml = acme.Post("sso-connections", ambittest.JSON{"kind": "saml", "active": false}).Is(201).Text("data.id")
}

// works requires that the secrets can be read.
func (v *vault) works(acme ambittest.Client) {
	require.Contains(v.t, string(acme.Get("/console/sso/"+v.saml+"/metadata").Is(200).Body), "X509Certificate")
	acme.Post("audit", ambittest.JSON{"event_type": "app.tried"}).Is(201)
	select {
	case err := <-v.signed:
		require.NoError(v.t, err)
	case <-time.After(time.Minute):
		v.t.Fatal("no delivery came")
	}
}

// privateKey matches the start of any RSA key of 2048 bits, in base64.
var privateKey = regexp.MustCompile(`MIIE..IBAAKCAQEA`)

// inClear counts the secrets that can be read in a backup.
func (v *vault) inClear(file string) int {
	packed, err := os.ReadFile(filepath.Join(v.dir, file))
	require.NoError(v.t, err)
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	require.NoError(v.t, err)
	text, err := io.ReadAll(unpacker)
	require.NoError(v.t, err)
	return bytes.Count(text, []byte(v.secrets[0])) + bytes.Count(text, []byte(v.secrets[1])) + len(privateKey.FindAll(text, -1))
}

func newVault(t *testing.T) *vault {
	return &vault{t: t, dir: t.TempDir(), addr: testenv.FreeAddr(t), signed: make(chan error, 10)}
}

var missingKey = regexp.MustCompile(`secrets \(3\) that are encrypted with the key (\w+), and Ambit was not given that key. Nothing was changed.`)

func TestAnEmbeddedServerKeepsItsOwnKey(t *testing.T) {
	t.Parallel()
	v := newVault(t)
	require.NotContains(t, v.serving(v.fill), "unencrypted")
	require.Contains(t, v.run("backup", "first.gz"), "keep ambit-data/secret.key")
	require.Zero(t, v.inClear("first.gz"))
	file := filepath.Join(v.dir, "ambit-data", "secret.key")
	own, err := os.ReadFile(file)
	require.NoError(t, err)

	require.Regexp(t, missingKey, v.refusal("serve", "--secret-key", oldKey))
	require.NoError(t, os.Remove(file))
	require.Regexp(t, missingKey, v.refusal("serve"))
	require.NoFileExists(t, file)
	require.NoError(t, os.WriteFile(file, []byte("\uFEFF"+newKey+"\r\n"+string(own)), 0o600))
	require.Contains(t, v.serving(v.works), "encrypted the stored secrets with the newest key")
	require.NoError(t, os.WriteFile(file, []byte(newKey), 0o600))

	t.Log("a running server restores a backup whose key only the command has")
	v.serving(func(acme ambittest.Client) {
		require.Regexp(t, missingKey, v.refusal("restore", "first.gz", "--replace"))
		v.run("restore", "first.gz", "--replace", "--secret-key", string(own))
	})
	v.serving(v.works)

	require.Contains(t, v.refusal("restore", "first.gz"), "is in use")
	require.Contains(t, v.run("restore", "first.gz", "--data", "copy", "--secret-key", string(own)), "The server needs that key too")

	t.Log("a key that is lost for good")
	lost := missingKey.FindStringSubmatch(v.refusal("restore", "first.gz", "--data", "other"))[1]
	v.run("restore", "first.gz", "--data", "other", "--lost-key", lost)
	require.NoError(t, os.Remove(file))
	require.Contains(t, v.run("secrets", "list"), "the key is missing")
	require.Equal(t, "Discarded 3 secrets.\n", v.run("secrets", "discard", missingKey.FindStringSubmatch(v.refusal("serve"))[1]))
	for _, folder := range []string{"ambit-data", "other"} {
		v.serving(func(acme ambittest.Client) {
			require.Empty(t, acme.Get("webhooks").Column("id"))
			acme.Patch("sso-connections/"+v.saml, ambittest.JSON{}).Is(200)
			require.Contains(t, string(acme.Get("/console/sso/"+v.saml+"/metadata").Is(200).Body), "X509Certificate")
		}, "--data", folder)
	}
}

func TestADeploymentGainsAKeyAndChangesIt(t *testing.T) {
	t.Parallel()
	v, spicedb := newVault(t), testenv.StartSpiceDB(t, testenv.Database(t))
	v.variables = []string{"AMBIT_DATABASE_URL=" + testenv.Database(t), "AMBIT_SPICEDB_ENDPOINT=" + spicedb.Endpoint, "AMBIT_SPICEDB_TOKEN=" + spicedb.Token, "AMBIT_SPICEDB_INSECURE=true"}
	require.Contains(t, v.serving(func(acme ambittest.Client) { v.fill(acme); v.works(acme) }), "stored unencrypted")
	require.Contains(t, v.run("backup", "clear.gz"), "3 secrets unencrypted")
	require.Equal(t, 3, v.inClear("clear.gz"))
	require.Contains(t, v.refusal("secrets", "encrypt"), "There is no key")
	short := v.refusal("serve", "--secret-key", "hunter2")
	require.True(t, strings.Contains(short, "needs at least 24") && !strings.Contains(short, "hunter2"), short)

	v.serving(v.works, "--secret-key", oldKey)
	require.Contains(t, v.run("backup", "old.gz"), "keep the servers' --secret-key")
	require.Zero(t, v.inClear("old.gz"))
	for _, flags := range [][]string{{"serve"}, {"serve", "--secret-key", newKey}, {"restore", "old.gz", "--replace", "--secret-key", newKey}} {
		require.Regexp(t, missingKey, v.refusal(flags...))
	}
	require.Contains(t, v.refusal("secrets", "discard", missingKey.FindStringSubmatch(v.refusal("serve"))[1], "--secret-key", oldKey), "nothing was discarded")

	t.Log("a replica that has the new key second reads what the next step writes")
	v.serving(func(acme ambittest.Client) {
		require.Contains(t, v.run("secrets", "encrypt", "--secret-key", newKey, "--secret-key", oldKey), "Encrypted 3 secrets")
		v.works(acme)
	}, "--secret-key", oldKey+","+newKey)
	v.variables = append(v.variables, "AMBIT_SECRET_KEY="+newKey)
	v.serving(v.works)

	v.run("restore", "clear.gz", "--replace")
	require.NotContains(t, v.run("secrets", "list"), "unencrypted")
	v.serving(v.works)
}
