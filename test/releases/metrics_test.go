package releases_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/prometheus/common/expfmt"
	"github.com/prometheus/common/model"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const metricsFile = "metrics.jsonl"

type metric struct {
	Name   string   `json:"name"`
	Type   string   `json:"type"`
	Labels []string `json:"labels,omitempty"`
}

// metricsOf returns Ambit's own metrics. Those of Go and of the process differ between systems.
func metricsOf(t *testing.T, binary string) (all []metric) {
	in := newEmbedded(t, binary)
	in.serve(t)
	in.send(t, caller{}.api("GET /me", "")) // a metric with labels appears once it has counted something
	parser := expfmt.NewTextParser(model.UTF8Validation)
	families, err := parser.TextToMetricFamilies(bytes.NewReader(in.must(t, request{Route: "GET /metrics"})))
	require.NoError(t, err)
	for _, name := range slices.Sorted(maps.Keys(families)) {
		if !strings.HasPrefix(name, "ambit_") {
			continue
		}
		m := metric{Name: name, Type: strings.ToLower(families[name].GetType().String())}
		for _, label := range families[name].GetMetric()[0].GetLabel() {
			m.Labels = append(m.Labels, label.GetName())
		}
		all = append(all, m)
	}
	return all
}

func metricLosses(before, now []metric) (lost []string) {
	for _, old := range before {
		i := slices.IndexFunc(now, func(m metric) bool { return m.Name == old.Name })
		if i < 0 {
			lost = append(lost, old.Name+" is missing")
			continue
		}
		if now[i].Type != old.Type {
			lost = append(lost, fmt.Sprintf("%s was a %s, and is a %s", old.Name, old.Type, now[i].Type))
		}
		for _, label := range old.Labels {
			if !slices.Contains(now[i].Labels, label) {
				lost = append(lost, fmt.Sprintf("%s has lost the label %s", old.Name, label))
			}
		}
	}
	return lost
}

func TestMetricsAreKept(t *testing.T) {
	t.Parallel()
	now := metricsOf(t, testenv.Ambit(t))
	forEachRelease(t, func(t *testing.T, release folder) {
		assert.Empty(t, metricLosses(readLines[metric](t, release, metricsFile), now))
	})
}

func TestAMetricMayGainAndMayNotLose(t *testing.T) {
	const before = `[{"name":"ambit_decisions_total","type":"counter","labels":["decision"]}]`
	for _, c := range []struct{ name, old, new, lost string }{
		{"a new metric", `[{`, `[{"name":"ambit_tenants","type":"gauge"},{`, ""},
		{"a new label", `["decision"]`, `["cached","decision"]`, ""},
		{"a renamed metric", `decisions`, `checks`, "ambit_decisions_total is missing"},
		{"a changed type", `counter`, `gauge`, "was a counter, and is a gauge"},
		{"a renamed label", `["decision"]`, `["verdict"]`, "has lost the label decision"},
	} {
		t.Run(c.name, func(t *testing.T) {
			assertReports(t, metricLosses(decode[[]metric](t, []byte(before)), decode[[]metric](t, []byte(edited(t, before, c.old, c.new)))), c.lost)
		})
	}
}
