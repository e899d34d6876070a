// Package yamlfile owns the reading of YAML files that people write by hand: typed values, and
// every mistake reported at once with its line and column.
package yamlfile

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

// Reader takes typed values from YAML nodes and collects every mistake with its position. Its
// methods treat a nil node as an absent value, and return what they could read of a faulty one.
type Reader struct {
	// File is the name that each message starts with.
	File string
	// MayBeEmpty accepts a file that has nothing but comments.
	MayBeEmpty bool
	// Secret keeps the file's text out of the reader's own messages, other than those of Unknown.
	Secret bool

	text     []byte
	problems []problem
	dropped  bool
}

type problem struct {
	line, column int
	message      string
}

// Entry is one key of a mapping, with its value.
type Entry struct{ Key, Value *yaml.Node }

// Failures is the number of mistakes recorded so far.
func (r *Reader) Failures() int { return len(r.problems) }

// Full reports that no more mistakes are recorded, so that composing a message would be wasted.
func (r *Reader) Full() bool { return r.dropped }

// Fail records a mistake. Only the first at any position is kept: the rest follow from it.
func (r *Reader) Fail(at *yaml.Node, format string, args ...any) {
	if r.dropped || slices.ContainsFunc(r.problems, func(p problem) bool { return p.line == at.Line && p.column == at.Column }) {
		return
	}
	if r.dropped = len(r.problems) >= maxProblems; !r.dropped {
		r.problems = append(r.problems, problem{at.Line, at.Column, fmt.Sprintf(format, args...)})
	}
}

// Unknown records a name that is not among the known ones, with the nearest or else a short list.
func (r *Reader) Unknown(at *yaml.Node, what string, known []string) {
	if r.dropped {
		return
	}
	hint := suggest.Hint(at.Value, known)
	if hint == "" && len(known) > 0 && len(known) <= 16 {
		hint = " (expected one of: " + strings.Join(known, ", ") + ")"
	}
	r.Fail(at, "unknown %s %s%s", what, Quoted(at.Value), hint)
}

// Err returns the mistakes in the order of the file, one on each line, or nil.
func (r *Reader) Err() error {
	slices.SortStableFunc(r.problems, func(a, b problem) int {
		return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.column, b.column))
	})
	var all []error
	for _, p := range r.problems {
		all = append(all, fmt.Errorf("%s:%d:%d: %s", r.File, p.line, p.column, p.message))
	}
	if r.dropped {
		all = append(all, fmt.Errorf("%s: stopped after %d mistakes", r.File, maxProblems))
	}
	return errors.Join(all...)
}

// Quoted returns text from the file as it is shown in a message: quoted, and cut if it is long.
func Quoted(text string) string {
	if utf8.RuneCountInString(text) > maxQuotedRunes {
		return fmt.Sprintf("%.*q...", maxQuotedRunes, text)
	}
	return strconv.Quote(text)
}

// shown is Quoted for a reader that may have to keep the text to itself.
func (r *Reader) shown(text string) string {
	if r.Secret {
		return "this"
	}
	return Quoted(text)
}

