package testenv

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	health "google.golang.org/grpc/health/grpc_health_v1"
)

// SpiceDB is the real spicedb binary, serving gRPC without TLS on loopback.
type SpiceDB struct {
	// Endpoint is the server's host:port. It stays the same across Kill and Start.
	Endpoint string
	// Token is the preshared key.
	Token string

	binary  string
	args    []string
	process *Process
}

// StartSpiceDB migrates a database, such as one from Database, and serves it until the test ends.
// Flags are added to those of `spicedb serve`.
func StartSpiceDB(t testing.TB, databaseURL string, flags ...string) *SpiceDB {
	t.Helper()
	s := &SpiceDB{binary: Tool(t, "spicedb"), Endpoint: FreeAddr(t), Token: rand.Text()}
	s.StartOn(t, databaseURL, flags...)
	return s
}

// StartOn is Start on another database, which it migrates first.
func (s *SpiceDB) StartOn(t testing.TB, databaseURL string, flags ...string) {
	t.Helper()
	runOnDatastore(t, s.binary, databaseURL, "migrate", "head")
	s.args = append([]string{
		"serve", "--grpc-addr=" + s.Endpoint, "--grpc-preshared-key=" + s.Token,
		"--telemetry-endpoint=", "--metrics-enabled=false",
		"--datastore-conn-pool-read-min-open=1", "--datastore-conn-pool-write-min-open=1",
	}, append(datastoreFlags(databaseURL), flags...)...)
	s.Start(t)
}

// StartPeer starts another node on the same datastore, with the same token.
func (s *SpiceDB) StartPeer(t testing.TB) *SpiceDB {
	t.Helper()
	peer := &SpiceDB{binary: s.binary, Endpoint: FreeAddr(t), Token: s.Token}
	peer.args = append(slices.Clone(s.args), "--grpc-addr="+peer.Endpoint)
	peer.Start(t)
	return peer
}

// AddSpiceDBIndexes runs the manual's script in the database of a SpiceDB.
func AddSpiceDBIndexes(t testing.TB, databaseURL string) {
	t.Helper()
	script := filepath.Join(Root(t), "examples", "postgres", "spicedb-indexes.sql")
	if out, err := exec.Command(Tool(t, "psql"), databaseURL, "--no-psqlrc", "--set=ON_ERROR_STOP=1", "--file="+script).CombinedOutput(); err != nil {
		t.Fatalf("psql: %v\n%s", err, out)
	}
}

// Pause freezes the server until Resume.
func (s *SpiceDB) Pause() { s.process.Pause() }

// Resume ends a Pause.
func (s *SpiceDB) Resume() { s.process.Resume() }

// Kill ends the server as kill -9 does.
func (s *SpiceDB) Kill() { s.process.Kill() }

// Start starts the server again after Kill, until t ends, and waits until it answers.
func (s *SpiceDB) Start(t testing.TB) {
	t.Helper()
	s.process = Start(t, spicedbCommand(s.binary, s.args))
	s.process.Await(t, Serving(s.Endpoint))
}

func spicedbCommand(binary string, args []string) *exec.Cmd {
	cmd := exec.Command(binary, args...)
	cmd.Env = Environ()
	return cmd
}

func datastoreFlags(databaseURL string) []string {
	return []string{"--datastore-engine=postgres", "--datastore-conn-uri=" + databaseURL, "--skip-release-check", "--log-level=warn"}
}

// runOnDatastore runs a subcommand of `spicedb datastore` on a database, and fails the test if it fails.
func runOnDatastore(t testing.TB, binary, databaseURL string, args ...string) {
	t.Helper()
	cmd := spicedbCommand(binary, slices.Concat([]string{"datastore"}, args, datastoreFlags(databaseURL)))
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("spicedb datastore %s: %v\n%s", args[0], err, out)
	}
}

// Serving returns a condition for Await: that the SpiceDB at endpoint, without TLS, reports good health.
func Serving(endpoint string) func() error {
	return func() (err error) {
		conn, err := grpc.NewClient(endpoint, grpc.WithTransportCredentials(insecure.NewCredentials()))
		if err != nil {
			return err
		}
		defer func() { err = errors.Join(err, conn.Close()) }()
		ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
		defer cancel()
		answer, err := health.NewHealthClient(conn).Check(ctx, &health.HealthCheckRequest{Service: "authzed.api.v1.PermissionsService"})
		if err == nil && answer.GetStatus() != health.HealthCheckResponse_SERVING {
			return fmt.Errorf("status %s", answer.GetStatus())
		}
		return err
	}
}

// Zed returns a zed command for the SpiceDB at endpoint, without TLS. It reads no settings of the
// developer's and asks for no newer release.
func Zed(t testing.TB, endpoint, token string, args ...string) *exec.Cmd {
	t.Helper()
	cmd := exec.Command(Tool(t, "zed"), append([]string{"--skip-version-check"}, args...)...)
	home := t.TempDir()
	cmd.Env = Environ("HOME="+home, "XDG_CONFIG_HOME="+home, "ZED_ENDPOINT="+endpoint, "ZED_TOKEN="+token, "ZED_INSECURE=true")
	return cmd
}
