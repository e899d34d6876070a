package apps_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// typeScriptProgram matches a program in the manual, whose first line names its file.
var typeScriptProgram = regexp.MustCompile("(?s)```[jt]s\n(?:// (\\S+)\n)?(.*?)```")

// Each file of tests in client/typescript/test runs against the installed package and a server of its own.
func TestTheTypeScriptClient(t *testing.T) {
	t.Parallel()
	node, project := testenv.Tool(t, "node"), installTypeScriptClient(t)
	files, err := filepath.Glob(filepath.Join(project, "test", "*.test.js"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".test.js")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var server *ambittest.Server
			if name == "manual" {
				server, _ = acme(t, "")
				writeTypeScriptManual(t, server, filepath.Join(project, "manual"))
			} else {
				server = ambittest.Start(t, ambittest.Options{Model: filepath.Join(project, "test", "model.yaml")})
			}
			cmd := command(server, project, node, "--test", "--test-reporter=spec", "--test-timeout=300000", file)
			cmd.Env = append(cmd.Env, "AMBIT_ADMIN_KEY="+ambittest.ServiceKey, signOnVariable(t, server))
			switch name {
			case "manual", "sql":
				cmd.Env = append(cmd.Env, "DATABASE_URL="+testenv.Database(t))
			case "browser":
				cmd.Env = append(cmd.Env, "CHROMIUM="+testenv.Tool(t, "chromium"))
			}
			t.Log(output(t, cmd))
		})
	}
}

// installTypeScriptClient builds the package, and returns a project outside the checkout that has it and its tests.
func installTypeScriptClient(t *testing.T) string {
	t.Helper()
	source := filepath.Join(testenv.Root(t), "client", "typescript")
	modules := filepath.Join(source, "node_modules")
	if _, err := os.Stat(modules); err != nil {
		testenv.Missing(t, "the TypeScript client's tools are not installed (`make -C client/typescript install`)")
	}
	npm, project := testenv.Tool(t, "npm"), t.TempDir()
	output(t, exec.Command(testenv.Tool(t, "make"), "-C", source, "build", "OUT="+project))
	// npm has no network and an empty cache here, so it gets the package's one dependency as a file too.
	output(t, exec.Command(testenv.Tool(t, "tar"), "-czf", filepath.Join(project, "standardwebhooks.tgz"), "-C", modules, "standardwebhooks"))
	packages, err := filepath.Glob(filepath.Join(project, "*.tgz"))
	require.NoError(t, err)
	write(t, project, "package.json", `{"private": true, "type": "module"}`)
	install := exec.Command(npm, append([]string{"install", "--offline", "--cache", t.TempDir(), "--ignore-scripts", "--no-audit", "--no-update-notifier"}, packages...)...)
	install.Dir = project
	output(t, install)

	for _, name := range []string{"@types", "express", "pg", "sql.js", "typescript", "yaml"} {
		require.NoError(t, os.Symlink(filepath.Join(modules, name), filepath.Join(project, "node_modules", name)))
	}
	require.NoError(t, os.CopyFS(filepath.Join(project, "test"), os.DirFS(filepath.Join(source, "test"))))
	return project
}

// writeTypeScriptManual saves the manual's programs, and the constants that they import.
func writeTypeScriptManual(t *testing.T, server *ambittest.Server, dir string) {
	t.Helper()
	require.NoError(t, os.Mkdir(dir, 0o700))
	for _, program := range typeScriptProgram.FindAllStringSubmatch(read(t, "docs/client-typescript.md"), -1) {
		require.NotEmpty(t, program[1], "a program in the manual must begin with its file's name")
		write(t, dir, program[1], strings.ReplaceAll(program[2], "http://127.0.0.1:8080", server.URL()))
	}
	write(t, dir, "permissions.ts", output(t, command(server, dir, testenv.Ambit(t), "model", "constants", "--language", "typescript", "default")))
}
