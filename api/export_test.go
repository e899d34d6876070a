package api

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/stretchr/testify/require"
)

func TestTheAuditExportHasEveryMatchingEvent(t *testing.T) {
	s := newSite(t)
	checks := strings.Join(slices.Repeat([]string{`{"user_id":"=zoë()","permission":"user.view","audit":true}`}, 600), ",")
	for range 2 {
		s.do("POST /api/v1/check/bulk", `{"checks":[`+checks+`]}`).is(200)
	}

	a := s.do("GET /api/v1/audit?format=csv&event_type=check.denied&limit=1", "").is(200)
	require.Equal(t, "text/csv; charset=utf-8", a.header.Get("Content-Type"))
	require.Equal(t, `attachment; filename="audit.csv"`, a.header.Get("Content-Disposition"))
	text, marked := bytes.CutPrefix(a.body, []byte("\xef\xbb\xbf"))
	require.True(t, marked)
	require.Equal(t, 1201, bytes.Count(text, []byte("\r\n")))
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	require.NoError(t, err)
	cell := func(column string) string { return rows[1200][slices.Index(rows[0], column)] }
	require.Equal(t, "'=zoë()", cell("user_id"))
	require.Empty(t, cell("before"))
	require.JSONEq(t, `{"permission":"user.view","allowed":false}`, cell("after"))

	none := s.do("GET /api/v1/audit?format=csv&event_type=none", "").is(200)
	require.Equal(t, 1, bytes.Count(none.body, []byte("\n")))

	refused := s.do("GET /api/v1/audit?format=csv", "", "Ambit-Actor", "outsider").is(403)
	require.Equal(t, "application/json", refused.header.Get("Content-Type"))
	require.Empty(t, refused.header.Get("Content-Disposition"))
}

func TestAFailedExportNeverEndsAsAShortFile(t *testing.T) {
	s := newSite(t)
	s.server.engine.GET("/export/:rows", handle(func(c *gin.Context) error {
		return exporter{s.server.timeout}.export(c, "rows.csv", []string{"n"}, func(_ context.Context, write func(...string) error) error {
			rows, err := strconv.Atoi(c.Param("rows"))
			for n := 0; n < rows && err == nil; n++ {
				err = write(strconv.Itoa(n))
			}
			return errors.Join(err, errors.New("the database went away"))
		})
	}))
	s.do("GET /export/10", "").fails(503, "unavailable")

	response, err := s.web.Client().Do(s.request("GET /export/50000", nil))
	require.NoError(t, err)
	require.Equal(t, 200, response.StatusCode)
	_, err = io.ReadAll(response.Body)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.NoError(t, response.Body.Close())
}
