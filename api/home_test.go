package api

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheRootLeadsABrowserToTheConsole(t *testing.T) {
	s := newSite(t)
	s.web.Client().CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	for _, accept := range []string{"text/html,application/xhtml+xml,*/*;q=0.8", "*/*", ""} {
		for _, line := range []string{"GET /", "HEAD /"} {
			require.Equal(t, "/console", s.do(line, "", "Accept", accept, "Authorization", "").is(302).header.Get("Location"))
		}
	}
	s.do("GET /", "", "Accept", "application/json, text/plain, */*").fails(404, "no_route")
	s.do("POST /", "{}").fails(404, "no_route")
	s.do("GET /elsewhere", "", "Accept", "text/html").fails(404, "no_route")
}
