package sheet

import (
	"strings"
	"unicode"

	"github.com/ambit-authz/ambit/internal/formats/csvout"
)

// scanner splits text into rows and cells. It is a value: a copy reads on from the same place.
//
// It stands in for encoding/csv, which takes no lone CR as a line end, does not count the blank rows
// that a spreadsheet numbers, and after a stray quote swallows the rows that follow.
type scanner struct {
	rest      string
	separator byte
	// row is the number of the last row read.
	row int
}

// The faults in quoting. Each continues a sentence that starts with the name of a column.
const (
	unclosedQuote = `opens a quote (") that is never closed`
	strayQuote    = `has text after its closing quote: put the whole cell in quotes, and write a quote inside it as ""`
)

// next visits the cells of one row. At a cell that is badly quoted it returns that cell's index
// and the fault, and drops the rest of the line on which the cell starts.
func (s *scanner) next(visit func(index int, cell string)) (index int, fault string) {
	s.row++
	for ; ; index++ {
		var cell string
		if cell, fault = s.cell(); fault != "" {
			s.skipLine()
			return index, fault
		}
		visit(index, clean(cell))
		if s.rest == "" || s.rest[0] != s.separator {
			s.skipLine()
			return index, ""
		}
		s.rest = s.rest[1:]
	}
}

// cell reads up to the next separator or line end. After a fault, nothing has been read.
func (s *scanner) cell() (cell, fault string) {
	end := s.cellEnd(s.rest)
	padding := end - len(strings.TrimLeftFunc(s.rest[:end], isPadding))
	if padding == end || s.rest[padding] != '"' {
		cell, s.rest = s.rest[:end], s.rest[end:]
		return cell, ""
	}
	quoted := s.rest[padding+1:]
	length := closingQuote(quoted)
	if length < 0 {
		return "", unclosedQuote
	}
	cell, after := quoted[:length], quoted[length+1:]
	end = s.cellEnd(after)
	switch {
	case strings.TrimFunc(after[:end], isPadding) == "":
		s.rest = after[end:]
		return strings.ReplaceAll(cell, `""`, `"`), ""
	case strings.ContainsAny(cell, "\r\n"): // the quote that was found opens a later row's cell
		return "", unclosedQuote
	}
	return "", strayQuote
}

func (s *scanner) cellEnd(text string) int {
	for i := range len(text) {
		if c := text[i]; c == s.separator || c == '\n' || c == '\r' {
			return i
		}
	}
	return len(text)
}

// closingQuote finds the first quote that is not doubled, or returns -1.
func closingQuote(text string) int {
	for at := 0; ; at += 2 {
		found := strings.IndexByte(text[at:], '"')
		if found < 0 {
			return -1
		}
		if at += found; !strings.HasPrefix(text[at+1:], `"`) {
			return at
		}
	}
}

// skipLine passes the next line end. CR CR LF is one: it is what CRLF becomes when a program on
// Windows writes it in text mode.
func (s *scanner) skipLine() {
	end := strings.IndexAny(s.rest, "\r\n")
	if end < 0 {
		s.rest = ""
		return
	}
	for _, lineEnd := range [...]string{"\n", "\r\n", "\r\r\n", "\r"} {
		if rest, ok := strings.CutPrefix(s.rest[end:], lineEnd); ok {
			s.rest = rest
			return
		}
	}
}

// isPadding is true for space, and for the invisible marks that come along with copied text.
func isPadding(r rune) bool {
	switch r {
	case '\uFEFF', '\u200B', '\u200E', '\u200F', '\u2060', '\u202A', '\u202C':
		return true
	}
	return unicode.IsSpace(r)
}

// clean returns what a cell means: without padding, and without the two wrappings that keep a
// spreadsheet from reinterpreting it, '=text and ="007".
func clean(cell string) string {
	cell = strings.TrimFunc(cell, isPadding)
	if inner, ok := strings.CutPrefix(cell, `="`); ok && inner != "" && strings.IndexByte(inner, '"') == len(inner)-1 {
		return strings.TrimFunc(inner[:len(inner)-1], isPadding)
	}
	if restored := csvout.Restore(cell); len(restored) != len(cell) {
		return strings.TrimFunc(restored, isPadding)
	}
	return cell
}
