// Package csvout owns the CSV that Ambit writes: files that open correctly in a spreadsheet, and in
// which users' text stays text.
package csvout

import (
	"bufio"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"
)

// ContentType is the media type of what a Writer writes.
const ContentType = "text/csv; charset=utf-8"

// byteOrderMark makes Excel read the file as UTF-8 and not in the local code page.
const byteOrderMark = "\uFEFF"

// Writer writes RFC 4180 rows in UTF-8. It buffers: call Flush after the last row.
//
// It does not use encoding/csv, which drops a carriage return inside a cell when rows end in CRLF,
// and leaves unquoted the semicolons and tabs at which some spreadsheets split cells.
type Writer struct {
	out *bufio.Writer
}

// NewWriter starts a file with a byte-order mark and a header row.
func NewWriter(w io.Writer, header ...string) *Writer {
	out := &Writer{out: bufio.NewWriterSize(w, 32<<10)}
	// A bufio.Writer keeps its first error, so the next Write or Flush reports any from here.
	_, _ = out.out.WriteString(byteOrderMark)
	_ = out.Write(header...)
	return out
}

// Write adds a row. A cell that a spreadsheet would run as a formula gets an apostrophe before it.
func (w *Writer) Write(cells ...string) error {
	row := w.out.AvailableBuffer()
	for i, cell := range cells {
		if i > 0 {
			row = append(row, ',')
		}
		if isFormula(cell) {
			cell = "'" + cell
		}
		// Unquoted, a lone empty cell would be a blank line, which readers skip.
		if strings.ContainsAny(cell, ",;\t\"\r\n") || cell == "" && len(cells) == 1 {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		row = append(row, cell...)
	}
	_, err := w.out.Write(append(row, '\r', '\n'))
	return err
}

// Flush writes out the buffered rows.
func (w *Writer) Flush() error {
	return w.out.Flush()
}

// isFormula looks past leading space, which some spreadsheets trim, and counts the full-width
// signs, which East Asian editions accept.
func isFormula(cell string) bool {
	if cell != "" && strings.ContainsRune("\t\r\n", rune(cell[0])) {
		return true
	}
	first, _ := utf8.DecodeRuneInString(strings.TrimLeftFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || !unicode.IsGraphic(r)
	}))
	return strings.ContainsRune("=+-@＝＋－＠", first)
}
