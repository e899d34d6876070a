package imports

import "fmt"

const (
	previewRows = 100
	// listedWarnings is how many warnings of one kind are spelt out. The rest are counted.
	listedWarnings = 100
)

// Outcome is what an import does with one row.
type Outcome string

// The outcomes of a row. A row is updated if it puts a member in more groups. It is unchanged if the tenant, or an
// earlier row, has it already. It is skipped if the file marks its person as suspended, deactivated, blocked or deleted.
const (
	Created   Outcome = "created"
	Invited   Outcome = "invited"
	Updated   Outcome = "updated"
	Unchanged Outcome = "unchanged"
	Skipped   Outcome = "skipped"
)

// Result says what an import did, or on a dry run what it would do.
type Result struct {
	DryRun    bool `json:"dry_run"`
	Rows      int  `json:"rows"`
	Created   int  `json:"created"`
	Invited   int  `json:"invited"`
	Updated   int  `json:"updated"`
	Unchanged int  `json:"unchanged"`
	Skipped   int  `json:"skipped"`
	// Columns were read from the file, and IgnoredColumns were not.
	Columns        []string `json:"columns"`
	IgnoredColumns []string `json:"ignored_columns"`
	// Warnings are sentences about what had to be assumed, and who was left out.
	Warnings []string `json:"warnings"`
	// Preview has the first rows. Their cells follow PreviewColumns.
	Preview        []PreviewRow `json:"-"`
	PreviewColumns []string     `json:"-"`
	// Invitations is set only for a service key that acts for a person: it needs their tokens.
	Invitations []IssuedInvitation `json:"-"`
}

// PreviewRow is a row as Ambit understood it, with its defaults filled in.
type PreviewRow struct {
	Number  int
	Outcome Outcome
	Cells   []string
}

// IssuedInvitation is an invitation that an import sent.
type IssuedInvitation struct{ ID, Email, Token string }

// count records the outcome of a row. cells is called only for a row of the preview.
func (r *Result) count(number int, outcome Outcome, cells func() []string) {
	switch r.Rows++; outcome {
	case Created:
		r.Created++
	case Invited:
		r.Invited++
	case Updated:
		r.Updated++
	case Unchanged:
		r.Unchanged++
	case Skipped:
		r.Skipped++
	}
	if len(r.Preview) < previewRows {
		r.Preview = append(r.Preview, PreviewRow{number, outcome, cells()[:len(r.PreviewColumns)]})
	}
}

// warnings gathers those of one kind.
type warnings struct {
	listed []string
	more   int
}

func (w *warnings) add(format string, args ...any) {
	if len(w.listed) == listedWarnings {
		w.more++
		return
	}
	w.listed = append(w.listed, fmt.Sprintf(format, args...))
}

func (w *warnings) sentences() []string {
	if w.more == 0 {
		return w.listed
	}
	return append(w.listed, fmt.Sprintf("The same goes for %d more rows.", w.more))
}
