package scim

import (
	"errors"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// The sizes of a page.
const (
	defaultCount = 100
	MaxCount     = 1000
)

// Projection says which attributes an answer shows. The zero value shows all.
type Projection struct {
	// Each holds attributes and parts. If only is not nil, nothing else is shown but the ID.
	only, excluded []*Attribute
	withoutID      bool
}

func (p Projection) shows(a, part *Attribute) bool {
	listed := func(list []*Attribute) bool { return slices.Contains(list, a) || slices.Contains(list, part) }
	if a == ID {
		return !p.withoutID
	}
	return (p.only == nil || listed(p.only)) && !listed(p.excluded)
}

// OnlyID shows nothing else.
var OnlyID = Projection{only: []*Attribute{}}

// Shows reports whether any of an attribute is shown.
func (p Projection) Shows(a *Attribute) bool {
	return a.parts == nil && p.shows(a, a) || slices.ContainsFunc(a.parts, func(part *Attribute) bool { return p.shows(a, part) })
}

// Query is the parameters of a request, which RFC 7644 calls a search request.
type Query struct {
	// Filter is nil if none was given.
	Filter                         *string
	StartIndex, Count              int
	Attributes, ExcludedAttributes []string
}

// ParseQuery reads the query of a URL. It ignores parameters that it does not know, as Entra ID adds one of its own.
func ParseQuery(raw string) (Query, error) {
	// A filter that was dropped for its encoding would select everyone.
	values, err := url.ParseQuery(strings.ReplaceAll(raw, ";", "%3B"))
	if err != nil {
		return Query{}, badRequest(InvalidFilter, "The query must be percent-encoded: write a percent sign as %%25.")
	}
	q := Query{Count: defaultCount}
	for name, given := range values {
		switch strings.ToLower(name) {
		case "filter":
			if len(given) > 1 || q.Filter != nil {
				return q, badRequest(InvalidFilter, "There may be one filter: join conditions with and.")
			}
			q.Filter = &given[0]
		case "startindex":
			q.StartIndex, err = wholeNumber(name, given[0])
		case "count":
			q.Count, err = wholeNumber(name, given[0])
		case "attributes":
			q.Attributes = given
		case "excludedattributes":
			q.ExcludedAttributes = given
		}
		if err != nil {
			return q, err
		}
	}
	return q.bounded(), nil
}

func wholeNumber(name, text string) (int, error) {
	n, err := strconv.ParseInt(text, 10, 32)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, badRequest(InvalidValue, "%s must be a whole number, not %.50q.", name, text)
	}
	return int(n), nil
}

// DecodeQuery reads the body of a POST to .search.
func DecodeQuery(body []byte) (Query, error) {
	given, err := decodeBody[struct {
		Query
		Count *int
	}](body)
	if given.Query.Count = defaultCount; given.Count != nil {
		given.Query.Count = *given.Count
	}
	return given.bounded(), err
}

func (q Query) bounded() Query {
	const last = 1<<31 - 1
	q.StartIndex, q.Count = min(max(q.StartIndex, 1), last), min(max(q.Count, 0), MaxCount)
	return q
}

// FilterOf returns the query's filter of a kind, or nil if it has none.
func (q Query) FilterOf(k *Kind) (*Filter, error) {
	if q.Filter == nil {
		return nil, nil
	}
	return k.ParseFilter(*q.Filter)
}

// Projection returns what the query shows of a kind. A name that the kind lacks selects nothing.
func (q Query) Projection(k *Kind) Projection {
	return Projection{only: k.locateAll(q.Attributes), excluded: k.locateAll(q.ExcludedAttributes)}
}

// locateAll returns nil only if there are no paths. Each text may hold several, with commas between them.
func (k *Kind) locateAll(texts []string) (found []*Attribute) {
	for _, path := range strings.Fields(strings.ReplaceAll(strings.Join(texts, " "), ",", " ")) {
		a, part := k.locate(path)
		if s := k.schema(path); s != nil {
			found = append(found, s.attributes...)
		} else if part != nil {
			found = append(found, part)
		} else {
			found = append(found, a)
		}
	}
	return found
}
