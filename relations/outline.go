package relations

import (
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/zedname"
)

// Outline is what a schema declares: which tuples it takes and which permissions it answers.
type Outline struct {
	definitions    []string        // those with a relation
	declared       map[string]bool // "type#permission" and "type#relation@subject type"
	conditionsMark string
}

// OutlineOf reads a schema as the compiler or SpiceDB prints it: each declaration starts a line, and a
// relation goes on in the next line only after a bar.
func OutlineOf(schemaText string) *Outline {
	o := &Outline{declared: map[string]bool{}}
	var definition string
	for line := range strings.Lines(strings.ReplaceAll(schemaText, "|\n\t\t", "| ")) {
		line, _, _ = strings.Cut(line, "//")
		keyword, rest, _ := strings.Cut(strings.TrimSpace(line), " ")
		name, _, _ := strings.Cut(rest, " ")
		switch keyword {
		case "definition":
			definition = name
		case "permission":
			o.declared[definition+"#"+name] = true
			if definition == zedname.Sequence && strings.HasPrefix(name, zedname.TheseConditions("")) {
				o.conditionsMark = name
			}
		case "relation":
			name, subjects, _ := strings.Cut(rest, ":")
			for subject := range strings.SplitSeq(subjects, "|") {
				o.declared[definition+"#"+name+"@"+strings.TrimSpace(subject)] = true
			}
			if !slices.Contains(o.definitions, definition) {
				o.definitions = append(o.definitions, definition)
			}
		}
	}
	return o
}

// Takes reports whether SpiceDB would accept an update of this tuple.
func (o *Outline) Takes(u Update) bool {
	declaration := u.Object.Type + "#" + u.Relation + "@" + u.Subject.Type + u.setSuffix()
	if u.Subject == everyone {
		declaration += ":*"
	}
	if u.Caveat != "" {
		return o.declared[declaration+" with "+u.Caveat.Name()]
	}
	plain, expiring := o.declared[declaration], o.declared[declaration+" with expiration"]
	if u.Delete {
		return plain || expiring
	}
	return u.Expires == 0 && plain || u.Expires != 0 && expiring
}

// Lacks lists, in order, what another outline declares and this one does not.
func (o *Outline) Lacks(other *Outline) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(other.declared)), func(name string) bool { return o.declared[name] })
}
