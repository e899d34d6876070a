package apps_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// The Python client is built, and installed outside the checkout, where the tests in client/python/tests use it.
func TestThePythonClient(t *testing.T) {
	t.Parallel()
	root, dir := testenv.Root(t), t.TempDir()
	source, tools := filepath.Join(root, "client", "python"), filepath.Join(root, "bin", ".python", "bin", "python")
	if _, err := os.Stat(tools); err != nil {
		testenv.Missing(t, "the Python client's tools are not installed (`make -C client/python install`)")
	}
	database, model := testenv.Database(t), filepath.Join(source, "tests", "model.yaml")
	server := ambittest.Start(t, ambittest.Options{Model: model})
	// The manual's examples run against the tenant of `ambit serve --demo`.
	sample := ambittest.Start(t, ambittest.Options{})
	_, err := demo.Seed(t.Context(), sample.Directory())
	require.NoError(t, err)

	output(t, command(server, dir, tools, "-m", "build", "--no-isolation", "--outdir", dir, source))
	wheels, err := filepath.Glob(filepath.Join(dir, "*.whl"))
	require.NoError(t, err)
	require.Len(t, wheels, 1)
	// The environment takes the wheel's dependencies from the tools, so pip needs no network.
	output(t, command(server, dir, tools, "-m", "venv", "--system-site-packages", "--without-pip", "venv"))
	python := filepath.Join(dir, "venv", "bin", "python")
	output(t, command(server, dir, python, "-m", "pip", "install", "--no-index", "--disable-pip-version-check", wheels[0]+"[fastapi]"))

	tests := filepath.Join(dir, "tests")
	require.NoError(t, os.CopyFS(tests, os.DirFS(filepath.Join(source, "tests"))))
	write(t, tests, "permissions.py", output(t, command(server, dir, testenv.Ambit(t), "model", "constants", "--language", "python", model)))

	pytest := command(server, tests, python, "-m", "pytest", "-q", "-W", "error", "--basetemp", filepath.Join(dir, "scratch"))
	pytest.Env = append(pytest.Env, "AMBIT_SERVICE_KEY="+ambittest.ServiceKey, "AMBIT_CHECK_KEY="+server.CheckKey,
		"AMBIT_DEMO_URL="+sample.URL(), "AMBIT_TEST_DATABASE="+database, "AMBIT_ROOT="+root, signOnVariable(t, server))
	t.Log(output(t, pytest))
}
