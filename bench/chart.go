package main

import (
	"fmt"
	"html"
	"strings"
)

// The chart's layout, in pixels.
const (
	chartWidth, labelWidth, barWidth = 860, 330, 450
	rowHeight                        = 22
)

// chart draws the checks on the usual data as bars, from zero, each panel to a scale of its own.
func (r *results) chart() string {
	var body strings.Builder
	y := 8
	for _, panel := range workloadTitles[:3] {
		var longest float64
		for _, s := range systems {
			if rates := r.rates(s, usual, panel.workload); len(rates) > 0 {
				longest = max(longest, rates.highest())
			}
		}
		if longest == 0 {
			continue
		}
		y += rowHeight
		fmt.Fprintf(&body, `<text x="12" y="%d" font-weight="bold" font-size="15">%s, requests a second</text>`+"\n", y, panel.title)
		for _, s := range systems {
			if rates := r.rates(s, usual, panel.workload); len(rates) > 0 {
				y += rowHeight
				drawBar(&body, y, s, rates, barWidth/longest)
			}
		}
		y += rowHeight / 2
	}
	y += rowHeight
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 %[1]d %[2]d" width="%[1]d" height="%[2]d" font-family="sans-serif" font-size="13" fill="#1f2328">
<title>Checks a second: Ambit, OpenFGA and SpiceDB</title>
<rect width="100%%" height="100%%" fill="#fff"/>
%[3]s<text x="12" y="%[4]d" fill="#59636e">Bars are medians of %[5]d rounds; lines run from the slowest round to the fastest.</text>
</svg>
`, chartWidth, y+12, body.String(), y, r.Rounds)
}

func drawBar(out *strings.Builder, baseline int, s *system, rates series, scale float64) {
	colour := "#2563eb"
	switch {
	case s == limit:
		colour = "#d1d5db"
	case s.stale:
		colour = "#e0a63c"
	case s.peer:
		colour = "#6b7280"
	}
	at := func(rate float64) float64 { return labelWidth + rate*scale }
	fmt.Fprintf(out, `<text x="%d" y="%d" text-anchor="end">%s</text>`, labelWidth-8, baseline, html.EscapeString(s.label))
	fmt.Fprintf(out, `<rect x="%d" y="%d" width="%.1f" height="16" fill="%s"/>`, labelWidth, baseline-12, rates.median()*scale, colour)
	fmt.Fprintf(out, `<path d="M%.1f %dH%.1f" stroke="#1f2328"/>`, at(rates[0]), baseline-4, at(rates.highest()))
	fmt.Fprintf(out, `<text x="%.1f" y="%d">%s</text>`+"\n", at(rates.highest())+6, baseline, number(rates.median()))
}
