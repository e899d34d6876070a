// Package credentials owns issuing, listing and ending the bearer tokens that callers present: service
// keys, members' API keys and sessions. The package request checks them.
package credentials

import "github.com/ambit-authz/ambit/internal/directory/request"

// Part holds the package's use cases.
type Part struct {
	APIKeys     APIKeys
	Sessions    Sessions
	ServiceKeys ServiceKeys
}

// New returns the use cases, which run their requests with a runner.
func New(requests *request.Runner) Part {
	return Part{APIKeys{requests}, Sessions{requests}, ServiceKeys{requests}}
}
