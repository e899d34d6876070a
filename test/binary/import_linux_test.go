package binary_test

import (
	"bytes"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// BenchmarkImport imports into a new embedded server, while another tenant asks uncached checks.
func BenchmarkImport(b *testing.B) {
	for _, table := range []struct{ name, header, row string }{
		{"users", "id,email,name,role,environments", "user-%d,user-%[1]d@example.com,Person %[1]d,member,staging\n"},
		{"resources", "type,id,name,parent_type,parent_id,owner_id", "agent,agent-%d,Agent %[1]d,environment,staging,ada\n"},
	} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(table.name, "/", rows), func(b *testing.B) {
				file := []byte(table.header + "\n")
				for i := range rows {
					file = fmt.Appendf(file, table.row, i)
				}
				for b.Loop() {
					measureImport(b, table.name, file)
				}
			})
		}
	}
}

func measureImport(b *testing.B, table string, file []byte) {
	b.StopTimer()
	dir := b.TempDir()
	server := serve(b, with(ambit(b, dir, "serve", "--demo", "--decision-cache", "0"), keySetting))
	call[struct{}](b, server, "POST", "/tenants", `{"id": "large", "owner": {"id": "ada"}}`)
	importer := func(table string, file []byte) error {
		cmd := ambit(b, dir, "import", table, "--tenant", "large", "-")
		cmd.Stdin = bytes.NewReader(file)
		if out, err := cmd.CombinedOutput(); err != nil {
			return fmt.Errorf("%w: %s", err, out)
		}
		return nil
	}
	require.NoError(b, importer("resources", []byte("type,id\nenvironment,staging")))

	b.StartTimer()
	done := make(chan error, 1)
	go func() { done <- importer(table, file) }()
	var waits []time.Duration
	for len(done) == 0 {
		asked := time.Now()
		status, answer, err := server.request("POST", "/check", `{"user_id": "jdoe", "permission": "agent.update", "resource": {"type": "agent", "id": "sales-bot"}}`)
		require.NoError(b, err)
		require.Equal(b, http.StatusOK, status, "%s", answer)
		waits = append(waits, time.Since(asked))
		time.Sleep(10 * time.Millisecond)
	}
	require.NoError(b, <-done)

	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", server.Pid()))
	require.NoError(b, err)
	peak, err := strconv.ParseFloat(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]), 64)
	require.NoError(b, err)
	slices.Sort(waits)
	b.ReportMetric(float64(len(file))/1e6, "file-MB")
	b.ReportMetric(peak*1024/1e6, "peak-MB")
	b.ReportMetric(waits[len(waits)*99/100].Seconds()*1e3, "check-p99-ms")
	b.ReportMetric(waits[len(waits)-1].Seconds()*1e3, "check-max-ms")
}
