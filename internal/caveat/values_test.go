package caveat_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/ambit-authz/ambit/internal/caveat"
)

func read(t caveat.Type, text string) (any, error) {
	return (&caveat.Reader{Limit: caveat.ContextLimit}).Read("v", t, json.RawMessage(text))
}

func TestAValueIsGivenToSpiceDBAsItWasMeant(t *testing.T) {
	for _, c := range []struct {
		kind       caveat.Type
		text, want string
	}{
		{"int", "1e3", "1000"},
		{"int", "-0", "0"},
		{"int", "9007199254740993", `"9007199254740993"`},
		{"double", "7", "7"},
		{"ipaddress", `"::ffff:10.1.2.3"`, `"10.1.2.3"`},
		{"ipaddress", `"fe80::1%eth0"`, `"fe80::1"`},
		{"timestamp", `"2025-06-27T18:03-07:00"`, `"2025-06-27T18:03:00-07:00"`},
		{"string", `"\u00e9\"<"`, `"é\"<"`},
		{"map<list<uint>>", `{"b": [1], "a": []}`, `{"a":[],"b":[1]}`},
		{"any", `[null, {"a": true}]`, `[null,{"a":true}]`},
	} {
		value, err := read(c.kind, c.text)
		require.NoError(t, err, c)
		require.Equal(t, c.want, string(caveat.Encode(value)), c)
	}
}

func TestAFaultNamesThePartOfTheValue(t *testing.T) {
	for _, c := range []struct {
		kind       caveat.Type
		text, want string
	}{
		{"bool", `"true"`, "v must be true or false"},
		{"int", "9223372036854775808", "v must be a whole number"},
		{"uint", "-1", "v must be a whole number, not negative"},
		{"double", "1e999", "v must be a number"},
		{"bytes", `"not base64"`, "v must be a string in base64"},
		{"duration", `"1d"`, "v must be a duration"},
		{"timestamp", `"2030-01-31"`, "v must be a time"},
		{"ipaddress", `"10.0.0.0/8"`, "v must be an IP address"},
		{"list<int>", `[1, null]`, "v[1] must be a whole number"},
		{"map<list<int>>", `{"a": ["1"]}`, `v["a"][0] must be a whole number`},
		{"map<int>", `{"\u0000": 1}`, "U+0000"},
		{"list<int>", "[" + strings.Repeat("1,", 100) + "1]", "v has 101 items, and may have at most 100"},
		{"any", strings.Repeat("[", 9) + strings.Repeat("]", 9), "more than 8 lists or objects deep"},
		{"string", `"` + strings.Repeat("a", 1<<20) + `"`, "at most 3000 bytes"},
	} {
		_, err := read(c.kind, c.text)
		require.ErrorContains(t, err, c.want, c.kind)
	}
}

// The limits promise that a SpiceDB server with its default settings takes whatever Ambit does.
func TestNoValueIsLargerForSpiceDBThanItCounts(t *testing.T) {
	for _, item := range []string{"1", "1.5", "true", "null", `""`, "[]", "{}", `{"":0}`, `[[[[[[0]]]]]]`, `{"":{"":{"":{"":{"":0}}}}}`, `"` + strings.Repeat("é", 70) + `"`} {
		values, reader := caveat.Values{}, caveat.Reader{Limit: caveat.SettingsLimit}
		for name := 'Ā'; ; name++ {
			value, err := reader.Read(string(name), caveat.Any, json.RawMessage(item))
			if err != nil {
				require.ErrorContains(t, err, "at most 24000 bytes")
				break
			}
			values[string(name)] = value
		}
		encoded, err := structpb.NewStruct(values)
		require.NoError(t, err)
		require.LessOrEqual(t, proto.Size(encoded), caveat.SettingsLimit.Bytes, item)
	}
}

func TestTypedTextIsReadByItsTypeAndWrittenBack(t *testing.T) {
	for _, c := range []struct {
		kind        caveat.Type
		typed, want string
	}{
		{"string", " 007 ", `" 007 "`},
		{"int", " 7 ", "7"},
		{"bool", "true", "true"},
		{"duration", "90m\n", `"90m"`},
		{"list<string>", "10.0.0.0/8, ::/0\r\n7\n", `["10.0.0.0/8","::/0","7"]`},
		{"list<string>", `["a,b", ""]`, `["a,b",""]`},
		{"list<int>", "", "[]"},
		{"list<list<int>>", "[[1], []]", "[[1],[]]"},
		{"map<double>", `{"a": 0.5}`, `{"a":0.5}`},
	} {
		value := caveat.Canonical(c.kind.FromText(c.typed))
		require.Equal(t, c.want, string(value), c)
		require.JSONEq(t, c.want, string(c.kind.FromText(c.kind.Text(value))), c)
	}
}
