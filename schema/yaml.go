package schema

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/suggest"
)

const (
	maxProblems    = 100
	maxAliasNodes  = 50_000
	maxAliasDepth  = 32
	maxTextLength  = 1000
	maxQuotedRunes = 80
)

// reader takes typed values from YAML nodes and collects every mistake with its position. Its
// methods treat a nil node as an absent value, and return what they could read of a faulty one.
type reader struct {
	file     string
	problems []problem
	dropped  bool
}

type problem struct {
	line, column int
	message      string
}

type entry struct{ key, value *yaml.Node }

// fail records a mistake. Only the first at any position is kept: the rest follow from it.
func (r *reader) fail(at *yaml.Node, format string, args ...any) {
	if r.dropped || slices.ContainsFunc(r.problems, func(p problem) bool { return p.line == at.Line && p.column == at.Column }) {
		return
	}
	if r.dropped = len(r.problems) >= maxProblems; !r.dropped {
		r.problems = append(r.problems, problem{at.Line, at.Column, fmt.Sprintf(format, args...)})
	}
}

// unknown records a name that is not among the known ones, with the nearest or else a short list.
func (r *reader) unknown(at *yaml.Node, what string, known []string) {
	if r.dropped {
		return
	}
	hint := suggest.Hint(at.Value, known)
	if hint == "" && len(known) > 0 && len(known) <= 16 {
		hint = " (expected one of: " + strings.Join(known, ", ") + ")"
	}
	r.fail(at, "unknown %s %s%s", what, quoted(at.Value), hint)
}

// err returns the mistakes in the order of the file, one on each line, or nil.
func (r *reader) err() error {
	slices.SortStableFunc(r.problems, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.column, b.column))
	})
	var all []error
	for _, p := range r.problems {
		all = append(all, fmt.Errorf("%s:%d:%d: %s", r.file, p.line, p.column, p.message))
	}
	if r.dropped {
		all = append(all, fmt.Errorf("%s: stopped after %d mistakes", r.file, maxProblems))
	}
	return errors.Join(all...)
}

func quoted(text string) string {
	if utf8.RuneCountInString(text) > maxQuotedRunes {
		return fmt.Sprintf("%.*q...", maxQuotedRunes, text)
	}
	return strconv.Quote(text)
}

// document returns the root of the file's one document with its aliases replaced, or nil.
func (r *reader) document(text []byte) *yaml.Node {
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root *yaml.Node
	for {
		var doc yaml.Node
		err := decoder.Decode(&doc)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			r.fail(&yaml.Node{Line: 1, Column: 1}, `the file is empty: "ambit model init" writes a model to start from`)
			return nil
		case errors.Is(err, io.EOF):
			if budget := maxAliasNodes; !r.inlineAliases(root, &budget) {
				return nil
			}
			return root
		case err != nil:
			r.syntaxError(text, err)
			return nil
		case len(doc.Content) == 0 || absent(doc.Content[0]):
		case root != nil:
			r.fail(doc.Content[0], "a second YAML document starts here: a file holds one model")
			return nil
		default:
			root = doc.Content[0]
		}
	}
}

