package directory

import (
	"fmt"
	"net/mail"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/suggest"
)

// Limits on text, in bytes.
const (
	maxID       = 256
	maxTenantID = 64
	maxRoleName = 64
	maxName     = 1024
	maxEmail    = 254
)

// checkText accepts a line of UTF-8 text, which may be empty.
func checkText(field, text string, limit int) error {
	switch {
	case len(text) > limit:
		return invalid(field, "has %d bytes, and may have at most %d", len(text), limit)
	case !utf8.ValidString(text):
		return invalid(field, "must be UTF-8 text")
	case strings.ContainsFunc(text, unicode.IsControl):
		return invalid(field, "may not contain control characters")
	}
	return nil
}

// checkRequired is checkText for text that may not be empty.
func checkRequired(field, text string, limit int) error {
	if text == "" {
		return invalid(field, "is required")
	}
	return checkText(field, text, limit)
}

func checkEmail(field, email string) error {
	if err := checkRequired(field, email, maxEmail); err != nil {
		return err
	}
	if parsed, err := mail.ParseAddress(email); err != nil || parsed.Address != email {
		return invalid(field, "must be a plain address such as jane@example.com, not %q", email)
	}
	return nil
}

// checkExpiry returns a deadline as it will be stored, or nil for nil.
func checkExpiry(at *time.Time, now time.Time, longest time.Duration) (*time.Time, error) {
	switch {
	case at == nil:
		return nil, nil
	case !at.After(now):
		return nil, invalid("expires_at", "must be in the future")
	case longest > 0 && at.Sub(now) > longest:
		return nil, invalid("expires_at", "may be at most %.0f hours from now", longest.Hours())
	case at.UTC().Year() > 9999:
		return nil, invalid("expires_at", "must be before the year 10000")
	}
	return new(at.UTC().Truncate(time.Microsecond)), nil
}

// fold lowers the case of text. A sign that only looks like a capital, such as the kelvin sign,
// stays itself, so that it cannot pass for a letter of someone else's address.
func fold(text string) string {
	return strings.Map(func(r rune) rune {
		if lower := unicode.ToLower(r); unicode.ToUpper(lower) == r {
			return lower
		}
		return r
	}, text)
}

// newID returns an ID that sorts after those made before it.
func newID() string { return uuid.Must(uuid.NewV7()).String() }

func idOrNew(id string) string {
	if id == "" {
		return newID()
	}
	return id
}

// unknownName refuses a name that is not among the known ones, and helps to find the right one.
func unknownName(field, what, name string, known []string) *Error {
	hint := suggest.Hint(name[:min(len(name), maxID)], known)
	if hint == "" && len(known) > 0 && len(known) <= 12 {
		hint = fmt.Sprintf(" (choose from %s)", strings.Join(known, ", "))
	}
	return invalid(field, "names an unknown %s, %.256q%s", what, name, hint)
}

// checkChoice accepts one of some values, or none.
func checkChoice[T ~string](field string, value T, choices ...T) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return unknownName(field, "value", string(value), lists.Strings(choices))
}
