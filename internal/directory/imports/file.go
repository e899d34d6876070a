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
}

// importFile is a file that has been split into rows. It holds nothing of the tenant's.
type importFile struct {
	rows   []importRow
	faults faults
	blank  Result
}

func readImport(data []byte, layout sheet.Layout) (*importFile, error) {
	if len(data) > MaxBytes {
		return nil, refusal.New(refusal.KindTooLarge, "too_large", "The file is over the limit of %d MiB; split it.", MaxBytes>>20)
	}
	file := new(importFile)
	table, err := sheet.Open(data, layout)
	if fault, ok := errors.AsType[*sheet.Fault](err); ok {
		file.faults.add(refusal.KindInvalid, *fault)
		return nil, file.faults.refusal()
	} else if err != nil {
		return nil, refusal.New(refusal.KindInvalid, "invalid", "Nothing was imported: %v.", err)
	}
	for row := range table.Rows() {
		switch {
		case len(file.rows)+file.faults.total == maxRows:
			return nil, refusal.New(refusal.KindTooLarge, "too_large", "The file has more than %d rows; split it.", maxRows)
		case row.Fault != nil:
			file.faults.add(refusal.KindInvalid, *row.Fault)
		default:
			file.rows = append(file.rows, importRow{row.Number, [6]string(row.Cells)})
		}
	}
	file.blank = Result{
		Columns: table.Found, IgnoredColumns: table.Ignored, Warnings: []string{},
		PreviewColumns: lists.Map(layout.Columns, func(c sheet.Column) string { return c.Name }),
	}
	if table.Legacy {
		file.blank.Warnings = []string{"The file is not Unicode, and was read as Windows-1252. If its accents look wrong, save it as UTF-8."}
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
