package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
)

var workloadTitles = []struct {
	workload
	title string
}{
	{cold, "Cold checks"}, {warm, "Warm checks"}, {mixed, "Mixed: warm with 1% role changes"}, {bulk, "Bulk checks of 100"},
	{lookup, "First page of a lookup"}, {roles, "Role changes"}, {first, "The first check of a tenant after a start"},
	{fresh, "Cold checks, straight after a start"},
	{scattered, "Uniformly random checks, decision cache on"}, {healthz, "`GET /healthz`"},
	{joins, "Warm with 1% changes of membership"},
	{promoteFew, "Changing the role of a group of 10"}, {promoteMany, "Changing the role of a group of 10,000"},
	{joinFew, "Joining and leaving a group with 10 grants"}, {joinMany, "Joining and leaving a group with 10,000 grants"},
	{conditional, "Cold checks that need a condition"}, {conditionalWarm, "Warm checks that need a condition"},
	{unconditional, "Cold checks that need no condition"},
}

var datasets = []dataset{usual, many, large, plain, teams, crowd, networks}

func number(n float64) string {
	if n < 100 {
		return fmt.Sprintf("%.1f", n)
	}
	return humanize.Comma(int64(math.Round(n)))
}

func duration(d time.Duration) string {
	if d < time.Millisecond {
		return fmt.Sprintf("%d µs", d.Microseconds())
	}
	return number(d.Seconds()*1000) + " ms"
}

func megabytes(bytes float64) string { return fmt.Sprintf("%.0f MB", bytes/1e6) }

// page is Markdown.
type page struct{ strings.Builder }

func (p *page) row(cells ...string) { p.WriteString("| " + strings.Join(cells, " | ") + " |\n") }

// table starts a section with a table whose first columns are text, and the rest figures.
func (p *page) table(title string, text int, columns ...string) {
	p.WriteString("\n### " + title + "\n\n")
	p.row(columns...)
	p.WriteString("|" + strings.Repeat("---|", text) + strings.Repeat("--:|", len(columns)-text) + "\n")
}

func (r *results) markdown() string {
	var p page
	fmt.Fprintf(&p, "Measured on %s, on %s, with %s. Rates are medians of %d rounds of %s each.\n",
		r.Date, r.Machine, strings.Join(r.Software, ", "), r.Rounds, r.Length)
	p.table("Targets", 1, "Figure", "Target", "Measured", "Met")
	for _, t := range r.targets() {
		if !math.IsNaN(t.value) {
			p.row(t.name, map[bool]string{false: "≥ ", true: "≤ "}[t.ceiling]+t.format(t.bound), t.format(t.value), map[bool]string{true: "yes", false: "**no**"}[t.met()])
		}
	}
	for _, w := range workloadTitles {
		r.rateTable(&p, w.workload, w.title)
	}
	p.table("Memory and start-up", 2, "System", "Data", "Peak resident", "Start-up", "Filling the relationship cache")
	for _, s := range systems {
		for _, data := range datasets {
			if starts := r.startUps(s, data); len(starts) > 0 {
				p.row(s.label, data.Name, megabytes(r.peakMemory(s, data)), duration(time.Duration(starts.median())), r.filling(s, data))
			}
		}
	}
	return p.String()
}

// filling bounds how long random checks took, from a start, to bring every tenant into the cache. It is blank if that was not timed.
func (r *results) filling(s *system, data dataset) string {
	afterFresh := r.where(cell{s.name, data.Name, cold}, func(s sample) float64 { return s.Filling.Seconds() })
	if len(afterFresh) == 0 || len(r.rates(s, data, fresh)) == 0 {
		return ""
	}
	return fmt.Sprintf("within %.0f s", math.Ceil(r.Length.Seconds()+afterFresh.highest()))
}

func (r *results) rateTable(p *page, w workload, title string) {
	started := false
	for _, s := range systems {
		for _, data := range datasets {
			rates := r.rates(s, data, w)
			if len(rates) == 0 {
				continue
			}
			if !started {
				p.table(title, 2, "System", "Data", "Requests/s", "Spread", "p50", "p99")
				started = true
			}
			latency := func(of func(sample) time.Duration) string {
				return duration(time.Duration(r.where(cell{s.name, data.Name, w}, func(s sample) float64 { return float64(of(s)) }).median()))
			}
			p.row(s.label, data.Name, number(rates.median()), fmt.Sprintf("%.0f%%", 100*rates.spread()),
				latency(func(s sample) time.Duration { return s.P50 }), latency(func(s sample) time.Duration { return s.P99 }))
		}
	}
}

func (r *results) save(file string) error {
	text, err := json.Marshal(r)
	if err != nil {
		return err
	}
	// One sample a line.
	return os.WriteFile(file, []byte(strings.ReplaceAll(string(text), `{"system"`, "\n"+`{"system"`)+"\n"), 0o644)
}

// The generated part of performance.md lies between these.
const reportStart, reportEnd = "<!-- make bench: start -->\n", "<!-- make bench: end -->\n"

// publish rewrites the figures in a folder's performance.md, and its chart and raw samples.
func (r *results) publish(docs string) error {
	file := filepath.Join(docs, "performance.md")
	text, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	before, rest, _ := strings.Cut(string(text), reportStart)
	_, after, marked := strings.Cut(rest, reportEnd)
	if !marked {
		return fmt.Errorf("%s must have the lines %q and %q", file, reportStart, reportEnd)
	}
	return errors.Join(
		os.WriteFile(file, []byte(before+reportStart+r.markdown()+reportEnd+after), 0o644),
		os.WriteFile(filepath.Join(docs, "performance.svg"), []byte(r.chart()), 0o644),
		r.save(filepath.Join(docs, "performance.json")))
}
