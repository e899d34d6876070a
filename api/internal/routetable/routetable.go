// Package routetable owns the matching of a proxied request to a model's routes. The proxy and the
// product behind it read the same path for themselves, so a path that they might read otherwise
// than Ambit does matches nothing.
package routetable

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ambit-authz/ambit/schema"
)

// The reasons that a request has no route.
var (
	ErrUnlisted  = errors.New("the access model has no route for this method and path")
	ErrAmbiguous = errors.New("the path is ambiguous")
)

// Match is the route of a request.
type Match struct {
	schema.Route
	// ResourceID is the decoded value of the route's ResourceParam, if it has one.
	ResourceID string
}

// Find returns the most specific route for a method and a request target as the client sent it.
func Find(routes []schema.Route, method, target string) (Match, error) {
	segments, err := split(target)
	if err != nil {
		return Match{}, err
	}
	var best Match
	exact, loose := -1, -1
	for _, route := range routes {
		if route.Method != method {
			continue
		}
		f, ok := fitOf(route, segments)
		if !ok {
			continue
		}
		loose = max(loose, f.literals)
		if f.exact && f.literals > exact {
			best, exact = Match{route, f.resourceID}, f.literals
		}
	}
	switch {
	case loose > exact:
		return Match{}, ambiguous("it spells a route with percent-encoding or in another letter case")
	case exact < 0:
		return Match{}, ErrUnlisted
	}
	return best, nil
}

// fit is how a route fits a path for a router that decodes it first and ignores letter case.
type fit struct {
	// exact is true if it also fits for a router that does neither.
	exact bool
	// literals ranks the routes that fit: a model has no two that overlap and tie.
	literals   int
	resourceID string
}

func fitOf(route schema.Route, segments []segment) (fit, bool) {
	f, rest := fit{exact: true}, route.Path[1:]
	for _, s := range segments {
		var pattern string
		pattern, rest, _ = strings.Cut(rest, "/")
		switch name, isParam := strings.CutPrefix(pattern, ":"); {
		case isParam && name == route.ResourceParam:
			f.resourceID = s.decoded
		case isParam:
		case strings.EqualFold(pattern, s.decoded):
			f.literals++
			f.exact = f.exact && pattern == s.sent
		default:
			return fit{}, false
		}
	}
	return f, rest == ""
}

type segment struct{ sent, decoded string }

var stillEncoded = regexp.MustCompile(`%[0-9A-Fa-f]{2}`)

// split returns the segments of a request target's path, of which "/" has none.
func split(target string) ([]segment, error) {
	path, _, _ := strings.Cut(target, "?")
	switch {
	case !strings.HasPrefix(path, "/"):
		return nil, ambiguous("it does not start with a slash")
	case strings.ContainsAny(path, "# "):
		return nil, ambiguous("it holds a space or a # that is not encoded")
	case path == "/":
		return nil, nil
	}
	var segments []segment
	for sent := range strings.SplitSeq(path[1:], "/") {
		decoded, err := url.PathUnescape(sent)
		switch {
		case err != nil || !utf8.ValidString(decoded):
			return nil, ambiguous("it is not percent-encoded UTF-8")
		case sent == "":
			return nil, ambiguous("it has a double or a trailing slash")
		case strings.Trim(decoded, ". ") == "":
			return nil, ambiguous("it has a segment of only dots or spaces")
		case strings.ContainsAny(decoded, `/\;`):
			return nil, ambiguous("it holds an encoded slash, a backslash or a semicolon")
		case strings.ContainsFunc(decoded, unicode.IsControl):
			return nil, ambiguous("it holds a control character")
		case decoded != sent && stillEncoded.MatchString(decoded):
			return nil, ambiguous("it is encoded twice")
		}
		segments = append(segments, segment{sent, decoded})
	}
	return segments, nil
}

func ambiguous(why string) error { return fmt.Errorf("%w: %s", ErrAmbiguous, why) }
