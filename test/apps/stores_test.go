package apps_test

import (
	"crypto/rand"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// startPgBouncer pools the connections to a server by transaction, and returns its own address.
func startPgBouncer(t *testing.T, postgres string) string {
	program, addr, dir := testenv.Tool(t, "pgbouncer"), testenv.FreeAddr(t), t.TempDir()
	far, own := strings.Split(postgres, ":"), strings.Split(addr, ":")
	args := []string{write(t, dir, "pgbouncer.ini", fmt.Sprintf(`[databases]
* = host=%s port=%s user=postgres
[pgbouncer]
listen_addr = %s
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
server_login_retry = 1
`, far[0], far[1], own[0], own[1]))}
	if os.Geteuid() == 0 {
		args = append(args, "--user=postgres")
	}
	testenv.Start(t, exec.Command(program, args...)).Await(t, testenv.Listening(addr))
	return addr
}

// startReplica starts a second server on an installation, which it reaches by another address.
func startReplica(t *testing.T, first *ambittest.Server, from, to string) ambittest.Client {
	config := first.Config
	config.DatabaseURL, config.Logger = strings.Replace(config.DatabaseURL, from, to, 1), slog.New(slog.DiscardHandler)
	replica, err := server.Start(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, replica.Close()) })
	return ambittest.Connect(t, replica.URL(), ambittest.ServiceKey).In("acme")
}

func TestAStandbyNeverAllowsARemovedMember(t *testing.T) {
	t.Parallel()
	primary := testenv.StartPostgres(t)
	first := ambittest.Start(t, ambittest.Options{Mode: ambittest.Distributed, Adjust: func(c *server.Config) { c.DatabaseURL = primary.Database(t) }})
	admin, name := first.Admin(t).In("acme"), testenv.StartRelay(t, primary.Addr)
	admin.Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
	admin.Post("users", obj{"id": "bo"}).Is(201)
	direct := startReplica(t, first, primary.Addr, name.Addr)
	pooled := startReplica(t, first, primary.Addr, startPgBouncer(t, name.Addr))
	check := func(c ambittest.Client) *ambittest.Response {
		return c.Post("check", obj{"user_id": "bo", "permission": "user.view"})
	}
	for _, replica := range []ambittest.Client{direct, pooled} {
		check(replica).Is(200).Has("data.allowed", true)
	}

	name.LeadTo(primary.StartPausedStandby(t).Addr)
	name.Reset()
	admin.Delete("users/bo").Is(204)
	for _, replica := range []ambittest.Client{direct, pooled} {
		require.Eventually(t, func() bool {
			assert.Equal(t, 503, check(replica).Status)
			return strings.Contains(string(replica.Get("/readyz").Body), "is a standby")
		}, time.Minute, 50*time.Millisecond)
	}

	name.LeadTo(primary.Addr)
	require.Eventually(t, func() bool { return direct.Get("/readyz").Status == 200 }, time.Minute, 50*time.Millisecond)
	check(direct).Is(200).Has("data.allowed", false)
}

func TestPgBouncerInTransactionMode(t *testing.T) {
	t.Parallel()
	postgres := testenv.StartPostgres(t)
	pooled := strings.Replace(postgres.Database(t), postgres.Addr, startPgBouncer(t, postgres.Addr), 1)
	admin := ambittest.Start(t, ambittest.Options{Mode: ambittest.Distributed, Adjust: func(c *server.Config) { c.DatabaseURL = pooled }}).Admin(t)
	var clients sync.WaitGroup
	for i := range 8 {
		clients.Go(func() {
			tenant := fmt.Sprint("tenant", i)
			c := admin.In(tenant)
			for _, r := range []*ambittest.Response{
				admin.Post("tenants", obj{"id": tenant, "owner": obj{"id": "ada"}}), c.Post("import/users", "email,id\nbo@example.com,bo"),
				c.Get("users?q=bo"), c.As("bo").Post("check", obj{"permission": "user.view"}), c.Get("access-review"), c.Delete("users/bo"), c.Get("audit"),
			} {
				assert.Less(t, r.Status, 300, "%s", r)
			}
		})
	}
	clients.Wait()
}

func TestASpiceDBWithLowLimitsTakesALargeChange(t *testing.T) {
	t.Parallel()
	spicedb := testenv.StartSpiceDB(t, testenv.Database(t), "--write-relationships-max-updates-per-call=500", "--max-read-relationships-limit=100",
		"--max-bulk-export-relationships-limit=100")
	admin := ambittest.Start(t, ambittest.Options{Adjust: func(c *server.Config) {
		c.GRPCListen, c.DatabaseURL = "", testenv.Database(t)
		c.SpiceDBEndpoint, c.SpiceDBToken, c.SpiceDBInsecure = spicedb.Endpoint, spicedb.Token, true
	}}).Admin(t).In("acme")
	admin.Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
	for _, rows := range []int{600, 3000} { // one batch, and then several
		file := []byte("type,id\n")
		for i := range rows {
			file = fmt.Appendf(file, "agent,%d-of-%d\n", i, rows)
		}
		admin.Post("import/resources", file).Is(200)
		last := obj{"type": "agent", "id": fmt.Sprintf("%d-of-%d", rows-1, rows)}
		admin.As("ada").Post("check", obj{"permission": "agent.view", "resource": last}).Is(200).Has("data.allowed", true)
	}
	require.Eventually(t, func() bool {
		admin.Post("check", obj{"user_id": rand.Text(), "permission": "agent.view"}).Is(200)
		return strings.Contains(string(admin.Get("/metrics").Body), "\nambit_relationship_cache_tenants 2\n")
	}, time.Minute, 50*time.Millisecond)
}

