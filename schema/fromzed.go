package schema

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const recompile = `write a schema made by "ambit model compile"`

// FromZed returns the model that a schema carries. The text may be Compile's, or the same schema as
// SpiceDB returns it. The model is checked as a model file is, and the schema must declare every
// relation that Ambit writes and every permission that it asks under that model.
func FromZed(text string) (*Model, error) {
	if len(text) > 2*maxSchemaSize {
		return nil, errors.New("the schema is larger than any that SpiceDB holds")
	}
	source, err := carriedSource(text)
	if err != nil {
		return nil, err
	}
	m, err := resolve("schema", source, true)
	var newer *newerFormatError
	switch {
	case errors.As(err, &newer):
		return nil, fmt.Errorf("the schema carries a model that this Ambit cannot read: %w", err)
	case err != nil:
		return nil, fmt.Errorf("the model in the schema's comments is damaged; %s:\n%w", recompile, err)
	}
	if missing := undeclared(m, text); len(missing) > 0 {
		const shown = 5
		list := strings.Join(missing[:min(len(missing), shown)], ", ")
		if len(missing) > shown {
			list += fmt.Sprintf(" and %d more", len(missing)-shown)
		}
		return nil, fmt.Errorf("the schema does not match the model in its comments: it lacks %s; %s", list, recompile)
	}
	return m, nil
}

// carriedSource returns the schema with all but the model blanked, so that positions stay true.
func carriedSource(text string) ([]byte, error) {
	var source []byte
	inside, found := false, false
	for line := range strings.Lines(text) {
		comment, isComment := strings.CutPrefix(strings.TrimSpace(line), "//")
		switch marker := strings.TrimSpace(comment); {
		case isComment && marker == beginMarker && found:
			return nil, errors.New("the schema carries more than one model; " + recompile)
		case isComment && marker == beginMarker:
			inside, found = true, true
		case isComment && marker == endMarker:
			inside = false
		case isComment && inside:
			source = append(append(source, "  "...), comment...)
		}
		source = append(source, '\n')
	}
	switch {
	case !found:
		return nil, errors.New("the schema carries no Ambit model; " + recompile)
	case inside:
		return nil, errors.New("the model in the schema's comments is damaged: its end is missing; " + recompile)
	}
	return source, nil
}

// commentOrDeclaration also matches the strings in a caveat, which may look like either.
var commentOrDeclaration = regexp.MustCompile(`//.*|"[^"\n]*"|'[^'\n]*'|(?s:/\*.*?\*/)|\b(definition|relation|permission)\s+([a-z0-9_/]+)`)

// undeclared lists what Ambit relies on under the model and the schema lacks.
func undeclared(m *Model, text string) []string {
	declared := set{}
	current := ""
	for _, match := range commentOrDeclaration.FindAllStringSubmatch(text, -1) {
		if keyword, name := match[1], match[2]; keyword == "definition" {
			current = name
			declared["definition "+name] = true
		} else if keyword != "" {
			declared[keyword+" "+current+"#"+name] = true
		}
	}
	var needed []string
	for _, d := range layOut(m) {
		needed = append(needed, "definition "+d.name)
		for _, r := range d.relations {
			needed = append(needed, "relation "+d.name+"#"+r.name)
		}
		for _, p := range d.permissions {
			if p.public {
				needed = append(needed, "permission "+d.name+"#"+p.name)
			}
		}
	}
	return slices.DeleteFunc(needed, func(name string) bool { return declared[name] })
}
