package csvout_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/formats/csvout"
)

func TestCellsStayText(t *testing.T) {
	for cell, want := range map[string]string{
		"Zoë":         "Zoë",
		"":            "",
		"a=b":         "a=b",
		"=1+1":        "'=1+1",
		"+1":          "'+1",
		"-1":          "'-1",
		"@SUM(A1)":    "'@SUM(A1)",
		"  =1":        "'  =1",
		"\u200b=1":    "'\u200b=1",
		"＝1":          "'＝1",
		"\tx":         "\"'\tx\"",
		"a;=1":        `"a;=1"`,
		`=A("b","c")`: `"'=A(""b"",""c"")"`,
		"a\rb\nc":     "\"a\rb\nc\"",
	} {
		var file strings.Builder
		w := csvout.NewWriter(&file, "id", "name")
		require.NoError(t, w.Write("1", cell))
		require.NoError(t, w.Flush())
		require.Equal(t, "\xef\xbb\xbfid,name\r\n1,"+want+"\r\n", file.String())
	}
}

func TestALoneEmptyCellIsARow(t *testing.T) {
	var file strings.Builder
	w := csvout.NewWriter(&file, "name")
	require.NoError(t, w.Write(""))
	require.NoError(t, w.Flush())
	require.Equal(t, "\xef\xbb\xbfname\r\n\"\"\r\n", file.String())
}

func TestAFailedWriteIsReported(t *testing.T) {
	r, closed := io.Pipe()
	require.NoError(t, r.Close())
	require.ErrorIs(t, csvout.NewWriter(closed, "id").Flush(), io.ErrClosedPipe)
}
