package imports

import (
	"cmp"
	"errors"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/internal/lists"
)

// importRow is a row of either kind of table; both have six columns.
type importRow struct {
	number int
	cells  [6]string
	// groups is the cell that lists a person's groups, if any does.
	groups string
	// gone, if set, says why the row's person must get no access.
	gone string
}

// importFile is a file that has been split into rows. It holds nothing of the tenant's.
type importFile struct {
	rows   []*importRow
	faults faults
	blank  Result
}

func readImport(data []byte, layout sheet.Layout, kind importer, limit limits) (*importFile, error) {
	if len(data) > limit.bytes {
		return nil, tooLarge("The file is over the limit of %d MiB. %s", limit.bytes>>20, limit.advice)
	}
	file := new(importFile)
	table, err := sheet.Open(data, layout)
	if fault, ok := errors.AsType[*sheet.Fault](err); ok {
		file.faults.add(refusal.KindInvalid, *fault)
		return nil, file.faults.refusal()
	} else if errors.Is(err, sheet.ErrUnpacksTooFar) {
		return nil, tooLarge("%s%v.", nothingImported, err)
	} else if err != nil {
		return nil, refusal.New(refusal.KindInvalid, "invalid", "%s%v.", nothingImported, err)
	}
	for in := range table.Rows() {
		if len(file.rows)+file.faults.total == limit.rows {
			return nil, tooLarge("The file has more than %d rows. %s", limit.rows, limit.advice)
		}
		row, fault := kind.row(in)
		if fault = cmp.Or(in.Fault, fault); fault != nil {
			file.faults.add(refusal.KindInvalid, *fault)
		} else {
			file.rows = append(file.rows, row)
		}
	}
	file.blank = Result{
		Columns: table.Found, IgnoredColumns: table.Ignored, Warnings: table.Warnings,
		PreviewColumns: lists.Map(layout.Columns, func(c sheet.Column) string { return c.Name }),
	}
	if slices.ContainsFunc(file.rows, func(row *importRow) bool { return row.groups != "" }) {
		file.blank.PreviewColumns = append(file.blank.PreviewColumns, "groups")
	}
	return file, nil
}

// spelt finds what a cell names: by its exact name, or else by the one that differs only in letter
// case, spaces and punctuation. It returns the cell itself if there is none.
func spelt(column, cell string, names []string) (string, error) {
	if cell == "" || len(cell) > input.MaxID || slices.Contains(names, cell) {
		return cell, nil
	}
	folded, found := sheet.Fold(cell), ""
	for _, name := range names {
		if sheet.Fold(name) != folded || folded == "" {
			continue
		}
		if found != "" {
			return "", refusal.Invalid(column, "is %q, which could be %q or %q: write one exactly", cell, found, name)
		}
		found = name
	}
	return cmp.Or(found, cell), nil
}
