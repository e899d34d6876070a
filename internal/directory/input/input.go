// Package input owns the checks on what callers send: the limits on text, addresses, deadlines and
// choices. Each check returns a refusal that blames one field.
package input

import (
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/suggest"
)

// Limits on text, in bytes.
const (
	MaxID       = 256
	MaxTenantID = 64
	MaxRoleName = 64
	MaxName     = 1024
	maxEmail    = 254
)

// Text accepts a line of UTF-8 text, which may be empty.
func Text(field, text string, limit int) error {
	switch {
	case len(text) > limit:
		return refusal.Invalid(field, "has %d bytes, and may have at most %d", len(text), limit)
	case !utf8.ValidString(text):
		return refusal.Invalid(field, "must be UTF-8 text")
	case strings.ContainsFunc(text, unicode.IsControl):
		return refusal.Invalid(field, "may not contain control characters")
	}
	return nil
}

// Required is Text for text that may not be empty.
func Required(field, text string, limit int) error {
	if text == "" {
		return refusal.Invalid(field, "is required")
	}
	return Text(field, text, limit)
}

// Email accepts a plain address, with no name or brackets, and takes out of it the space and the
// invisible characters that come along with copied text. Every address that Ambit is given passes here.
func Email(field string, email *string) error {
	if len(*email) > MaxName || !utf8.ValidString(*email) {
		return Text(field, *email, maxEmail)
	}
	address, plain := fold.Address(*email)
	if err := Required(field, address, maxEmail); err != nil {
		return err
	}
	if !plain {
		return refusal.Invalid(field, "must be a plain address such as jane@example.com, not %q", address)
	}
	*email = address
	return nil
}

// Expiry returns a deadline as it will be stored, or nil for nil. If longest is 0, any future time will do.
func Expiry(at *time.Time, now time.Time, longest time.Duration) (*time.Time, error) {
	switch {
	case at == nil:
		return nil, nil
	case !at.After(now):
		return nil, refusal.Invalid("expires_at", "must be in the future")
	case longest > 0 && at.Sub(now) > longest:
		return nil, refusal.Invalid("expires_at", "may be at most %.0f hours from now", longest.Hours())
	case at.UTC().Year() > 9999:
		return nil, refusal.Invalid("expires_at", "must be before the year 10000")
	}
	return new(at.UTC().Truncate(time.Microsecond)), nil
}

// Unknown refuses a name that is not among the known ones, and helps to find the right one.
func Unknown(field, what, name string, known []string) *refusal.Error {
	hint := suggest.Hint(name[:min(len(name), MaxID)], known)
	if hint == "" && len(known) > 0 && len(known) <= 12 {
		hint = fmt.Sprintf(" (choose from %s)", strings.Join(known, ", "))
	}
	return refusal.Invalid(field, "names an unknown %s, %.256q%s", what, name, hint)
}

// Value blames the field that holds some values of a condition, or the one of them that is at fault.
func Value(field string, err error) *refusal.Error {
	fault := caveat.FaultOf(err)
	return refusal.Invalid(strings.TrimSuffix(field+"."+fault.Path, "."), "%s", fault.Problem)
}

// Choice accepts one of some values, or none.
func Choice[T ~string](field string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return Unknown(field, "value", string(value), lists.Strings(choices))
}

// Or returns a value that the caller may have left out, or else another.
func Or[T any](given *T, otherwise T) T {
	if given != nil {
		return *given
	}
	return otherwise
}
