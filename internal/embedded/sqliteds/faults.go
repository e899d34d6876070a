package sqliteds

import (
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

var (
	errClosed = &fault{meaning: "the datastore is closed"}
	// errBusy is the one failure after which a transaction is tried again.
	errBusy = &fault{meaning: "another program holds the datastore file's write lock"}
)

// fault is a failure of the storage, not of the request.
type fault struct {
	meaning string
	cause   error // may be nil
}

func (f *fault) Error() string {
	if f.cause == nil {
		return f.meaning
	}
	return f.meaning + ": " + f.cause.Error()
}

func (f *fault) Unwrap() error { return f.cause }

// GRPCStatus tells SpiceDB's callers that the same request may succeed later.
func (f *fault) GRPCStatus() *status.Status { return status.New(codes.Unavailable, f.Error()) }

// explain says what one of SQLite's errors means to an operator. Other errors, and nil, pass through.
func explain(err error) error {
	var explained *fault
	if err == nil || errors.As(err, &explained) {
		return err
	}
	switch sqliteCode(err) {
	case sqlite3.SQLITE_FULL:
		return &fault{"the datastore's disk is full", err}
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM:
		return &fault{"the datastore's file or folder is read-only", err}
	case sqlite3.SQLITE_CANTOPEN:
		return &fault{"the datastore's files cannot be opened; its folder must exist and be writable", err}
	case sqlite3.SQLITE_IOERR:
		return &fault{"the datastore's disk failed a read or write; it may be full or over quota", err}
	case sqlite3.SQLITE_NOTADB:
		return &fault{"the file is not a SpiceDB datastore", err}
	case sqlite3.SQLITE_CORRUPT:
		return &fault{"the datastore's file is damaged", err}
	default:
		return err
	}
}

// sqliteCode is the primary result code in err, or SQLITE_OK if err is not from SQLite.
func sqliteCode(err error) int {
	var failure *sqlite.Error
	if !errors.As(err, &failure) {
		return sqlite3.SQLITE_OK
	}
	return failure.Code() & 0xff
}
