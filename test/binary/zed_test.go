package binary_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func serveWithGRPC(t *testing.T, dir string) (r running, endpoint string) {
	t.Helper()
	testenv.Tool(t, "zed")
	endpoint = testenv.FreeAddr(t)
	return serve(t, with(ambit(t, dir, "serve", "--demo", "--grpc-listen", endpoint, "--spicedb-token", grpcToken), keySetting)), endpoint
}

func TestZedAgreesWithTheAPI(t *testing.T) {
	r, endpoint := serveWithGRPC(t, t.TempDir())
	require.Contains(t, output(t, testenv.Zed(t, endpoint, grpcToken, "schema", "read")), "permission agent_update")
	require.Error(t, testenv.Zed(t, endpoint, "another-token", "schema", "read").Run())

	agree := func(agent string, want bool) {
		t.Helper()
		out, err := testenv.Zed(t, endpoint, grpcToken,
			"permission", "check", "--consistency-full", "agent:acme/"+agent, "agent_update", "user:jdoe").Output()
		require.NoError(t, err)
		require.Equal(t, fmt.Sprintln(want), string(out))
		require.Equal(t, want, r.allowed(t, "jdoe", "agent.update", agent))
	}
	agree("sales-bot", true)
	agree("billing-bot", false)
	call[struct{}](t, r, "PATCH", "/users/jdoe", `{"role":"member"}`)
	agree("sales-bot", false)
}

func TestMakeMigrateIsFollowedWithinTwoSeconds(t *testing.T) {
	dir := t.TempDir()
	r, endpoint := serveWithGRPC(t, dir)
	model := output(t, ambit(t, dir, "model", "init"))
	model = strings.Replace(model, "agent: [view,", "agent: [view, deploy,", 1) // managers have agent.*
	file := filepath.Join(dir, "my model.yaml")
	require.NoError(t, os.WriteFile(file, []byte(model), 0o600))
	const check = `{"user_id":"jdoe","permission":"agent.deploy","resource":{"type":"agent","id":"sales-bot"}}`
	status, _, err := r.request("POST", "/check", check)
	require.NoError(t, err)
	require.Equal(t, 422, status, "the permission is unknown before the migration")

	// Both programs are built already, and other tests are running them.
	migrate := exec.Command(testenv.Tool(t, "make"), "--assume-old=build", "--assume-old=bin/zed", "migrate",
		"MODEL="+file, "ENDPOINT="+endpoint, "ZED="+testenv.Tool(t, "zed"))
	migrate.Dir = testenv.Root(t)
	migrate.Env = testenv.Environ("AMBIT_SPICEDB_TOKEN="+grpcToken, "HOME="+dir, "XDG_CONFIG_HOME="+dir)
	printed := output(t, migrate)
	require.Contains(t, printed, "agent_deploy", "the difference is shown")
	require.NotContains(t, printed, grpcToken)

	// Only a check that starts after the deadline can fail the test, however slow the machine is.
	for deadline := time.Now().Add(2 * time.Second); ; time.Sleep(20 * time.Millisecond) {
		late := time.Now().After(deadline)
		require.True(t, r.allowed(t, "jdoe", "agent.update", "sales-bot"), "no check fails meanwhile")
		_, answer, err := r.request("POST", "/check", check)
		require.NoError(t, err)
		if strings.Contains(string(answer), `"allowed":true`) {
			break
		}
		require.False(t, late, "%s", answer)
	}

	require.NoError(t, r.Stop())
	r = serve(t, with(ambit(t, dir, "serve", "--model", "default"), keySetting))
	require.True(t, r.allowed(t, "jdoe", "agent.deploy", "sales-bot"), "--model never overwrites a live schema")
}

func TestVerifyFindsAndRepairMendsWhatZedChanged(t *testing.T) {
	dir := t.TempDir()
	r, endpoint := serveWithGRPC(t, dir)
	output(t, testenv.Zed(t, endpoint, grpcToken, "relationship", "delete", "environment:acme/staging", "manager", "user:jdoe"))
	output(t, testenv.Zed(t, endpoint, grpcToken, "relationship", "create", "tenant:acme", "owner", "user:intruder"))

	out, err := ambit(t, dir, "verify").Output()
	require.EqualError(t, err, "exit status 1")
	require.Regexp(t, `missing +acme +environment:acme/staging#manager@user:jdoe`, string(out))
	require.Regexp(t, `stray +acme +tenant:acme#owner@user:intruder`, string(out))
	require.Contains(t, output(t, ambit(t, dir, "repair")), "Wrote 1 missing and removed 1 stray")
	output(t, ambit(t, dir, "verify"))
	require.True(t, r.allowed(t, "jdoe", "agent.update", "sales-bot"))
	require.False(t, r.allowed(t, "intruder", "agent.update", "sales-bot"))
}

func TestZedAsksWithAContextAndMigratesConditions(t *testing.T) {
	dir := t.TempDir()
	r, endpoint := serveWithGRPC(t, dir)
	base := output(t, ambit(t, dir, "model", "init"))
	write := func(more string) error {
		require.NoError(t, os.WriteFile(filepath.Join(dir, "model.yaml"), []byte(base+more), 0o600))
		require.NoError(t, os.WriteFile(filepath.Join(dir, "model.zed"), []byte(output(t, ambit(t, dir, "model", "compile", "model.yaml"))), 0o600))
		return testenv.Zed(t, endpoint, grpcToken, "schema", "write", filepath.Join(dir, "model.zed")).Run()
	}
	const declared = "conditions:\n  quota:\n    request: {rows: uint}\n    settings: {most: {type: int, default: 10}}\n    when: rows <= most\n"
	require.NoError(t, write(declared+"    required_for: [agent.update]\n"))
	output(t, ambit(t, dir, "conditions", "set", "--tenant", "acme", "quota", "most=20"))

	for context, want := range map[string]string{`{"rows":20}`: "true", `{"rows":21}`: "false", `{"rows":21,"most":99}`: "false", `{}`: "caveated"} {
		out, err := testenv.Zed(t, endpoint, grpcToken,
			"permission", "check", "--consistency-full", "--caveat-context", context, "agent:acme/sales-bot", "agent_update", "user:jdoe").Output()
		require.NoError(t, err)
		require.Equal(t, want+"\n", string(out), context)
		check := ambit(t, dir, "check", "--tenant", "acme", "jdoe", "agent.update", "agent:sales-bot", "--context", context)
		require.Equal(t, want == "true", check.Run() == nil, context)
	}

	// SpiceDB drops no caveat that is in use, so a condition goes in two writes.
	require.Error(t, write(""))
	require.NoError(t, write(declared))
	require.NoError(t, write(""))
	require.True(t, r.allowed(t, "jdoe", "agent.update", "sales-bot"))
	output(t, ambit(t, dir, "verify"))
}
