package imports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/schema"
)

// The extra columns that stand in for an empty name or address, by their folded titles.
var (
	givenNames  = []string{"firstname", "givenname", "userfirstname"}
	familyNames = []string{"lastname", "surname", "familyname", "userlastname"}
	signInNames = []string{"userprincipalname"}
)

// userLayoutIn returns the layout of a table of people. It has a column for groups only in a model that has them.
func userLayoutIn(m *schema.Model) sheet.Layout {
	layout := userLayout
	if m.Groups {
		layout.IsExtra = func(name string) bool { return userLayout.IsExtra(name) || slices.Contains(groupTitles, name) }
	}
	return layout
}

var userLayout = sheet.Layout{
	Columns: []sheet.Column{
		{Name: "email", Aliases: []string{
			"email address", "mail", "primary email", "primary email address", "user email", "work email",
			"user principal name", "login", "user login", "username",
		}},
		{Name: "id", Aliases: []string{"user id"}},
		{Name: "name", Aliases: []string{"full name", "display name", "user full name"}},
		{Name: "role", Aliases: []string{"role name", "roles"}},
		{Name: "access_scope", Aliases: []string{"scope"}},
		{Name: "environments", Aliases: []string{"environment", "environment ids", "environment id", "envs", "env"}},
	},
	Least: 1,
	IsKey: func(cell string) bool { return strings.Contains(cell, "@") && !strings.Contains(cell, " ") },
	IsExtra: func(name string) bool {
		return marks[name] != noMark || slices.Contains(givenNames, name) || slices.Contains(familyNames, name) || slices.Contains(signInNames, name)
	},
	UsualExtra: "status",
}

// personIn reads a row of people as the product that wrote it meant it.
func personIn(in sheet.Row) (*importRow, *sheet.Fault) {
	row := &importRow{number: in.Number, cells: [6]string(in.Cells)}
	email, name := &row.cells[0], &row.cells[2]
	// Auth0 puts an apostrophe before every text, so that no spreadsheet takes one for a formula.
	if strings.HasPrefix(*email, "'") {
		for i := range row.cells {
			row.cells[i] = strings.TrimPrefix(row.cells[i], "'")
		}
		for i := range in.Extras {
			in.Extras[i].Cell = strings.TrimPrefix(in.Extras[i].Cell, "'")
		}
	}
	extra := func(names []string) string {
		if at := slices.IndexFunc(in.Extras, func(e sheet.Extra) bool { return slices.Contains(names, e.Name) }); at >= 0 {
			return in.Extras[at].Cell
		}
		return ""
	}
	*email = cmp.Or(*email, extra(signInNames))
	*name = cmp.Or(*name, strings.TrimSpace(extra(givenNames)+" "+extra(familyNames)))

	for _, e := range in.Extras {
		if slices.Contains(groupTitles, e.Name) {
			row.groups = strings.TrimPrefix(row.groups+";"+e.Cell, ";")
		}
	}

	var unclear *sheet.Extra
	switch row.gone, unclear = standingOf(in.Extras); {
	case unclear != nil:
		return row, &sheet.Fault{Row: in.Number, Column: unclear.Title, Message: fmt.Sprintf(
			"is %.64q, which Ambit does not understand: write active or suspended, or rename the column to have it ignored", unclear.Cell)}
	case row.gone == "" && strings.Contains(strings.ToUpper(*email), "#EXT#@"):
		return row, &sheet.Fault{Row: in.Number, Column: "email", Message: fmt.Sprintf(
			"is %.256q, which is a guest's name in Microsoft's directory and gets no mail: write their own address", *email)}
	}
	return row, nil
}
