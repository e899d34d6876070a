package routetable_test

import (
	"net/url"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/api/internal/routetable"
	"github.com/ambit-authz/ambit/schema"
)

var routes = []schema.Route{
	{Method: "GET", Path: "/", Requires: "home"},
	{Method: "GET", Path: "/agents/:id", Requires: "one", ResourceParam: "id"},
	{Method: "GET", Path: "/agents/new", Requires: "new"},
}

func TestTheMostSpecificRouteWins(t *testing.T) {
	for target, want := range map[string]string{"/": "home ", "/?a=/..": "home ", "/agents/new": "new ", "/agents/news": "one news", "/agents/a%20b": "one a b"} {
		match, err := routetable.Find(routes, "GET", target)
		require.NoError(t, err, target)
		require.Equal(t, want, match.Requires+" "+match.ResourceID)
	}
	for target, want := range map[string]error{
		"/agents": routetable.ErrUnlisted, "/agents/a/b": routetable.ErrUnlisted,
		"/agents/NEW": routetable.ErrAmbiguous, "/agents/n%65w": routetable.ErrAmbiguous, "agents/a": routetable.ErrAmbiguous,
	} {
		_, err := routetable.Find(routes, "GET", target)
		require.ErrorIs(t, err, want, target)
	}
}

// FuzzFind matches only what net/url, once it has decoded and cleaned the path, reads as that route too.
func FuzzFind(f *testing.F) {
	for _, target := range []string{"/agents/a%2Fb", "/agents/..", "/agents/new?x", "//agents/a", "/agents/%C3%A9"} {
		f.Add(target)
	}
	f.Fuzz(func(t *testing.T, target string) {
		match, err := routetable.Find(routes, "GET", target)
		if err != nil {
			return
		}
		sent, _, _ := strings.Cut(target, "?")
		address, err := url.ParseRequestURI(sent)
		require.NoError(t, err)
		require.Equal(t, strings.Replace(match.Path, ":id", match.ResourceID, 1), path.Clean(address.Path))
		require.False(t, strings.EqualFold(match.ResourceID, "new"))
	})
}
