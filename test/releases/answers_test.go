package releases_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type (
	jsonObject = map[string]json.RawMessage
	jsonArray  = []json.RawMessage
)

// A place in an answer is named by its fields, such as ".data.message". An array adds nothing to the name.
var (
	// unpromised are the places whose values may differ: wording, cursors, what is new in each
	// answer, and an explanation's path, which has the relations that the compiler makes for its own use.
	unpromised = []string{
		".meta.request_id", ".meta.timestamp", ".meta.next_cursor", ".error.message", ".error.details.message",
		".data.message", ".data.path", ".message", ".path", ".warnings",
	}
	// growing are the arrays that list what Ambit itself can do, to which a later release may add.
	growing = []string{".data.operations", ".data.platform_roles.powers"}
)

// settle blanks what an answer does not promise, and keeps its type: a string becomes "", a number
// 0 and a boolean false, and an array keeps its first item. If blank is set, it does so throughout.
func settle(t *testing.T, place string, value json.RawMessage, blank bool) json.RawMessage {
	blank = blank || slices.Contains(unpromised, place)
	switch first := bytes.TrimSpace(value)[0]; {
	case first == '{':
		fields := decode[jsonObject](t, value)
		for name, field := range fields {
			fields[name] = settle(t, place+"."+name, field, blank)
		}
		return encode(t, fields)
	case first == '[':
		items := decode[jsonArray](t, value)
		if blank {
			items = items[:min(len(items), 1)]
		}
		for i, item := range items {
			items[i] = settle(t, place, item, blank)
		}
		return encode(t, items)
	case !json.Valid(value):
		return encode(t, string(value))
	case first == '"' && blank:
		return []byte(`""`)
	case first == '"':
		return encode(t, decode[string](t, value)) // one spelling for each escaped character
	case !blank || first == 'n':
		return bytes.TrimSpace(value)
	case first == 't' || first == 'f':
		return []byte("false")
	}
	return []byte("0")
}

// losses lists what a settled answer had before, and now lacks or has changed. New fields are no loss.
func losses(t *testing.T, place string, before, now json.RawMessage) (lost []string) {
	switch {
	case before[0] == '{' && now[0] == '{':
		had, has := decode[jsonObject](t, before), decode[jsonObject](t, now)
		for _, name := range slices.Sorted(maps.Keys(had)) {
			if field, ok := has[name]; ok {
				lost = append(lost, losses(t, place+"."+name, had[name], field)...)
			} else {
				lost = append(lost, fmt.Sprintf("%s.%s is missing", place, name))
			}
		}
	case before[0] == '[' && now[0] == '[':
		had, has := decode[jsonArray](t, before), decode[jsonArray](t, now)
		if slices.Contains(growing, place) {
			has = slices.DeleteFunc(has, func(item json.RawMessage) bool {
				return !slices.ContainsFunc(had, func(old json.RawMessage) bool { return bytes.Equal(old, item) })
			})
		}
		if len(had) != len(has) {
			return []string{fmt.Sprintf("%s had %d items, and has %d: %.300s", place, len(had), len(has), now)}
		}
		for i := range had {
			lost = append(lost, losses(t, place, had[i], has[i])...)
		}
	case !bytes.Equal(before, now):
		lost = append(lost, fmt.Sprintf("%s was %.300s, and is %.300s", place, before, now))
	}
	return lost
}

// repeat asks recorded questions again, and fails for each answer that has lost something.
func (in *installation) repeat(t *testing.T, recorded []exchange) {
	t.Helper()
	require.NotEmpty(t, recorded)
	for _, before := range recorded {
		now := in.ask(t, before.question)
		if now.Status != before.Status {
			t.Errorf("%s: the status was %d, and is %d: %.300s", before.question, before.Status, now.Status, now.Answer)
		} else if lost := losses(t, "", before.Answer, now.Answer); lost != nil {
			t.Errorf("%s: %s", before.question, strings.Join(slices.Compact(lost), "; "))
		}
	}
}

func TestAnAnswerMayGainAndMayNotLose(t *testing.T) {
	const before = `{"data":{"allowed":true,"message":"Yes.","path":["a","b"],"operations":["invite"],"people":[{"id":"a&b"},{"id":"c"}],"owner":null},` +
		`"meta":{"request_id":"1","total":2}}`
	for _, c := range []struct{ name, old, new, lost string }{
		{"a new field", `{"id":"c"}`, `{"id":"c","name":"C"}`, ""},
		{"new wording", `"Yes."`, `"Allowed."`, ""},
		{"another request ID", `"1"`, `"2"`, ""},
		{"another path", `["a","b"]`, `["c"]`, ""},
		{"another escape", `a&b`, `a\u0026b`, ""},
		{"a new operation", `["invite"]`, `["export","invite"]`, ""},
		{"a changed value", `true`, `false`, ".data.allowed was true, and is false"},
		{"a changed type", `"total":2`, `"total":"2"`, `.meta.total was 2, and is "2"`},
		{"a null that is left out", `,"owner":null`, ``, ".data.owner is missing"},
		{"no message", `"message":"Yes.",`, ``, ".data.message is missing"},
		{"a message of another type", `"Yes."`, `7`, `.data.message was "", and is 0`},
		{"an empty path", `["a","b"]`, `[]`, ".data.path had 1 items, and has 0"},
		{"a lost operation", `["invite"]`, `["export"]`, ".data.operations had 1 items, and has 0"},
		{"a lost item", `,{"id":"c"}`, ``, ".data.people had 2 items, and has 1"},
		{"one item more", `{"id":"c"}`, `{"id":"c"},{"id":"d"}`, ".data.people had 2 items, and has 3"},
		{"a changed item", `{"id":"c"}`, `{"id":"d"}`, `.data.people.id was "c", and is "d"`},
	} {
		t.Run(c.name, func(t *testing.T) {
			lost := losses(t, "", settle(t, "", []byte(before), false), settle(t, "", []byte(edited(t, before, c.old, c.new)), false))
			assertReports(t, lost, c.lost)
		})
	}
}

// edited replaces the first old in a text, which must have one.
func edited(t *testing.T, text, old, replacement string) string {
	t.Helper()
	require.True(t, strings.Contains(text, old), "there is no %q to replace", old)
	return strings.Replace(text, old, replacement, 1)
}

// assertReports expects a checker's findings to mention something, or if that is "" to be none.
func assertReports(t *testing.T, findings []string, mention string) {
	t.Helper()
	if mention == "" {
		assert.Empty(t, findings)
	} else {
		assert.Contains(t, strings.Join(findings, "\n"), mention)
	}
}
