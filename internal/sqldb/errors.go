package sqldb

import (
	"errors"

	"github.com/jackc/pgx/v5/pgconn"
	driver "modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

// CannotWrite reports whether an error means that the database's disk is full or read-only.
func CannotWrite(err error) bool {
	if e, ok := errors.AsType[*driver.Error](err); ok {
		primary := e.Code() & 0xff
		return primary == sqlite3.SQLITE_FULL || primary == sqlite3.SQLITE_READONLY ||
			e.Code() == sqlite3.SQLITE_IOERR_WRITE || e.Code() == sqlite3.SQLITE_IOERR_SHMSIZE
	}
	const diskFull, readOnly = "53100", "25006"
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (e.Code == diskFull || e.Code == readOnly)
}

// BreaksRule reports whether an error means that a Scratch refused a row, rather than failed.
func BreaksRule(err error) bool {
	e, ok := errors.AsType[*driver.Error](err)
	return ok && e.Code()&0xff == sqlite3.SQLITE_CONSTRAINT || errors.Is(err, ErrBadText)
}
