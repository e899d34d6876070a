package sheet_test

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/ambit-authz/ambit/internal/formats/sheet"
)

var layout = sheet.Layout{
	Columns: []sheet.Column{{Name: "email", Aliases: []string{"mail"}}, {Name: "name"}, {Name: "access_scope"}},
	Least:   1, IsKey: func(cell string) bool { return strings.Contains(cell, "@") },
}

// read returns each row's cells, or else the first fault.
func read(file string) (rows []string, err error) {
	table, err := sheet.Open([]byte(file), layout)
	if err != nil {
		return nil, err
	}
	for row := range table.Rows() {
		if row.Fault != nil {
			return nil, row.Fault
		}
		rows = append(rows, strings.Join(row.Cells, "/"))
	}
	return rows, nil
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const clean = "email,name,access_scope\nzoe@example.com,Zoë,all\nbo@example.com,\"Li, \"\"Bo\"\"\",\n"
	encoded := func(e encoding.Encoding) string {
		text, err := e.NewEncoder().String(clean)
		require.NoError(t, err)
		return text
	}
	separated := func(by string) string {
		return strings.ReplaceAll(strings.ReplaceAll(clean, ",", by), "Li"+by, "Li,")
	}
	for name, file := range map[string]string{
		"clean":            clean,
		"a mark":           "\uFEFF" + clean,
		"UTF-16":           encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"unmarked UTF-16":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":     encoded(charmap.Windows1252),
		"semicolons":       separated(";"),
		"tabs":             separated("\t"),
		"a sep line":       "sep=;\r\n" + separated(";"),
		"CRLF":             strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(clean, "\n", "\r"),
		"no last line end": strings.TrimSpace(clean),
		"a title":          "Staff, 2030\nExported by:,it@example.com\n\n" + strings.ReplaceAll("\n"+strings.TrimSpace(clean), "\n", "\n,"),
		"blank rows":       strings.ReplaceAll(clean, "\n", "\n\n , ,\n"),
		"a repeated head":  strings.Replace(clean, "all\n", "all\nemail,name,access_scope\n", 1),
		"other columns":    "Access Scope , Team, NAME, E-mail\n all\u00A0,x, Zoë , zoe@example.com \n,y, \"Li, \"\"Bo\"\"\" ,bo@example.com",
	} {
		rows, err := read(file)
		require.NoError(t, err, name)
		require.Equal(t, []string{"zoe@example.com/Zoë/all", `bo@example.com/Li, "Bo"/`}, rows, name)
	}
}

func TestAnAmbiguousFileNamesItsCause(t *testing.T) {
	for file, cause := range map[string]string{
		" \n":                                 "the file is empty",
		"a@example.com,Ann\n":                 "row 1: email is not among the columns",
		"email,E-Mail\n":                      "heads both column A and column B",
		"email,acess_scope\n":                 `did you mean "access_scope"?`,
		"a@example.com,Ann\nemail,name\n":     "row 1 looks like data",
		"email,name\n\na@example.com,Li, Bo":  "row 3 has 3 cells, and the header has 2",
		"email,name\na@example.com,\"Ann\n":   "row 2: name opens a quote",
		"email,name\na@b.c,\"A\"nn\n":         "row 2: name has text after its closing quote",
		"email,name\na@b.c,A\nname,email\n":   "row 3 is a second header",
		"email,name\na@b.c,Zoë\nc@d.e,Zo\xEB": "mixes encodings",
		"PK\x03\x04":                          "save it as CSV",
		"<table>":                             "HTML or XML",
	} {
		_, err := read(file)
		require.ErrorContains(t, err, cause, "%q", file)
	}
}

// FuzzRows reads any bytes without a panic, and reads back any name that encoding/csv wrote.
func FuzzRows(f *testing.F) {
	f.Add("email;name\r\na@b.c;\"x\"\"\"\r", "Li, \"Bo\"")
	f.Add("\xFF\xFEe\x00", "two\nlines")
	f.Fuzz(func(t *testing.T, file, name string) {
		if table, err := sheet.Open([]byte(file), layout); err == nil {
			last := table.HeaderRow
			for row := range table.Rows() {
				require.Greater(t, row.Number, last)
				last = row.Number
			}
		}
		name = fmt.Sprintf("(%s)", strings.ToValidUTF8(strings.ReplaceAll(name, "\x00", ""), ""))
		var written strings.Builder
		require.NoError(t, csv.NewWriter(&written).WriteAll([][]string{{"email", "name"}, {"a@b.c", name}, {"d@e.f", ""}}))
		rows, err := read(written.String())
		require.NoError(t, err)
		require.Equal(t, []string{"a@b.c/" + name + "/", "d@e.f//"}, rows)
	})
}
