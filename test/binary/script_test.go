package binary_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestScripts(t *testing.T) { runScripts(t, "testdata", nil) }

// An embedded server runs the script's commands itself. In distributed mode they open the stores, beside the server.
func TestEverydayCommandsInDistributedMode(t *testing.T) {
	spicedb := testenv.StartSpiceDB(t, testenv.Database(t))
	runScripts(t, "", []string{"testdata/everyday.txtar"}, "AMBIT_DATABASE_URL="+testenv.Database(t),
		"AMBIT_SPICEDB_ENDPOINT="+spicedb.Endpoint, "AMBIT_SPICEDB_TOKEN="+spicedb.Token, "AMBIT_SPICEDB_INSECURE=true")
}

// runScripts runs the scripts of a folder, or else some files.
func runScripts(t *testing.T, dir string, files []string, variables ...string) {
	binary := testenv.Ambit(t)
	testscript.Run(t, testscript.Params{
		Dir: dir, Files: files,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Dir(binary)+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("ROOT", testenv.Root(t))
			env.Setenv("AMBIT_LISTEN", testenv.FreeAddr(t))
			env.Vars = append(env.Vars, variables...)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// keep NAME: sets a variable to what the last command printed.
			"keep": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Setenv(args[0], strings.TrimSpace(ts.ReadFile("stdout")))
			},
			// api METHOD PATH [BODY]: prints the answer to a request with AMBIT_SERVICE_KEY, in the tenant acme.
			"api": func(ts *testscript.TestScript, _ bool, args []string) {
				_, answer, err := running{addr: ts.Getenv("AMBIT_LISTEN")}.requestAs(ts.Getenv("AMBIT_SERVICE_KEY"), args[0], args[1], strings.Join(args[2:], " "))
				ts.Check(err)
				_, err = ts.Stdout().Write(answer)
				ts.Check(err)
			},
			// status N COMMAND...: the command exits with that status.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				if err := ts.Exec(args[1], args[2:]...); err == nil || err.Error() != "exit status "+args[0] {
					ts.Fatalf("want exit status %s, got %v", args[0], err)
				}
			},
			// greeted FILE: waits for the server that writes to the file.
			"greeted": func(ts *testscript.TestScript, _ bool, args []string) {
				for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(40 * time.Millisecond) {
					out, _ := os.ReadFile(ts.MkAbs(args[0])) // it may not exist yet
					if strings.Contains(string(out), "Ambit is serving") {
						return
					} else if time.Now().After(deadline) {
						ts.Fatalf("no greeting in %q", out)
					}
				}
			},
			// replace FILE OLD NEW
			"replace": func(ts *testscript.TestScript, _ bool, args []string) {
				text := ts.ReadFile(args[0])
				if !strings.Contains(text, args[1]) {
					ts.Fatalf("%s does not hold %q", args[0], args[1])
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(strings.ReplaceAll(text, args[1], args[2])), 0o600))
			},
		},
	})
}

func TestAReadOnlyFolderIsRefusedClearly(t *testing.T) {
	dir, err := os.MkdirTemp("", "ambit-read-only-") // t.TempDir is closed to other users
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(dir)) })
	data := filepath.Join(dir, "ambit-data")
	require.NoError(t, serve(t, ambit(t, dir, "serve", "--demo")).Stop())
	require.NoError(t, os.Chmod(data, 0o555))

	cmd := with(ambit(t, dir, "serve"), "AMBIT_LISTEN="+testenv.FreeAddr(t))
	if os.Geteuid() == 0 { // no mode stops root
		cmd.Path = filepath.Join(dir, "ambit")
		output(t, exec.Command("cp", testenv.Ambit(t), cmd.Path))
		require.NoError(t, os.Chmod(cmd.Path, 0o755))
		require.NoError(t, os.Chmod(dir, 0o755))
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
	}
	refused := testenv.Start(t, cmd)
	require.EqualError(t, refused.Wait(), "exit status 2")
	require.Contains(t, refused.Output(), "the data folder ambit-data is not writable")

	require.NoError(t, os.Chmod(data, 0o700))
	require.Contains(t, output(t, ambit(t, dir, "verify")), "in 1 tenant")
}
