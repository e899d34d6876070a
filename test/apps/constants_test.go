package apps_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// The other two languages' constants are checked with their clients.
func TestAMisspeltGoConstantDoesNotCompile(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	model := write(t, dir, "model.yaml", `
format: 1
name: alike
default_role: owner
permissions:
  api_key: [rotate]
  doc: [sign_2, sign2]
roles:
  owner: {permissions: ["*"]}
`)
	write(t, dir, "go.mod", "module example.com/app\ngo 1.26\n")
	write(t, dir, "permissions.go", output(t, exec.Command(testenv.Ambit(t), "model", "constants", model, "--language", "go", "--package", "main")))
	printing := func(constants string) *exec.Cmd {
		write(t, dir, "main.go", "package main\nfunc main() { println("+constants+") }")
		cmd := exec.Command("go", "run", ".")
		cmd.Dir = dir
		return cmd
	}
	require.Equal(t, "api_key.rotate doc.sign_2 doc.sign2\n", output(t, printing("ApiKeyRotate, DOC_SIGN_2, DOC_SIGN2")))
	complaint, err := printing("ApiKeyRotat").CombinedOutput()
	require.Error(t, err)
	require.Contains(t, string(complaint), "undefined: ApiKeyRotat")
}
