package binary_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/compose-spec/compose-go/v2/loader"
	"github.com/compose-spec/compose-go/v2/types"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func composeSecrets() types.Mapping {
	return types.Mapping{"POSTGRES_PASSWORD": "0123abcd", "AMBIT_SPICEDB_TOKEN": grpcToken, "AMBIT_SERVICE_KEY": serviceKey}
}

func loadCompose(t *testing.T, variables types.Mapping) (*types.Project, error) {
	t.Helper()
	root := testenv.Root(t)
	return loader.LoadWithContext(t.Context(), types.ConfigDetails{
		WorkingDir:  root,
		ConfigFiles: types.ToConfigFiles([]string{filepath.Join(root, "docker-compose.yml")}),
		Environment: variables,
	})
}

func TestComposeFileIsSafeToDeploy(t *testing.T) {
	for secret := range composeSecrets() {
		variables := composeSecrets()
		delete(variables, secret)
		_, err := loadCompose(t, variables)
		require.ErrorContains(t, err, secret, "there is no built-in secret")
	}
	project, err := loadCompose(t, composeSecrets())
	require.NoError(t, err)
	for name, service := range project.Services {
		if service.Build == nil {
			require.Regexp(t, `:v?\d+\.\d+`, service.Image, "%s is pinned", name)
		}
		if service.Restart != "no" {
			require.NotNil(t, service.HealthCheck, "%s has a health check", name)
		}
		for _, port := range service.Ports {
			require.Equal(t, "127.0.0.1", port.HostIP, "%s is published on loopback only", name)
		}
	}
	require.Equal(t, types.VolumeTypeVolume, project.Services["postgres"].Volumes[0].Type)

	_, version, _ := strings.Cut(project.Services["spicedb"].Image, ":")
	require.Contains(t, output(t, ambit(t, t.TempDir(), "version")), "SpiceDB "+version, "both modes run one SpiceDB")
	dockerfile, err := os.ReadFile(filepath.Join(testenv.Root(t), "Dockerfile"))
	require.NoError(t, err)
	require.Regexp(t, `(?m)^USER [1-9]`, string(dockerfile))
}

func TestDockerComposeAcceptsTheFile(t *testing.T) {
	config := exec.Command(testenv.Tool(t, "docker-compose"), "--env-file", os.DevNull, "config", "--services")
	config.Dir, config.Env = testenv.Root(t), testenv.Environ(composeSecrets().Values()...)
	require.ElementsMatch(t, []string{"postgres", "spicedb-migrate", "spicedb-indexes", "spicedb", "ambit"}, strings.Fields(output(t, config)))
}

// No container engine is needed: the services run as local processes, with the file's own commands
// and variables. Only the addresses are replaced.
func TestComposeServicesWorkTogether(t *testing.T) {
	spicedb, postgres := testenv.Tool(t, "spicedb"), testenv.StartPostgres(t)
	project, err := loadCompose(t, composeSecrets().Merge(types.Mapping{"AMBIT_MODEL": "governance"}))
	require.NoError(t, err)

	conn, err := pgconn.Connect(t.Context(), postgres.Database(t))
	require.NoError(t, err)
	for statement := range strings.Lines(project.Configs[project.Services["postgres"].Configs[0].Source].Content) {
		require.NoError(t, conn.Exec(t.Context(), statement).Close())
	}
	require.NoError(t, conn.Close(t.Context()))

	endpoint, r, dir := testenv.FreeAddr(t), running{addr: testenv.FreeAddr(t)}, t.TempDir()
	local := strings.NewReplacer("@postgres:5432", "@"+postgres.Addr,
		"0.0.0.0:50051", endpoint, "spicedb:50051", endpoint, "0.0.0.0:8080", r.addr,
		"="+project.Services["spicedb-indexes"].Configs[0].Target, "="+project.Configs["spicedb-indexes"].File)
	command := func(service, program string, args ...string) *exec.Cmd {
		cmd := exec.Command(program)
		cmd.Dir, cmd.Env = dir, testenv.Environ()
		for _, arg := range args {
			cmd.Args = append(cmd.Args, local.Replace(arg))
		}
		for name, value := range project.Services[service].Environment {
			cmd.Env = append(cmd.Env, name+"="+local.Replace(*value))
		}
		return cmd
	}
	up := func(service, program string) *exec.Cmd {
		return command(service, program, project.Services[service].Command...)
	}
	inAmbit := func(args ...string) *exec.Cmd { return command("ambit", testenv.Ambit(t), args...) }

	output(t, up("spicedb-migrate", spicedb))
	psql := project.Services["spicedb-indexes"].Command
	require.Equal(t, "CREATE INDEX\nCREATE INDEX\n", output(t, command("spicedb-indexes", testenv.Tool(t, psql[0]), psql[1:]...)))
	testenv.Start(t, up("spicedb", spicedb)).Await(t, testenv.Serving(endpoint))
	healthCheck := project.Services["ambit"].HealthCheck.Test
	require.EqualValues(t, []string{"CMD", "ambit"}, healthCheck[:2])
	require.Error(t, inAmbit(healthCheck[2:]...).Run())
	output(t, inAmbit("keys", "list"))
	r.Process = testenv.Start(t, up("ambit", testenv.Ambit(t)))
	r.Await(t, func() error { return inAmbit(healthCheck[2:]...).Run() })

	require.Equal(t, "governance", call[struct{ Name string }](t, r, "GET", "/model", "").Data.Name,
		"a command that ran before the server must not have chosen the model")
	call[struct{}](t, r, "POST", "/tenants", `{"id":"acme","name":"Acme","owner":{"id":"olivia"}}`)
	call[struct{}](t, r, "POST", "/resources/agent", `{"id":"bot","name":"Bot"}`)
	require.True(t, r.allowed(t, "olivia", "agent.deregister", "bot"))
	require.False(t, r.allowed(t, "stranger", "agent.view", "bot"))

	// As with `docker compose exec ambit ambit ...`.
	require.Equal(t, "allowed\n", output(t, inAmbit("check", "--tenant", "acme", "olivia", "agent.deregister", "agent:bot")))
	output(t, inAmbit("verify"))
	require.NoDirExists(t, filepath.Join(dir, "ambit-data"))
	require.NoError(t, r.Stop())
	for _, secret := range composeSecrets() {
		require.NotContains(t, r.Output(), secret)
	}
}
