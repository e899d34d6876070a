// Package suggest owns the "did you mean" part of error messages.
package suggest

import (
	"fmt"
	"strings"
)

// maxLength bounds the work: nothing longer is compared.
const maxLength = 96

// Hint returns ` (did you mean "x"?)` for the candidate nearest to name, or "" if none is near.
// Letter case and the kind of separator are ignored. Of equally near candidates the first wins.
func Hint(name string, candidates []string) string {
	if name == "" || len(name) > maxLength {
		return ""
	}
	typed := fold(name)
	best, limit := "", min(3, max(1, len(typed)/3))+1
	for _, candidate := range candidates {
		if candidate == name || len(candidate) > maxLength {
			continue
		}
		if d := distance(typed, fold(candidate), limit); d < limit {
			best, limit = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return fmt.Sprintf(" (did you mean %q?)", best)
}

func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" -.:", r) {
			return '_'
		}
		return r
	}, strings.ToLower(strings.TrimSpace(name)))
}

// distance counts the insertions, deletions, replacements and swaps of neighbours that turn a
// into b. It may return limit for any distance that reaches it.
func distance(a, b string, limit int) int {
	if max(len(a)-len(b), len(b)-len(a)) >= limit {
		return limit
	}
	rows := make([]int, 3*(len(b)+1))
	before, last, row := rows[:len(b)+1], rows[len(b)+1:2*len(b)+2], rows[2*len(b)+2:]
	for j := range last {
		last[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		nearest := i
		for j := 1; j <= len(b); j++ {
			replace := last[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, last[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], before[j-2]+1)
			}
			nearest = min(nearest, row[j])
		}
		if nearest > limit {
			return limit
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
