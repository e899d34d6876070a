// Package questions owns the use cases that ask about access and change none: checks, explanations,
// lookups, reviews, the audit log, and what callers may do themselves. Every decision is SpiceDB's.
package questions

import "github.com/ambit-authz/ambit/internal/directory/request"

// Part holds the package's use cases.
type Part struct {
	Checks   Checks
	Lookups  Lookups
	Objects  Objects
	Search   Search
	Self     Self
	Models   Models
	Reviews  Reviews
	AuditLog AuditLog
}

// New returns the use cases, which run their requests with a runner.
func New(requests *request.Runner) Part {
	return Part{
		Checks:   Checks{requests},
		Lookups:  Lookups{requests},
		Objects:  Objects{requests},
		Search:   Search{requests},
		Self:     Self{requests},
		Models:   Models{requests},
		Reviews:  Reviews{requests},
		AuditLog: AuditLog{requests},
	}
}
