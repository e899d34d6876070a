// Package refusal owns the errors that use cases return: their kinds, their codes, and which part of
// a failure the caller may see.
package refusal

import (
	"errors"
	"fmt"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Kind is the class of an Error, which decides its HTTP status.
type Kind int

// The kinds of Error.
const (
	KindMalformed Kind = iota + 1
	KindUnauthenticated
	KindForbidden
	KindNotFound
	KindConflict
	KindTooLarge
	KindInvalid
	KindUnavailable
	KindGone
)

// Error is the only kind of error that a use case returns. All but Cause is safe to show the caller.
type Error struct {
	Kind Kind
	// Code is stable, for programs. Message says what to do.
	Code, Message string
	Details       []Detail
	// Cause is for the log.
	Cause error
}

// Detail blames one field of the input.
type Detail struct {
	Field   string `json:"field"`
	Message string `json:"message"`
	// Row, unless 0, is the row of an imported file. Field is then its column, or empty.
	Row int `json:"row,omitempty"`
}

func (e *Error) Error() string {
	if e.Cause != nil {
		return e.Message + " (" + e.Cause.Error() + ")"
	}
	return e.Message
}

func (e *Error) Unwrap() error { return e.Cause }

// New makes an error whose message is one or more full sentences.
func New(kind Kind, code, format string, args ...any) *Error {
	return &Error{Kind: kind, Code: code, Message: fmt.Sprintf(format, args...)}
}

// Forbidden refuses a caller who lacks a right.
func Forbidden(format string, args ...any) *Error {
	return New(KindForbidden, "forbidden", format, args...)
}

// NotFound says that there is no such thing.
func NotFound(what, id string) *Error {
	return New(KindNotFound, "not_found", "There is no %s %.256q.", what, id)
}

// AlreadyExists refuses an ID that is taken.
func AlreadyExists(what, id string) *Error {
	return New(KindConflict, "already_exists", "The %s %q already exists.", what, id)
}

// Invalid blames a field; the message continues a sentence that starts with the field's name.
func Invalid(field, format string, args ...any) *Error {
	message := fmt.Sprintf(format, args...)
	return &Error{Kind: KindInvalid, Code: "invalid", Message: field + " " + message + ".", Details: []Detail{{Field: field, Message: message}}}
}

// Unavailable says that Ambit cannot know the answer. The cause may be nil.
func Unavailable(message string, cause error) *Error {
	return &Error{Kind: KindUnavailable, Code: "unavailable", Message: message, Cause: cause}
}

// Is reports whether an error is an Error of a kind.
func Is(err error, kind Kind) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Kind == kind
}

// Public makes an *Error of any failure. Whatever has no kind means that Ambit cannot know.
func Public(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	switch {
	case errors.Is(err, sqldb.ErrBadText):
		return New(KindInvalid, "invalid", "IDs and filters must be UTF-8 text without control characters.")
	case errors.Is(err, sqldb.ErrStandby):
		return Unavailable("The directory's database is a standby, which may lag. Ambit answers again once its address leads to the primary.", err)
	case sqldb.CannotWrite(err):
		return Unavailable("Ambit cannot write: its disk is full or read-only. Nothing was changed; try again when there is room.",
			fmt.Errorf("the directory cannot be written: %w", err))
	}
	return Unavailable("Ambit cannot answer just now; its log says why. Try again.", err)
}
