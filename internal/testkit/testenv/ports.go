package testenv

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
)

// These ports lie below the range that kernels hand to outgoing connections and to listeners on
// port 0, so nothing takes one by chance before a server binds it, or while the server is down.
const firstPort, portCount = 20000, 12000

// FreeAddr returns a loopback host:port that no other test, in any process, gets until t ends.
func FreeAddr(t testing.TB) string {
	t.Helper()
	addr, claim, err := claimAddr()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = claim.Close() })
	return addr
}

// claimAddr reserves an address until the returned file is closed.
func claimAddr() (string, *os.File, error) {
	dir := filepath.Join(os.TempDir(), "ambit-test-ports-"+strconv.Itoa(os.Getuid()))
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return "", nil, err
	}
	var last error
	for range 200 {
		port := strconv.Itoa(firstPort + rand.IntN(portCount))
		claim, err := lockFile(filepath.Join(dir, port), syscall.LOCK_EX|syscall.LOCK_NB)
		if err != nil {
			last = err
			continue
		}
		listener, err := net.Listen("tcp", "127.0.0.1:"+port)
		if err == nil {
			return listener.Addr().String(), claim, listener.Close()
		}
		last, _ = err, claim.Close()
	}
	return "", nil, fmt.Errorf("no free port: %w", last)
}
