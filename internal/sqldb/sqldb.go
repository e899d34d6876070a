// Package sqldb owns the directory's database: opening SQLite or PostgreSQL, migrating it, and
// running one text of SQL on either.
//
// Statements use ? for arguments, and these words of their own:
//
//   - "IN list(?)" takes a List. So does "IN short_list(?)", which PostgreSQL plans only once, as for ten items.
//   - "instr(text, part)" is where a part begins in a text, as in SQLite.
//   - "is_standby()" is true on a server that follows another.
//   - "server_time()" is the time by the server's clock, or 0 without a server.
//
// Times and durations are stored as microseconds, and string slices as JSON.
package sqldb

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"time"
	"unicode/utf8"
)

// DB is an open directory database. As a Querier it reads committed data, and never waits for a
// writer; all writing goes through Write.
type DB struct {
	Querier
	engine
}

type engine interface {
	// Write runs fn in a transaction that is durable when it returns nil. fn may run again if the
	// database asks for that, so it must start afresh each time.
	Write(ctx context.Context, fn func(Tx) error) error
	// WriteLate is Write for a caller that has locked what it reads by other means. Until its first
	// statement that is no query, it holds up no other transaction.
	WriteLate(ctx context.Context, fn func(Tx) error) error
	// Snapshot runs fn on one unchanging view of the data.
	Snapshot(ctx context.Context, fn func(Querier) error) error
	// Scrub removes from the database's own files what is left of values that were replaced. Writers wait for it. A server's
	// files are left to its operator.
	Scrub(ctx context.Context) error
	// Shared reports whether other processes may be writing too.
	Shared() bool
	Close() error
}

// Querier runs queries; see Each, All and One.
type Querier interface {
	// Run runs statements in order, in one round trip to a server, and stops at the first that fails.
	Run(ctx context.Context, statements ...Statement) error
}

// Statement is a query, and what to do with its rows.
type Statement struct {
	Query string
	Args  []any
	// Each row is scanned into Fields, and then Visit is called. It must run no statement.
	Fields []any
	Visit  func() error
}

// Tx is a write transaction.
type Tx interface {
	Querier
	// Exec returns the number of rows affected.
	Exec(ctx context.Context, query string, args ...any) (int64, error)
	// Send is Exec for a statement whose count is not needed. A server gets it with the next one, which may then return its error.
	Send(ctx context.Context, query string, args ...any) error
	// LockAll takes the one database-wide lock, from the next statement until the transaction ends.
	LockAll(ctx context.Context, exclusive bool) error
}

// List is the argument of "IN list(?)".
type List []string

// ErrBadText is returned for an argument that one of the databases could not store as it is.
var ErrBadText = errors.New("text must be UTF-8 without NUL characters")

// bind converts arguments to their stored form.
func bind(args []any, nativeLists bool) ([]any, error) {
	bound := make([]any, len(args))
	for i, arg := range args {
		switch v := arg.(type) {
		case string:
			if !utf8.ValidString(v) || strings.IndexByte(v, 0) >= 0 {
				return nil, ErrBadText
			}
		case time.Time:
			arg = v.UnixMicro()
		case *time.Time:
			if arg = int64(0); v != nil {
				arg = v.UnixMicro()
			}
		case time.Duration:
			arg = v.Microseconds()
		case []string:
			arg = jsonList(v)
		case List:
			if arg = append([]string{}, v...); !nativeLists {
				arg = jsonList(append([]string{}, v...))
			}
		}
		bound[i] = arg
	}
	return bound, nil
}

func jsonList(list []string) string {
	text, _ := json.Marshal(list) // strings always marshal
	return string(text)
}
