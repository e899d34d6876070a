package directory

import (
	"errors"
	"fmt"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Kind is the class of an Error, which decides its HTTP status.
type Kind int

// The kinds of Error.
const (
	Malformed Kind = iota + 1
	Unauthenticated
	Forbidden
	NotFound
	Conflict
	TooLarge
	Invalid
	Unavailable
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

func refuse(kind Kind, code, format string, args ...any) *Error {
	return &Error{Kind: kind, Code: code, Message: fmt.Sprintf(format, args...)}
}

func forbidden(format string, args ...any) *Error {
	return refuse(Forbidden, "forbidden", format, args...)
}

func notFound(what, id string) *Error {
	return refuse(NotFound, "not_found", "There is no %s %.256q.", what, id)
}

func alreadyExists(what, id string) *Error {
	return refuse(Conflict, "already_exists", "The %s %q already exists.", what, id)
}

// invalid blames a field; the message continues a sentence that starts with the field's name.
func invalid(field, format string, args ...any) *Error {
	message := fmt.Sprintf(format, args...)
	return &Error{Kind: Invalid, Code: "invalid", Message: field + " " + message + ".", Details: []Detail{{Field: field, Message: message}}}
}

func unavailable(message string, cause error) *Error {
	return &Error{Kind: Unavailable, Code: "unavailable", Message: message, Cause: cause}
}

func isKind(err error, kind Kind) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Kind == kind
}

// public makes an *Error of any failure. Whatever has no kind means that Ambit cannot know.
func public(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	switch {
	case errors.Is(err, sqldb.ErrBadText):
		return refuse(Invalid, "invalid", "IDs and filters must be UTF-8 text without control characters.")
	case sqldb.CannotWrite(err):
		return unavailable("Ambit cannot write: its disk is full or read-only. Nothing was changed; try again when there is room.",
			fmt.Errorf("the directory cannot be written: %w", err))
	}
	return unavailable("Ambit cannot answer just now; its log says why. Try again.", err)
}
