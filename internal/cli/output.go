package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"text/tabwriter"
	"time"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/server"
)

// jsonFlag gives a command --json, which show obeys.
func jsonFlag(cmd *cobra.Command) { cmd.Flags().Bool("json", false, "print JSON") }

func wantsJSON(cmd *cobra.Command) bool { return cmd.Flag("json").Value.String() == "true" }

func printJSON[T any](cmd *cobra.Command, data T) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(data)
}

// show prints data as JSON under --json, and otherwise what text writes, with tabs as column breaks.
func show[T any](cmd *cobra.Command, data T, text func(*page)) error {
	if wantsJSON(cmd) {
		return printJSON(cmd, data)
	}
	p := &page{tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)}
	text(p)
	return p.columns.Flush()
}

// page is text for a person to read.
type page struct{ columns *tabwriter.Writer }

// row prints cells in columns with those of the rows around it.
func (p *page) row(cells ...string) {
	for i, cell := range cells {
		// A name must not be able to forge a line or steer the terminal.
		if strings.ContainsFunc(cell, unicode.IsControl) {
			cells[i] = strconv.Quote(cell)
		}
	}
	fmt.Fprintln(p.columns, strings.Join(cells, "\t"))
}

func (p *page) line(format string, args ...any) { p.row(fmt.Sprintf(format, args...)) }

// list prints names after a label, on as many lines as they need, or nothing if there are none.
func (p *page) list(label string, names []string) {
	if len(names) == 0 {
		return
	}
	const width = 100
	line := label
	for word := range strings.FieldsSeq(strings.Join(names, ", ")) {
		if len(line) > len(label) && len(line)+len(word) >= width {
			p.row(line)
			line = strings.Repeat(" ", len(label))
		}
		line += " " + word
	}
	p.row(line)
}

// table prints a list with a row for each item.
func table[T any](headings []string, cells func(T) []string) func(*page, []T) {
	return func(p *page, items []T) {
		p.row(headings...)
		for _, item := range items {
			p.row(cells(item)...)
		}
	}
}

// ended prints a sentence about the ID of something that a command has taken away.
func ended(format string) func(*page, records.Ref) {
	return func(p *page, gone records.Ref) { p.line(format, gone.ID) }
}

// orDash keeps an empty cell from shifting the columns for a reader such as awk.
func orDash(cell string) string { return cmp.Or(cell, "-") }

// moment writes a time that may never have come, or may never come.
func moment(at *time.Time) string {
	if at == nil {
		return "never"
	}
	return at.UTC().Format(time.RFC3339)
}

// until ends a sentence about access that may have a deadline.
func until(deadline *time.Time) string {
	if deadline == nil {
		return "."
	}
	return " until " + moment(deadline) + "."
}

// count writes a number with its noun.
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// progress shows how far an operation has come: on a terminal in one line that it rewrites, and
// elsewhere in a line each second.
type progress struct {
	out      io.Writer
	terminal bool

	mu   sync.Mutex
	next time.Time
}

func isTerminal(stream io.Writer) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (p *progress) report(at server.Progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if time.Now().Before(p.next) && at.Done != at.Total {
		return
	}
	text := fmt.Sprintf("%s: %d", at.Stage, at.Done)
	if at.Total > 0 {
		text += fmt.Sprintf(" of %d (%d%%)", at.Total, 100*at.Done/at.Total)
	}
	pause, end := time.Second, "\n"
	if p.terminal {
		pause, end = 100*time.Millisecond, ""
	}
	p.clear()
	fmt.Fprint(p.out, text, end)
	p.next = time.Now().Add(pause)
}

func (p *progress) clear() {
	if p.terminal {
		fmt.Fprint(p.out, "\r\x1b[K")
	}
}
