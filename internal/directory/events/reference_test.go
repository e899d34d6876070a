package events

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/records"
)

var update = flag.Bool("update", false, "rewrite the generated part of docs/event-types.md")

const (
	referencePage   = "../../../docs/event-types.md"
	referenceMarker = "<!-- The rest of this page is generated from the code by `make generate`. -->\n"
)

func TestTheReferenceIsCurrent(t *testing.T) {
	page, err := os.ReadFile(referencePage)
	require.NoError(t, err)
	prose, generated, found := strings.Cut(string(page), referenceMarker)
	require.True(t, found)
	if *update {
		require.NoError(t, os.WriteFile(referencePage, []byte(prose+referenceMarker+reference(t)), 0o644))
		return
	}
	require.Equal(t, reference(t), generated, "run `make generate`")
}

func reference(t *testing.T) string {
	var text strings.Builder
	var states []*State
	link := func(s *State) string {
		if s == nil {
			return ""
		}
		if !slices.Contains(states, s) {
			states = append(states, s)
		}
		return fmt.Sprintf("[%s](#%s)", s.Name, strings.ToLower(s.Name))
	}
	text.WriteString("\n## Types\n\n| `event_type` | What happened | `target` | `before` | `after` |\n|---|---|---|---|---|\n")
	for _, d := range Catalog() {
		fmt.Fprintf(&text, "| `%s` | %s | %s | %s | %s |\n", d.Type, d.Meaning, d.Target, link(d.Before), link(d.After))
	}
	text.WriteString("\n## States\n")
	for _, s := range states {
		fmt.Fprintf(&text, "\n### %s\n\n%s\n\n| Field | Type |\n|---|---|\n", s.Name, s.Meaning)
		for _, f := range s.Fields {
			fmt.Fprintf(&text, "| `%s` | %s |\n", f.Name, typeInWords(t, f))
		}
	}
	return text.String()
}

func typeInWords(t *testing.T, f Field) string {
	words := map[reflect.Type]string{
		reflect.TypeFor[time.Time](): "time", reflect.TypeFor[*time.Time](): "time", reflect.TypeFor[records.Ref](): "`{type, id}`",
		reflect.TypeFor[json.RawMessage](): "object", reflect.TypeFor[[]string](): "list of strings",
		reflect.TypeFor[bool](): "boolean", reflect.TypeFor[int](): "number",
	}[f.Type]
	if f.Type.Kind() == reflect.String {
		words = "string"
	}
	require.NotEmpty(t, words, "the reference has no word for %s", f.Type)
	if f.Optional {
		return words + ", left out if empty"
	} else if f.Type.Kind() == reflect.Pointer {
		return words + " or `null`"
	}
	return words
}
