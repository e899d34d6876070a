// Package ambittest owns the harness of the tests that use Ambit over HTTP: a server in this process,
// in either mode, and a client that holds every answer against api/openapi.yaml.
//
//	admin := ambittest.Start(t, ambittest.Options{}).Admin(t)
//	admin.Post("tenants", ambittest.JSON{"id": "acme", "owner": ambittest.JSON{"id": "ada"}}).Is(201)
//	admin.In("acme").As("ada").Get("users").Is(200)
package ambittest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// ServiceKey is the admin key of every server started here.
const ServiceKey = "the-admin-service-key-of-the-tests"

// SecretKey encrypts the stored secrets of a distributed server. An embedded one makes its own key.
const SecretKey = "the-secret-key-of-the-tests"

// Mode is one of the two ways to run Ambit.
type Mode string

// Distributed needs PostgreSQL and the spicedb binary.
const (
	Embedded    Mode = "embedded"
	Distributed Mode = "distributed"
)

// Options describe a server. The zero value is the default model, embedded.
type Options struct {
	Mode Mode
	// Model is a built-in model's name, or a file.
	Model string
	// Adjust, if set, may change the configuration just before the start.
	Adjust func(*server.Config)
}

// Server is a running Ambit with an empty directory and its decision cache on.
type Server struct {
	*server.Server
	// Config is what it was started with. In distributed mode, server.Start makes a replica of it.
	Config server.Config
	// CheckKey is a service key that may only ask.
	CheckKey string
}

// Start runs a server for this test alone. When the test ends, SpiceDB must agree with the directory, and
// every event with the reference.
func Start(t testing.TB, o Options) *Server {
	t.Helper()
	model, err := schema.Load(cmp.Or(o.Model, "default"))
	require.NoError(t, err)
	config := server.Config{
		ServiceKey: ServiceKey,
		Logger:     slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError})),
		Storage:    server.Storage{Model: model},
		SignIn:     server.SignIn{ReturnURLs: []string{signintest.ReturnURL}, ProviderNetworks: signintest.Loopback},
	}
	if o.Mode == Distributed {
		spicedb := testenv.StartSpiceDB(t, testenv.Database(t))
		config.DatabaseURL, config.SecretKeys = testenv.Database(t), []string{SecretKey}
		config.SpiceDBEndpoint, config.SpiceDBToken, config.SpiceDBInsecure = spicedb.Endpoint, spicedb.Token, true
	} else {
		config.Data, config.GRPCListen, config.SpiceDBToken = t.TempDir(), "127.0.0.1:0", "the-spicedb-token-of-the-tests"
	}
	if o.Adjust != nil {
		o.Adjust(&config)
	}
	running, err := server.Start(t.Context(), config)
	require.NoError(t, err)
	s := &Server{Server: running, Config: config}
	t.Cleanup(func() {
		if err := errors.Join(s.Verify(), s.eventsFitTheCatalog(), s.Close()); err != nil {
			t.Error(err)
		}
	})
	require.NoError(t, s.Directory().Upkeep.Ready(t.Context()))
	key, err := s.Directory().Credentials.ServiceKeys.Create(t.Context(), "checks", request.CheckKey)
	require.NoError(t, err)
	s.CheckKey = key.Token
	return s
}

// Admin returns a client with the admin service key, in no tenant.
func (s *Server) Admin(t testing.TB) Client { return Connect(t, s.URL(), ServiceKey) }

// Verify returns an error unless SpiceDB holds exactly the tuples that the directory calls for.
func (s *Server) Verify() error {
	report, err := s.Directory().Upkeep.Verify(context.Background(), nil)
	if err == nil && !report.Clean() {
		return fmt.Errorf("SpiceDB differs from the directory: %+v", *report)
	}
	return err
}

// SpiceDBEndpoint is where the server's SpiceDB takes Config.SpiceDBToken, without TLS, in either mode.
func (s *Server) SpiceDBEndpoint() string { return cmp.Or(s.Config.SpiceDBEndpoint, s.GRPCAddr()) }

// Tuples reads every relationship from SpiceDB itself, as type:id#relation@type:id.
func (s *Server) Tuples(t testing.TB) []string {
	t.Helper()
	conn, err := relations.Dial(s.SpiceDBEndpoint(), s.Config.SpiceDBToken, true)
	require.NoError(t, err)
	defer func() { require.NoError(t, conn.Close()) }()
	spicedb := relations.New(conn)
	text, err := spicedb.ReadSchema(t.Context())
	require.NoError(t, err)
	var tuples []string
	require.NoError(t, spicedb.ReadAll(t.Context(), relations.Latest, relations.OutlineOf(text),
		func(tuple relations.Tuple, _ relations.Expiry) { tuples = append(tuples, tuple.String()) }))
	return tuples
}