// The queries are shaped as SpiceDB's. Without the indexes, each reads other tenants' relationships.
func TestTheManualsIndexesKeepSpiceDBToOneTenantsRows(t *testing.T) {
	t.Parallel()
	datastore := testenv.Database(t) // Its collation is English.
	testenv.StartSpiceDB(t, datastore)
	psql := func(statement string) string {
		out, err := exec.Command(testenv.Tool(t, "psql"), datastore, "--no-psqlrc", "--command="+statement).CombinedOutput()
		require.NoError(t, err, "%s", out)
		return string(out)
	}
	psql(`INSERT INTO relation_tuple (namespace, object_id, relation, userset_namespace, userset_object_id, userset_relation)
		SELECT 'agent', 't' || n % 500 || '/a' || n, 'owner', 'user', 'u' || n, '...' FROM generate_series(1, 50000) n UNION ALL
		SELECT 'sequence', 't' || n, 'at_step', 'step', n::text, '...' FROM generate_series(0, 499) n; ANALYZE`)
	fence := func(n int) string {
		return fmt.Sprintf(`namespace = 'sequence' AND object_id = 't%d' AND relation = 'at_step' AND userset_namespace = 'step' AND userset_object_id = '%[1]d'`, n)
	}
	const owner = `namespace = 'agent' AND object_id = 't1/a1' AND relation = 'owner' AND userset_namespace = 'user' AND userset_object_id = 'u1'`
	wasteful := func() (count int) {
		for _, where := range []string{
			`deleted_xid = '9223372036854775807' AND userset_relation = '...' AND (` + fence(1) + ` OR ` + owner + `)`,
			`namespace = 'agent' AND object_id LIKE 't1/%'`,
		} {
			if regexp.MustCompile(`Rows Removed by Filter: \d{3}`).MatchString(psql("EXPLAIN ANALYZE SELECT * FROM relation_tuple WHERE " + where)) {
				count++
			}
		}
		return count
	}
	require.Equal(t, 2, wasteful())
	testenv.AddSpiceDBIndexes(t, datastore)
	testenv.AddSpiceDBIndexes(t, datastore)
	require.Zero(t, wasteful())
}

func TestALostDirectoryStopsEverythingButARestore(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		dir := t.TempDir()
		run := func(settings []string, args ...string) (string, error) {
			cmd := exec.CommandContext(t.Context(), testenv.Ambit(t), args...)
			cmd.Dir, cmd.Env = dir, testenv.Environ(settings...)
			out, err := cmd.CombinedOutput()
			return string(out), err
		}
		storage := server.Storage{Data: filepath.Join(dir, "ambit-data")}
		if mode == ambittest.Distributed {
			spicedb := testenv.StartSpiceDB(t, testenv.Database(t))
			storage = server.Storage{DatabaseURL: testenv.Database(t), SpiceDBEndpoint: spicedb.Endpoint, SpiceDBToken: spicedb.Token, SpiceDBInsecure: true}
		}
		settings := func() []string {
			return []string{"AMBIT_DATABASE_URL=" + storage.DatabaseURL, "AMBIT_SPICEDB_ENDPOINT=" + storage.SpiceDBEndpoint,
				"AMBIT_SPICEDB_TOKEN=" + storage.SpiceDBToken, "AMBIT_SPICEDB_INSECURE=true"}
		}
		first, err := server.Start(t.Context(), server.Config{Storage: storage, ServiceKey: ambittest.ServiceKey})
		require.NoError(t, err)
		ambittest.Connect(t, first.URL(), ambittest.ServiceKey).Post("tenants", obj{"id": "acme", "owner": obj{"id": "ada"}}).Is(201)
		require.NoError(t, first.Close())
		out, err := run(settings(), "backup", "good.gz")
		require.NoError(t, err, out)

		if mode == ambittest.Distributed {
			storage.DatabaseURL = testenv.Database(t)
		} else {
			require.NoError(t, os.Truncate(filepath.Join(storage.Data, "directory.db"), 0))
		}
		_, err = server.Start(t.Context(), server.Config{Storage: storage})
		require.ErrorContains(t, err, "ambit restore FILE --replace")
		for _, args := range [][]string{{"backup", "empty.gz"}, {"repair"}, {"model", "apply", "default"}, {"restore", "good.gz"}} {
			out, err := run(settings(), args...)
			require.Error(t, err, args)
			require.Contains(t, out, "--replace", args)
		}
		for _, args := range [][]string{{"restore", "good.gz", "--replace"}, {"check", "--tenant", "acme", "ada", "user.view"}, {"verify"}} {
			out, err := run(settings(), args...)
			require.NoError(t, err, out)
		}
	})
}
