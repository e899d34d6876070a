package server

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const testKey = "a-service-key-for-tests-only"

func start(t *testing.T, c Config) *Server {
	t.Helper()
	s, err := Start(t.Context(), c)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

func get(t *testing.T, client *http.Client, url string) int {
	t.Helper()
	response, err := client.Get(url)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	return response.StatusCode
}

func TestBadSettingsAreRefusedAndReleaseTheFolder(t *testing.T) {
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer busy.Close()
	folder := Storage{Data: t.TempDir()}
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	unused := testenv.FreeAddr(t)
	database := "postgres://ambit:hunter2@" + unused + "/ambit"
	distributed := Storage{DatabaseURL: database, SpiceDBEndpoint: unused, SpiceDBToken: "hunter2"}

	for want, c := range map[string]Config{
		"needs both --database-url and --spicedb-endpoint": {Storage: Storage{DatabaseURL: database}},
		"needs SpiceDB's preshared key":                    {Storage: Storage{DatabaseURL: database, SpiceDBEndpoint: unused}},
		"open the directory in PostgreSQL":                 {Storage: distributed},
		"--grpc-listen is for embedded mode":               {Storage: distributed, GRPCListen: unused},
		"--grpc-listen needs a token":                      {Storage: folder, GRPCListen: unused},
		"at least 24 characters":                           {Storage: folder, ServiceKey: "hunter2"},
		"both --tls-cert and --tls-key":                    {Storage: folder, TLSCert: file},
		"read --tls-cert and --tls-key":                    {Storage: folder, TLSCert: file, TLSKey: file},
		"OTLP endpoint must be a URL":                      {Storage: folder, OTLPEndpoint: unused},
		"choose another host:port with --listen":           {Storage: folder, Listen: busy.Addr().String()},
		"not a directory":                                  {Storage: Storage{Data: file}},
	} {
		_, err := Start(t.Context(), c)
		require.ErrorContains(t, err, want)
		require.NotContains(t, err.Error(), "hunter2")
	}
	start(t, Config{Storage: folder})
	_, err = Start(t.Context(), Config{Storage: folder})
	require.ErrorContains(t, err, "is in use by another ambit process")
}

func TestTLS(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // for its certificate, and a client that trusts it
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	require.NoError(t, err)
	file := filepath.Join(t.TempDir(), "both.pem")
	require.NoError(t, os.WriteFile(file, append(
		pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), 0o600))

	s := start(t, Config{Storage: Storage{Data: t.TempDir()}, TLSCert: file, TLSKey: file})
	require.Equal(t, http.StatusOK, get(t, donor.Client(), s.URL()+"/readyz"))
	addr, secure := strings.CutPrefix(s.URL(), "https://")
	require.True(t, secure)
	require.Equal(t, http.StatusBadRequest, get(t, http.DefaultClient, "http://"+addr+"/readyz"))
	old := donor.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	old.MinVersion, old.MaxVersion = tls.VersionTLS10, tls.VersionTLS11
	_, err = tls.Dial("tcp", addr, old)
	require.Error(t, err)
}

func TestTracesReachTheCollector(t *testing.T) {
	for _, by := range []string{"flag", "variable"} {
		t.Run(by, func(t *testing.T) {
			batches := make(chan string, 1000)
			collector := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
				body, _ := io.ReadAll(r.Body)
				batches <- r.URL.Path + " " + string(body)
			}))
			defer collector.Close()
			c := Config{Storage: Storage{Data: t.TempDir()}, OTLPEndpoint: collector.URL}
			if by == "variable" {
				t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", collector.URL)
				c.OTLPEndpoint = ""
			}
			s := start(t, c)
			require.Equal(t, http.StatusUnauthorized, get(t, http.DefaultClient, s.URL()+"/api/v1/environments"))
			require.NoError(t, s.Close())
			var sent string
			for len(batches) > 0 {
				sent += <-batches
			}
			require.True(t, strings.HasPrefix(sent, "/v1/traces "))
			require.Contains(t, sent, "/api/v1/environments")
		})
	}
}

func TestCloseLetsARunningRequestFinish(t *testing.T) {
	s := start(t, Config{Storage: Storage{Data: t.TempDir()}, ServiceKey: testKey})
	body, sending := io.Pipe()
	request, err := http.NewRequest(http.MethodPost, s.URL()+"/api/v1/tenants", body)
	require.NoError(t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + testKey}, "Content-Type": {"application/json"}, "Expect": {"100-continue"}}
	go func() {
		// This write returns once the handler has asked for the body.
		_, _ = io.WriteString(sending, `{"id":"acme",`)
		go func() { _ = s.Close() }()
		for testenv.Listening(request.Host)() == nil {
			time.Sleep(10 * time.Millisecond)
		}
		_, _ = io.WriteString(sending, `"name":"Acme","owner":{"id":"olivia"}}`)
		_ = sending.Close()
	}()
	response, err := (&http.Transport{ExpectContinueTimeout: time.Minute}).RoundTrip(request)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	require.Equal(t, http.StatusCreated, response.StatusCode)
}

func TestTheCollectorAimsAtTheHeapGoal(t *testing.T) {
	for liveMiB, want := range map[uint64]int{0: 400, 16: 400, 56: 300, 112: 100, 200: 50, 4096: 50} {
		require.Equal(t, want, gcPercent(liveMiB<<20), "%d MiB live", liveMiB)
	}

	t.Setenv("GOGC", "")
	t.Setenv("GOMEMLIMIT", "")
	TuneGC()
	debug.SetGCPercent(1000)
	require.Eventually(t, func() bool {
		runtime.GC()
		percent := []metrics.Sample{{Name: "/gc/gogc:percent"}}
		metrics.Read(percent)
		return percent[0].Value.Uint64() <= 400
	}, time.Minute, 10*time.Millisecond, "each collection sets it anew")
}
