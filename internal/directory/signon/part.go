// Package signon owns each tenant's connections to its own identity providers: their settings, the visits that people make
// to a provider, and whom a provider's word lets in.
//
// A connection is trusted for its tenant alone. It opens a membership there and nothing else, and never gives an account an address.
package signon

import (
	"log/slog"
	"net/http"

	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/outbound"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Part holds the package's use cases. It is safe for concurrent use.
type Part struct {
	db       *sqldb.DB
	requests *request.Runner
	signIn   *signin.Part
	reach    outbound.Policy
	client   *http.Client
	log      *slog.Logger
}

// New returns the use cases. The policy says which providers they may reach, beside those at public addresses.
func New(db *sqldb.DB, requests *request.Runner, signIn *signin.Part, reach outbound.Policy, log *slog.Logger) *Part {
	return &Part{db, requests, signIn, reach, reach.Client(), log}
}
