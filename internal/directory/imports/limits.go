package imports

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// The limits of an import. Embedded, other tenants' changes wait while one change is written, so
// MaxRows is what can be written in under a second.
const (
	MaxBytes = 32 << 20
	MaxRows  = 10_000
	// MaxSplitBytes and maxSplitRows are the limits with Input.Split.
	MaxSplitBytes = 256 << 20
	maxSplitRows  = 2_000_000
)

// fewRows takes the place of MaxRows in a large tenant, and for a file that may make one.
const fewRows = 500

// Load measures the work of writing. A row is rowLoad, and each link that it brings adds one: between a
// person and an environment or a group, or between a new environment and a custom role. Room for a row is room
// for one link too.
const rowLoad = 3

type limits struct {
	bytes, rows int
	advice      string
}

var (
	oneChange   = limits{MaxBytes, MaxRows, "Split it, or have the operator run ambit import, which does."}
	manyChanges = limits{MaxSplitBytes, maxSplitRows, "Split it."}
)

func tooLarge(format string, args ...any) error {
	return refusal.New(refusal.KindTooLarge, "too_large", format, args...)
}

// step is a row that has something to write.
type step struct {
	row  *importRow
	load int
	// depth is greater than that of any step that this one depends on. id is what most indexes order
	// it by, if the file says.
	depth int
	id    string
}

// divide puts steps into parts that each fit one change. It refuses to make several unless it may split.
func divide(v *request.View, steps []step, split bool) ([][]*importRow, error) {
	// Neighbours in an index share its pages, so sorted rows dirty far fewer.
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Or(cmp.Compare(a.depth, b.depth), strings.Compare(a.id, b.id)) })
	whole, small := partsOf(steps, MaxRows), partsOf(steps, fewRows)
	switch {
	case len(whole) > 1 && split:
		return small, nil
	case len(whole) > 1:
		return nil, tooLarge("The file's rows concern so many environments that one change has room only for %d of them. %s", len(whole[0]), oneChange.advice)
	case len(small) <= 1, !v.HoldsUpOthers(), v.MayDoEverything() && !split:
		return whole, nil
	}
	switch large, err := v.TenantIsLarge(); {
	case err != nil || !large:
		return whole, err
	case split:
		return small, nil
	}
	return nil, tooLarge("This tenant is so large that one change has room only for %d of the file's new rows. %s", len(small[0]), oneChange.advice)
}

// partsOf divides steps, in their order, into parts that each have room for some rows.
func partsOf(steps []step, rows int) (parts [][]*importRow) {
	room := 0
	for _, s := range steps {
		if s.load > room || len(parts[len(parts)-1]) == rows {
			parts, room = append(parts, nil), rows*(rowLoad+1)
		}
		last := &parts[len(parts)-1]
		*last, room = append(*last, s.row), room-s.load
	}
	return parts
}
