package console

import (
	"cmp"
	"html/template"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/ambit-authz/ambit/internal/directory/records"
)

var templateFuncs = template.FuncMap{
	"ago":      func(t time.Time) string { return ago(t, time.Now()) },
	"called":   records.Person.Called,
	"copyable": func(id, label, text string) copyable { return copyable{id, label, text} },
	"count":    count,
	"initials": initials,
	"instant":  func(t time.Time) string { return t.UTC().Format(time.RFC3339) },
	"day":      func(t time.Time) string { return t.UTC().Format("2 Jan 2006") },
	"moment":   moment,
	"event":    eventTitle,
	"number":   number,
	"words":    words,
}

// copyable is a value with a button that copies it. ID is that of its element.
type copyable struct{ ID, Label, Text string }

// acronyms are written in capitals wherever a model's names have them.
var acronyms = map[string]string{"ai": "AI", "api": "API", "id": "ID", "ids": "IDs", "mcp": "MCP", "mfa": "MFA", "oidc": "OpenID Connect", "saml": "SAML", "scim": "SCIM", "sso": "SSO"}

// words turns a name from the model into a label: "security_operator" into "Security operator".
func words(name string) string {
	parts := strings.Split(name, "_")
	for i, part := range parts {
		parts[i] = cmp.Or(acronyms[part], part)
	}
	label := strings.Join(parts, " ")
	first, size := utf8.DecodeRuneInString(label)
	if size == 0 {
		return ""
	}
	return string(unicode.ToUpper(first)) + label[size:]
}

// initials are the first letters of the first two words of a name.
func initials(name string) string {
	name, _, _ = strings.Cut(name, "@")
	var letters []rune
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		if first, _ := utf8.DecodeRuneInString(word); len(letters) < 2 {
			letters = append(letters, unicode.ToUpper(first))
		}
	}
	return string(letters)
}

// count writes a number with its noun: "1 person", "1,200 people".
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return number(n) + " " + many
}

func number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func moment(t time.Time) string { return t.UTC().Format("2 Jan 2006, 15:04 UTC") }

const day = 24 * time.Hour

func ago(t, now time.Time) string {
	switch since := now.Sub(t); {
	case since < time.Minute:
		return "Just now"
	case since < time.Hour:
		return count(int(since/time.Minute), "minute", "minutes") + " ago"
	case since < day:
		return count(int(since/time.Hour), "hour", "hours") + " ago"
	case since < 30*day:
		return count(int(since/day), "day", "days") + " ago"
	}
	return t.UTC().Format("2 Jan 2006")
}

var plainInShell = regexp.MustCompile(`^[\w.@-]+$`)

// shellWord quotes text, if need be, for a command that someone will paste into a shell.
func shellWord(text string) string {
	if plainInShell.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}

// shorten cuts text to so many characters, with an ellipsis.
func shorten(text string, limit int) string {
	if letters := []rune(text); len(letters) > limit {
		return strings.TrimSpace(string(letters[:limit-1])) + "…"
	}
	return text
}
