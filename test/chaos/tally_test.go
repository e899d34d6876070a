package chaos_test

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"sync"
	"testing"
	"text/tabwriter"
)

// counts are of requests.
type counts struct{ changes, pending, checks, failures int64 }

func (c counts) plus(other counts, times int64) counts {
	return counts{c.changes + times*other.changes, c.pending + times*other.pending, c.checks + times*other.checks, c.failures + times*other.failures}
}

var tallies = struct {
	sync.Mutex
	rows map[string]counts
}{rows: map[string]counts{}}

func tally(name string, more counts) {
	tallies.Lock()
	defer tallies.Unlock()
	tallies.rows[name] = tallies.rows[name].plus(more, 1)
}

// TestMain ends with a table of the traffic that was judged.
func TestMain(m *testing.M) {
	status := m.Run()
	if testing.Verbose() && len(tallies.rows) > 0 {
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		_, _ = fmt.Fprintf(table, "\nTraffic, with AMBIT_CHAOS_SEED=%d\tChanges\tOf which 202\tChecks\tFailed\n", seed)
		for _, name := range slices.Sorted(maps.Keys(tallies.rows)) {
			c := tallies.rows[name]
			_, _ = fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\n", name, c.changes, c.pending, c.checks, c.failures)
		}
		_ = table.Flush()
	}
	os.Exit(status)
}
