package modeltest

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/formats/textfile"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

const (
	currentFormat = "1"
	maxFileSize   = 1 << 20
	// maxCells bounds people times objects times the model's permissions, in all cases together.
	maxCells = 1_000_000
)

// Load reads a test file and its model. The error lists every mistake, each on a line that starts
// with file:line:column.
func Load(path string) (*Test, error) {
	text, err := readText(path)
	if err != nil {
		return nil, err
	}
	p := &parser{
		Reader: yamlfile.Reader{File: path},
		Test:   &Test{file: path},
		named:  map[string]records.Ref{}, parents: map[records.Ref]records.Ref{},
	}
	if root := p.Document(text); root != nil {
		if err := p.parse(root); err != nil {
			return nil, err
		}
	}
	if err := p.Err(); err != nil {
		return nil, err
	}
	return p.Test, nil
}

func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, maxFileSize+1))
	if err := errors.Join(err, file.Close()); err != nil {
		return nil, err
	}
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: a test file is at most %d MiB", path, maxFileSize>>20)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return text, nil
}

// parser builds a Test. It checks names; the membership rules are left to the directory.
type parser struct {
	yamlfile.Reader
	*Test
	// named has the objects as the file writes them.
	named               map[string]records.Ref
	parents             map[records.Ref]records.Ref
	customRoles, groups []string
}

// parse returns the mistakes of the model, and records those of the test.
func (p *parser) parse(root *yaml.Node) (err error) {
	for pair := range slices.Chunk(root.Content, 2) {
		switch {
		case root.Kind != yaml.MappingNode:
		case pair[0].Value == "format" && pair[1].Value != currentFormat:
			p.Fail(pair[1], "this version of Ambit reads test files of format %s only", currentFormat)
			return nil
		case pair[0].Value == "permissions":
			p.Fail(pair[0], `this is a model, not a test of one: a test names its "model", and lists "people" and what to "allow"`)
			return nil
		}
	}
	sections := p.Fields(root, "a test file",
		"format", "model", "plan", "environments", "custom_roles", "groups", "people", "resources", "settings", "context", "allow", "deny", "cases")
	p.Require(root, sections, "model", "people")
	if !p.Given(sections["model"], "model") {
		return nil
	}
	if p.Model, err = p.loadModel(sections["model"].Value); err != nil {
		at := sections["model"]
		return fmt.Errorf("%s:%d:%d: the model cannot be used:\n%w", p.file, at.Line, at.Column, err)
	}
	p.facts(root, sections)
	p.settings(sections["settings"])
	cases := p.Entries(sections["cases"], "cases")
	if cells := len(p.people) * len(p.objects) * len(p.Model.Permissions) * (1 + len(cases)); cells > maxCells {
		p.Fail(root, "people times objects times permissions is %d in all cases together, and the limit is %d: split the test into several files", cells, maxCells)
		return nil
	}
	p.situations(sections, cases)
	return nil
}

// loadModel finds a model's file beside the test's, wherever the command runs.
func (p *parser) loadModel(name string) (*schema.Model, error) {
	beside := filepath.Dir(p.file) + string(filepath.Separator) + name
	if _, builtin := schema.Source(name); builtin || filepath.IsAbs(name) {
		return schema.Load(name)
	}
	if _, err := os.Stat(beside); err != nil && filepath.Ext(name) == "" {
		return schema.Load(name) // for its hint about the built-in models
	}
	return schema.Load(beside)
}

// choice reads one of the known names. It returns "" for an absent or faulty value.
func (p *parser) choice(n *yaml.Node, what string, known []string) string {
	if !p.Given(n, what) {
		return ""
	}
	if !slices.Contains(known, n.Value) {
		p.Unknown(n, what, known)
		return ""
	}
	return n.Value
}

// object finds an object by the name written at n.
func (p *parser) object(n *yaml.Node, name string) (records.Ref, bool) {
	object, ok := p.named[name]
	if !ok && !p.Full() {
		p.Unknown(&yaml.Node{Line: n.Line, Column: n.Column, Value: name}, "object", lists.Map(p.objects, nameOf))
	}
	return object, ok
}
