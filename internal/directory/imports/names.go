package imports

import (
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/internal/lists"
)

// names finds environments or groups as a cell writes them: by ID, or else by a folded ID or name.
type names struct {
	ids       map[string]bool
	spellings map[string][]string
}

func newNames() *names { return &names{map[string]bool{}, map[string][]string{}} }

func (n *names) add(id, name string) {
	n.ids[id] = true
	for _, spelling := range lists.Without(lists.Distinct([]string{sheet.Fold(id), sheet.Fold(name)}), []string{""}) {
		n.spellings[spelling] = append(n.spellings[spelling], id)
	}
}

// split returns what a cell lists, or the whole cell if it is an ID.
func (n *names) split(cell string) []string {
	if n.ids[cell] {
		return []string{cell}
	}
	parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(",;|\r\n", r) })
	return lists.Without(lists.Map(parts, strings.TrimSpace), []string{""})
}

// find returns the ID that a name in a column stands for, or "" if there is none.
func (n *names) find(column, name string) (string, error) {
	switch found := n.spellings[sheet.Fold(name)]; {
	case n.ids[name]:
		return name, nil
	case len(found) > 1:
		return "", refusal.Invalid(column, "has %.256q, which could be %q or %q: write one ID exactly", name, found[0], found[1])
	case len(found) == 1:
		return found[0], nil
	}
	return "", nil
}
