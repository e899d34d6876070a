package binary_test

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// localPorts returns the local port of every IP socket that a process holds. A connection that the
// process accepted has its listener's port; one that it made has a port of its own.
func localPorts(t *testing.T, pid int) map[string]bool {
	t.Helper()
	descriptors, err := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", pid))
	require.NoError(t, err)
	held := map[string]bool{}
	for _, descriptor := range descriptors {
		target, _ := os.Readlink(descriptor) // it may have been closed since
		held[target] = true
	}
	ports := map[string]bool{}
	for _, protocol := range []string{"tcp", "tcp6", "udp", "udp6"} {
		table, _ := os.ReadFile(fmt.Sprintf("/proc/%d/net/%s", pid, protocol)) // IPv6 may be off
		for line := range strings.Lines(string(table)) {
			if fields := strings.Fields(line); len(fields) > 9 && held["socket:["+fields[9]+"]"] {
				_, hex, _ := strings.Cut(fields[1], ":")
				port, err := strconv.ParseUint(hex, 16, 16)
				require.NoError(t, err)
				ports[fmt.Sprint(protocol, " ", port)] = true
			}
		}
	}
	return ports
}

func TestNoPortOrConnectionThatWasNotAskedFor(t *testing.T) {
	// A connection too brief for the samples below would still show at the proxy.
	var proxied atomic.Int64
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		proxied.Add(1)
		w.WriteHeader(http.StatusBadGateway)
	}))
	defer proxy.Close()

	for name, grpc := range map[string]string{"alone": "", "with --grpc-listen": testenv.FreeAddr(t)} {
		t.Run(name, func(t *testing.T) {
			r := serve(t, with(ambit(t, t.TempDir(), "serve", "--demo"), keySetting,
				"AMBIT_GRPC_LISTEN="+grpc, "AMBIT_SPICEDB_TOKEN="+grpcToken,
				"HTTP_PROXY="+proxy.URL, "HTTPS_PROXY="+proxy.URL, "NO_PROXY=", "no_proxy="))
			asked := map[string]bool{}
			for _, addr := range []string{r.addr, grpc} {
				if _, port, err := net.SplitHostPort(addr); err == nil {
					asked["tcp "+port] = true
				}
			}
			for range 20 {
				require.True(t, r.allowed(t, "jdoe", "agent.update", "sales-bot"))
				require.Equal(t, asked, localPorts(t, r.Pid()))
				time.Sleep(50 * time.Millisecond)
			}
			require.NoError(t, r.Stop())
			require.Zero(t, proxied.Load())
		})
	}
}