var (
	syntaxMessage = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)$`)
	unknownAnchor = regexp.MustCompile(`^unknown anchor '(.*)' referenced`)
	bareStar      = regexp.MustCompile(`^(?:[^#]*?[\[,:-])??\s*(\*)(?:[.,\]\s]|$)`)
	lineEnd       = regexp.MustCompile(`\r\n?|\n`)
)

// syntaxError places an error of the YAML library, which gives a line at best, and explains the
// mistakes that this format invites.
func (r *reader) syntaxError(text []byte, err error) {
	parts := syntaxMessage.FindStringSubmatch(err.Error())
	number, _ := strconv.Atoi(parts[1]) // zero when the library names no line
	message := parts[2]
	lines := lineEnd.Split(string(text), -1)
	at := func(line, offset int) *yaml.Node {
		return &yaml.Node{Line: line + 1, Column: utf8.RuneCountInString(lines[line][:offset]) + 1}
	}
	first := min(max(number, 1), len(lines)) - 1
	anchor := unknownAnchor.FindStringSubmatch(message)
	for i := first; i < len(lines); i++ {
		line := lines[i]
		switch indent := len(line) - len(strings.TrimLeft(line, " ")); {
		case strings.Contains(message, "alphabetic or numeric") && bareStar.MatchString(line):
			r.fail(at(i, bareStar.FindStringSubmatchIndex(line)[2]), `put a pattern that starts with * in quotes, as in "*.view"`)
		case anchor != nil && strings.Contains(line, "*"+anchor[1]):
			r.fail(at(i, strings.Index(line, "*"+anchor[1])), "no anchor is called %s: if this is a pattern, put it in quotes", quoted(anchor[1]))
		case (strings.Contains(message, "tab character") || strings.Contains(message, "any token")) && strings.HasPrefix(line[indent:], "\t"):
			r.fail(at(i, indent), "YAML is indented with spaces, not tabs")
		case strings.Contains(message, "control characters") && strings.ContainsFunc(line, unprintable):
			r.fail(at(i, strings.IndexFunc(line, unprintable)), "a control character is not allowed in YAML")
		default:
			continue
		}
		return
	}
	r.fail(at(first, len(lines[first])-len(strings.TrimLeft(lines[first], " "))), "invalid YAML at or after this line: %s", message)
}

func unprintable(c rune) bool {
	return c != '\t' && unicode.IsControl(c) || c == 0xFEFF || c == 0xFFFE || c == 0xFFFF
}

// inlineAliases points each alias at what it names, unless that makes the document too large.
func (r *reader) inlineAliases(n *yaml.Node, budget *int) bool {
	for i, child := range n.Content {
		switch {
		case child.Kind != yaml.AliasNode:
			if !r.inlineAliases(child, budget) {
				return false
			}
		case fits(child.Alias, budget, maxAliasDepth):
			n.Content[i] = child.Alias
		default:
			r.fail(child, "this alias contains itself, or the aliases expand to more than %d values", maxAliasNodes)
			return false
		}
	}
	return true
}

func fits(n *yaml.Node, budget *int, depth int) bool {
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	*budget--
	return *budget >= 0 && depth > 0 &&
		!slices.ContainsFunc(n.Content, func(child *yaml.Node) bool { return !fits(child, budget, depth-1) })
}

func absent(n *yaml.Node) bool {
	return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null"
}

// entries reads a mapping in order, without repeated keys.
func (r *reader) entries(n *yaml.Node, what string) []entry {
	if absent(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		r.fail(n, `%s must be a mapping of "key: value" entries`, what)
		return nil
	}
	var all []entry
	seen := map[string]*yaml.Node{}
	for pair := range slices.Chunk(n.Content, 2) {
		switch key := pair[0]; {
		case key.Tag == "!!merge":
			r.fail(key, `merge keys (<<) are not supported: a role can use "inherits"`)
		case r.scalar(key, "a key") && r.first(seen, key):
			all = append(all, entry{key, pair[1]})
		}
	}
	return all
}

func (r *reader) first(seen map[string]*yaml.Node, n *yaml.Node) bool {
	if earlier := seen[n.Value]; earlier != nil {
		r.fail(n, "%s appears twice: first on line %d", quoted(n.Value), earlier.Line)
		return false
	}
	seen[n.Value] = n
	return true
}

// fields reads a mapping that may have the given keys and no others.
func (r *reader) fields(n *yaml.Node, what string, keys ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, e := range r.entries(n, what) {
		if slices.Contains(keys, e.key.Value) {
			values[e.key.Value] = e.value
		} else {
			r.unknown(e.key, "key", keys)
		}
	}
	return values
}

func (r *reader) scalar(n *yaml.Node, what string) bool {
	switch {
	case n.Kind != yaml.ScalarNode:
		r.fail(n, "%s must be a single value, not a list or a mapping", what)
	case len(n.Value) > maxTextLength:
		r.fail(n, "%s is longer than %d bytes", what, maxTextLength)
	case !strings.HasPrefix(n.Tag, "!!"):
		r.fail(n, `YAML reads %s as a tag: to leave permissions out of a role, use "except"`, quoted(n.Tag))
	default:
		return true
	}
	return false
}

// given reports whether n is present and a single value.
func (r *reader) given(n *yaml.Node, what string) bool {
	return !absent(n) && r.scalar(n, what)
}

// list reads a list of distinct values. A single value is a list of one.
func (r *reader) list(n *yaml.Node, what string) []*yaml.Node {
	if absent(n) {
		return nil
	}
	items := n.Content
	switch n.Kind {
	case yaml.MappingNode:
		r.fail(n, "%s must be a list, as in [a, b]", what)
		return nil
	case yaml.ScalarNode:
		items = []*yaml.Node{n}
	}
	var all []*yaml.Node
	seen := map[string]*yaml.Node{}
	for _, item := range items {
		if r.scalar(item, "an item of "+what) && r.first(seen, item) {
			all = append(all, item)
		}
	}
	return all
}

// choices reads a list of names, keeping those that are known.
func (r *reader) choices(n *yaml.Node, key, what string, known []string) []string {
	var chosen []string
	for _, item := range r.list(n, key) {
		if slices.Contains(known, item.Value) {
			chosen = append(chosen, item.Value)
		} else {
			r.unknown(item, what, known)
		}
	}
	return chosen
}

func (r *reader) flag(n *yaml.Node, what string) bool {
	var value bool
	if r.given(n, what) && n.Decode(&value) != nil {
		r.fail(n, "%s must be true or false", what)
	}
	return value
}

// description reads free text as one line, which is safe to put in a comment.
func (r *reader) description(n *yaml.Node) string {
	if !r.given(n, "a description") {
		return ""
	}
	text := strings.Join(strings.Fields(n.Value), " ")
	if strings.ContainsFunc(text, unprintable) {
		r.fail(n, "a description cannot hold control characters")
	}
	return text
}