// Document returns the root of the file's one document with its aliases replaced, or nil.
func (r *Reader) Document(text []byte) *yaml.Node {
	r.text = text
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root *yaml.Node
	for {
		var doc yaml.Node
		err := decoder.Decode(&doc)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			if !r.MayBeEmpty {
				r.Fail(&yaml.Node{Line: 1, Column: 1}, "the file is empty")
			}
			return nil
		case errors.Is(err, io.EOF):
			if budget := maxAliasNodes; !r.inlineAliases(root, &budget) {
				return nil
			}
			return root
		case err != nil:
			r.syntaxError(text, err)
			return nil
		case len(doc.Content) == 0 || Absent(doc.Content[0]):
		case root != nil:
			r.Fail(doc.Content[0], "a second YAML document starts here: a file holds one")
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
func (r *Reader) syntaxError(text []byte, err error) {
	parts := syntaxMessage.FindStringSubmatch(err.Error())
	number, _ := strconv.Atoi(parts[1]) // zero when the library names no line
	message := parts[2]
	lines := lineEnd.Split(string(text), -1)
	at := func(line, offset int) *yaml.Node {
		return &yaml.Node{Line: line + 1, Column: utf8.RuneCountInString(lines[line][:offset]) + 1}
	}
	first := min(max(number, 1), len(lines)) - 1
	// After a colon, such a space makes the line plain text, and the library stumbles only on the next one.
	if first > 0 && strings.Contains(lines[first-1], ":\u00a0") {
		first--
	}
	anchor := unknownAnchor.FindStringSubmatch(message)
	for i := first; i < len(lines); i++ {
		line := lines[i]
		switch indent := len(line) - len(strings.TrimLeft(line, " ")); {
		case anchor != nil && r.Secret && strings.Contains(line, "*"+anchor[1]):
			r.Fail(at(i, strings.Index(line, "*"+anchor[1])), "a value that starts with * needs quotes")
		case strings.Contains(message, "alphabetic or numeric") && bareStar.MatchString(line):
			r.Fail(at(i, bareStar.FindStringSubmatchIndex(line)[2]), `put a pattern that starts with * in quotes, as in "*.view"`)
		case anchor != nil && strings.Contains(line, "*"+anchor[1]):
			r.Fail(at(i, strings.Index(line, "*"+anchor[1])), "no anchor is called %s: if this is a pattern, put it in quotes", Quoted(anchor[1]))
		case (strings.Contains(message, "tab character") || strings.Contains(message, "any token")) && strings.HasPrefix(line[indent:], "\t"):
			r.Fail(at(i, indent), "YAML is indented with spaces, not tabs")
		case strings.Contains(message, "control characters") && strings.ContainsFunc(line, Unprintable):
			r.Fail(at(i, strings.IndexFunc(line, Unprintable)), "a control character is not allowed in YAML")
		case i <= first+1 && strings.ContainsFunc(line, oddSpace):
			r.Fail(at(i, strings.IndexFunc(line, oddSpace)), "this is a no-break or other special space: YAML needs an ordinary one")
		case i == first && strings.HasPrefix(line, "```"):
			r.Fail(at(i, 0), "this is a Markdown code fence, not YAML: remove it")
		default:
			continue
		}
		return
	}
	r.Fail(at(first, len(lines[first])-len(strings.TrimLeft(lines[first], " "))), "invalid YAML at or after this line: %s", message)
}

func oddSpace(c rune) bool { return c != ' ' && unicode.Is(unicode.Zs, c) }

// Unprintable reports whether YAML's text must escape the character.
func Unprintable(c rune) bool {
	return c != '\t' && unicode.IsControl(c) || c == 0xFEFF || c == 0xFFFE || c == 0xFFFF
}

// inlineAliases points each alias at what it names, unless that makes the document too large.
func (r *Reader) inlineAliases(n *yaml.Node, budget *int) bool {
	for i, child := range n.Content {
		switch {
		case child.Kind != yaml.AliasNode:
			if !r.inlineAliases(child, budget) {
				return false
			}
		case fits(child.Alias, budget, maxAliasDepth):
			n.Content[i] = child.Alias
		default:
			r.Fail(child, "this alias contains itself, or the aliases expand to more than %d values", maxAliasNodes)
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

// Within returns the position of a character of a value, given how many come before it. YAML folds and indents a
// value's space, so the other characters are matched with the file's. An escape in a quoted value can leave it a little off.
func (r *Reader) Within(n *yaml.Node, offset int) *yaml.Node {
	value := []rune(n.Value)
	wanted := slices.DeleteFunc(value[:min(offset+1, len(value))], unicode.IsSpace)
	line, column := n.Line, n.Column
	if n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		line, column = line+1, 1
	} else if n.Style&(yaml.SingleQuotedStyle|yaml.DoubleQuotedStyle) != 0 {
		column++
	}
	for lines := lineEnd.Split(string(r.text), -1); line <= len(lines) && len(wanted) > 0; line, column = line+1, 1 {
		for text := []rune(lines[line-1]); column <= len(text); column++ {
			if text[column-1] != wanted[0] {
				continue
			}
			if wanted = wanted[1:]; len(wanted) == 0 {
				return &yaml.Node{Line: line, Column: column}
			}
		}
	}
	return n
}

// Absent reports whether a value is missing or null.
func Absent(n *yaml.Node) bool {
	return n == nil || n.Kind == yaml.ScalarNode && n.Tag == "!!null"
}

// Entries reads a mapping in order, without repeated keys.
func (r *Reader) Entries(n *yaml.Node, what string) []Entry {
	if Absent(n) {
		return nil
	}
	if n.Kind != yaml.MappingNode {
		r.Fail(n, `%s must be a mapping of "key: value" entries`, what)
		return nil
	}
	var all []Entry
	seen := map[string]*yaml.Node{}
	for pair := range slices.Chunk(n.Content, 2) {
		switch key := pair[0]; {
		case key.Tag == "!!merge":
			r.Fail(key, "merge keys (<<) are not supported: write the entries out")
		case r.scalar(key, "a key") && r.first(seen, key):
			all = append(all, Entry{key, pair[1]})
		}
	}
	return all
}

func (r *Reader) first(seen map[string]*yaml.Node, n *yaml.Node) bool {
	if earlier := seen[n.Value]; earlier != nil {
		r.Fail(n, "%s appears twice: first on line %d", r.shown(n.Value), earlier.Line)
		return false
	}
	seen[n.Value] = n
	return true
}

// Fields reads a mapping that may have the given keys and no others.
func (r *Reader) Fields(n *yaml.Node, what string, keys ...string) map[string]*yaml.Node {
	values := map[string]*yaml.Node{}
	for _, e := range r.Entries(n, what) {
		if slices.Contains(keys, e.Key.Value) {
			values[e.Key.Value] = e.Value
		} else {
			r.Unknown(e.Key, "key", keys)
		}
	}
	return values
}

// Require records each of the keys that a mapping, read by Fields, lacks or leaves empty.
func (r *Reader) Require(n *yaml.Node, fields map[string]*yaml.Node, keys ...string) {
	for _, key := range keys {
		if Absent(fields[key]) && !r.dropped {
			// These share a position, of which Fail would keep one.
			r.problems = append(r.problems, problem{n.Line, n.Column, fmt.Sprintf("%q is missing or empty", key)})
		}
	}
}

func (r *Reader) scalar(n *yaml.Node, what string) bool {
	switch {
	case n.Kind != yaml.ScalarNode:
		r.Fail(n, "%s must be a single value, not a list or a mapping", what)
	case len(n.Value) > maxTextLength:
		r.Fail(n, "%s is longer than %d bytes", what, maxTextLength)
	case !strings.HasPrefix(n.Tag, "!!"):
		r.Fail(n, "YAML reads %s as a tag: a value that starts with ! needs quotes", r.shown(n.Tag))
	default:
		return true
	}
	return false
}

// Given reports whether n is present and a single value.
func (r *Reader) Given(n *yaml.Node, what string) bool {
	return !Absent(n) && r.scalar(n, what)
}

// List reads a list of distinct values. A single value is a list of one.
func (r *Reader) List(n *yaml.Node, what string) []*yaml.Node {
	if Absent(n) {
		return nil
	}
	items := n.Content
	switch n.Kind {
	case yaml.MappingNode:
		r.Fail(n, "%s must be a list, as in [a, b]", what)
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

// Choices reads a list of names, keeping those that are known.
func (r *Reader) Choices(n *yaml.Node, key, what string, known []string) []string {
	var chosen []string
	for _, item := range r.List(n, key) {
		if slices.Contains(known, item.Value) {
			chosen = append(chosen, item.Value)
		} else {
			r.Unknown(item, what, known)
		}
	}
	return chosen
}

// Flag reads true or false. An absent value is false.
func (r *Reader) Flag(n *yaml.Node, what string) bool {
	var value bool
	if r.Given(n, what) && n.Decode(&value) != nil {
		r.Fail(n, "%s must be true or false", what)
	}
	return value
}
