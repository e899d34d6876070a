package binary_test

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const modulePath = "github.com/ambit-authz/ambit"

func git(t *testing.T, args ...string) string {
	t.Helper()
	if _, err := os.Stat(filepath.Join(testenv.Root(t), ".git")); err != nil {
		testenv.Missing(t, "this is not a Git checkout")
	}
	return strings.TrimSpace(output(t, exec.Command(testenv.Tool(t, "git"), append([]string{"-C", testenv.Root(t)}, args...)...)))
}

func headCommit(t *testing.T) string { return git(t, "rev-parse", "HEAD") }

type version struct{ Ambit, Commit string }

func reportedVersion(t *testing.T, binary string) (v version) {
	t.Helper()
	cmd := exec.Command(binary, "version", "--json")
	cmd.Env = testenv.Environ()
	require.NoError(t, json.Unmarshal([]byte(output(t, cmd)), &v))
	return v
}

func TestMakeBuildNamesTheVersionAndTheCommit(t *testing.T) {
	commit, v := headCommit(t), reportedVersion(t, testenv.Ambit(t))
	require.Equal(t, commit, v.Commit)
	require.Regexp(t, `^v\d+\.\d+\.\d+`, v.Ambit)
	require.Contains(t, output(t, ambit(t, t.TempDir(), "--version")), "ambit "+v.Ambit+" (commit "+commit[:12]+", ")
}

func TestVersionsFollowTags(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(filepath.Join(dir, "packaging"), os.DirFS(filepath.Join(testenv.Root(t), "packaging"))))
	testenv.Tool(t, "git")
	shell := exec.Command("sh", "-ec", `
		commit() { git add . && git -c user.name=t -c user.email=t@example.com commit -q --allow-empty -m change; }
		git init -q 2>/dev/null && commit && packaging/version
		git tag v1.2.0 && packaging/version
		commit && packaging/version
		echo >>packaging/ambit.yaml && packaging/version`)
	shell.Dir, shell.Env = dir, testenv.Environ("GIT_CONFIG_GLOBAL=/dev/null", "GIT_COMMITTER_DATE=2030-01-31T18:00:00+01:00")
	require.Regexp(t, `^v0\.0\.0-20300131170000-[0-9a-f]{12}\nv1\.2\.0\nv1\.2\.0\+1\.g[0-9a-f]+\nv1\.2\.0\+1\.g[0-9a-f]+\.dirty\n$`, output(t, shell))
}

// A plain go command finds all that make has compiled, and has only to link.
func TestGoInstallAfterMakeCompilesNothing(t *testing.T) {
	testenv.Ambit(t)
	planned := exec.Command("make", "--dry-run", "--always-make", "build")
	planned.Dir = testenv.Root(t)
	require.Regexp(t, `(?m)^go build -ldflags='[^']*' -o bin/ambit \./cmd/ambit$`, output(t, planned), "only the linker may get flags of the Makefile's")

	// make passes its own environment to these tests, so it is asked what it would add to a bare one.
	bare := []string{"PATH=" + os.Getenv("PATH"), "HOME=" + os.Getenv("HOME")}
	const settings = "go env CGO_ENABLED GOFLAGS GOOS GOARCH GOEXPERIMENT"
	inMake, inShell := exec.Command("make", "--silent", "--eval=settings: ; @"+settings, "settings"), exec.Command("sh", "-c", settings)
	inMake.Dir, inMake.Env, inShell.Env = testenv.Root(t), bare, bare
	require.Equal(t, output(t, inShell), output(t, inMake))
}

// trackedFile is a file of the checkout, as a module's zip takes it.
type trackedFile struct{ root, path string }

func (f trackedFile) Path() string                 { return f.path }
func (f trackedFile) Lstat() (fs.FileInfo, error)  { return os.Lstat(filepath.Join(f.root, f.path)) }
func (f trackedFile) Open() (io.ReadCloser, error) { return os.Open(filepath.Join(f.root, f.path)) }

// publish makes a module proxy that has the checkout's tracked files as a version, and returns its folder.
func publish(t *testing.T, version string) string {
	root, proxy := testenv.Root(t), t.TempDir()
	var files []zip.File
	for path := range strings.SplitSeq(strings.TrimSuffix(git(t, "ls-files", "-z"), "\x00"), "\x00") {
		files = append(files, trackedFile{root, path})
	}
	var archive strings.Builder
	require.NoError(t, zip.Create(&archive, module.Version{Path: modulePath, Version: version}, files))
	goMod, err := os.ReadFile(filepath.Join(root, "go.mod"))
	require.NoError(t, err)
	versions := filepath.Join(proxy, modulePath, "@v")
	require.NoError(t, os.MkdirAll(versions, 0o700))
	for name, content := range map[string]string{
		"list": version, version + ".info": `{"Version":"` + version + `"}`, version + ".mod": string(goMod), version + ".zip": archive.String(),
	} {
		require.NoError(t, os.WriteFile(filepath.Join(versions, name), []byte(content), 0o600))
	}
	return proxy
}

// forget takes a version of Ambit out of the module cache, whose folders are read-only.
func forget(t *testing.T, cache, version string) {
	output(t, exec.Command("sh", "-c", `chmod -R u+w "$1" 2>/dev/null; rm -rf "$1" "$2".*`, "forget",
		filepath.Join(cache, modulePath+"@"+version), filepath.Join(cache, "cache", "download", modulePath, "@v", version)))
}

// `go install ...@version` refuses a replace directive, and sees only the files that a module's zip may hold. The
// test uses the real module cache, because the dependencies are compiled again if their folders differ.
func TestInstallingFromTheModulesURL(t *testing.T) {
	revision := fmt.Sprintf("%.6x", sha256.Sum256([]byte(testenv.Root(t)))) // of its own for each checkout
	published := "v0.0.0-20000101000000-" + revision
	cache := strings.TrimSpace(output(t, exec.Command("go", "env", "GOMODCACHE")))
	forget(t, cache, published)
	t.Cleanup(func() { forget(t, cache, published) })

	dir := t.TempDir()
	install := exec.Command("go", "install", modulePath+"/cmd/ambit@"+published)
	install.Dir, install.Env = dir, testenv.Environ("GOBIN="+dir, "GOGC=400", "GOSUMDB=off", "GOPRIVATE=", "GONOPROXY=none",
		"GOPROXY=file://"+publish(t, published)+",file://"+filepath.Join(cache, "cache", "download"))
	output(t, install)
	installed := filepath.Join(dir, "ambit")
	require.Equal(t, version{published, revision}, reportedVersion(t, installed))

	cmd := exec.Command(installed, "serve", "--demo")
	cmd.Dir, cmd.Env = dir, testenv.Environ(keySetting)
	r := serve(t, cmd)
	require.True(t, r.allowed(t, "jdoe", "agent.update", "sales-bot"))
	for _, page := range []string{"/", "/docs"} {
		response, err := client.Get("http://" + r.addr + page)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		require.Equal(t, "200 OK text/html; charset=utf-8", response.Status+" "+response.Header.Get("Content-Type"), page)
	}
}
