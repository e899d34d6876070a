// Package testenv owns the real programs that tests run against: pinned tools, PostgreSQL, a SpiceDB
// server and the ambit binary. Every server listens on loopback and dies with the test binary, even
// one that panics or is killed. The package imports nothing else of Ambit, so any test may use it.
package testenv

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
)

// Root returns the root folder of the repository.
func Root(t testing.TB) string {
	t.Helper()
	if errRoot != nil {
		t.Fatal(errRoot)
	}
	return root
}

// The root is found before any test can change the working directory.
var root, errRoot = findRoot()

func findRoot() (string, error) {
	dir, err := os.Getwd()
	if err != nil {
		return "", err
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "internal", "testkit")); err == nil {
			return dir, nil
		}
		if filepath.Dir(dir) == dir {
			return "", errors.New("tests must run inside a clone of Ambit")
		}
		dir = filepath.Dir(dir)
	}
}

// Tool returns the path of a program in the repository's bin folder, on PATH or in /usr/sbin.
// Without one the test ends as by Missing.
func Tool(t testing.TB, name string) string {
	t.Helper()
	for _, candidate := range []string{filepath.Join(Root(t), "bin", name), name, "/usr/sbin/" + name} {
		if path, err := exec.LookPath(candidate); err == nil {
			return path
		}
	}
	Missing(t, name+" is neither in bin/ nor on PATH (CONTRIBUTING.md says where each program comes from)")
	return ""
}

// Missing ends a test that lacks something it needs. It fails under CI=true and is skipped elsewhere.
func Missing(t testing.TB, why string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s, and CI=true allows no skipping", why)
	}
	t.Skip(why)
}

// Ambit returns the path of the ambit binary, built from the working tree into bin/. Test packages
// share it: go build links nothing when the file is current.
func Ambit(t testing.TB) string {
	t.Helper()
	path := filepath.Join(Root(t), "bin", "ambit")
	buildOnce.Do(func() { errBuild = build(path) })
	if errBuild != nil {
		t.Fatal(errBuild)
	}
	return path
}

var (
	buildOnce sync.Once
	errBuild  error
)

func build(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	lock, err := lockFile(filepath.Join(filepath.Dir(path), ".build.lock"), syscall.LOCK_EX)
	if err != nil {
		return err
	}
	defer func() { _ = lock.Close() }()
	// Any other way to build it would link another file, which `make run` in one test would replace under the rest.
	cmd := exec.Command("make", "build")
	cmd.Dir = root
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("building ambit: %w\n%s", err, out)
	}
	return nil
}

// lockFile takes an advisory lock, which lasts until the file is closed or the process ends.
func lockFile(path string, how int) (*os.File, error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDONLY, 0o644)
	if err != nil {
		return nil, err
	}
	if err := syscall.Flock(int(file.Fd()), how); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
