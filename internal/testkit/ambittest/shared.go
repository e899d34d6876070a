package ambittest

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"testing"
)

var shared = struct {
	sync.Mutex
	servers map[sharedKey]*Server
	owner   *outliving // nil outside Main
}{servers: map[sharedKey]*Server{}}

type sharedKey struct {
	mode  Mode
	model string
}

// Main runs a package's tests, and then verifies and stops the servers that they shared. A package
// that uses Shared calls it from TestMain.
func Main(m *testing.M) {
	shared.owner = &outliving{}
	code := m.Run()
	for _, cleanup := range slices.Backward(shared.owner.cleanups) {
		cleanup()
	}
	if shared.owner.failed {
		code = 1
	}
	os.Exit(code)
}

// Shared returns the package's one server for a mode and a model. Each test must keep to tenants and
// user IDs of its own.
func Shared(t testing.TB, mode Mode, model string) *Server {
	t.Helper()
	shared.Lock()
	defer shared.Unlock()
	if shared.owner == nil {
		t.Fatal("ambittest.Shared needs a TestMain that calls ambittest.Main")
	}
	key := sharedKey{mode, model}
	if shared.servers[key] == nil {
		shared.owner.TB = t
		shared.servers[key] = Start(shared.owner, Options{Mode: mode, Model: model})
	}
	return shared.servers[key]
}

// InBothModes runs a test once in each mode, in parallel with the other tests that use it.
func InBothModes(t *testing.T, test func(*testing.T, Mode)) {
	t.Parallel()
	for _, mode := range []Mode{Embedded, Distributed} {
		t.Run(string(mode), func(t *testing.T) {
			t.Parallel()
			test(t, mode)
		})
	}
}

// outliving is the test that starts a shared server, except that what it opens lasts until Main
// ends. Cleanups may call only the methods that are replaced here.
type outliving struct {
	testing.TB
	cleanups []func()
	failed   bool
}

func (o *outliving) Cleanup(cleanup func()) { o.cleanups = append(o.cleanups, cleanup) }

func (o *outliving) Failed() bool { return o.failed }

func (o *outliving) Error(args ...any) {
	o.failed = true
	o.Logf("FAIL: a shared server: %s", fmt.Sprint(args...))
}

func (o *outliving) Logf(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func (o *outliving) TempDir() string {
	dir, err := os.MkdirTemp("", "ambit-test-")
	if err != nil {
		o.Fatal(err)
	}
	o.Cleanup(func() {
		if err := os.RemoveAll(dir); err != nil {
			o.Error(err)
		}
	})
	return dir
}
