// Package caveat owns the language of conditions, which is that of SpiceDB's caveats: its types, the values that
// have them, and the checking and running of its expressions, which are in CEL.
package caveat

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Type is a type as a caveat declares it, such as "int" or "list<string>".
type Type string

// The types that hold no others.
const (
	Any       Type = "any"
	Bool      Type = "bool"
	Bytes     Type = "bytes"
	Double    Type = "double"
	Duration  Type = "duration"
	Int       Type = "int"
	IPAddress Type = "ipaddress"
	String    Type = "string"
	Timestamp Type = "timestamp"
	Uint      Type = "uint"
)

// Scalars lists the types that hold no others.
var Scalars = []Type{Any, Bool, Bytes, Double, Duration, Int, IPAddress, String, Timestamp, Uint}

// The two containers. A map's keys are strings.
const (
	List = "list"
	Map  = "map"
)

// maxDepth bounds how deeply lists and maps lie in one another.
const maxDepth = 8

// Split returns List or Map and the type of the items, or two empty strings for any other type.
func (t Type) Split() (container string, item Type) {
	container, rest, _ := strings.Cut(string(t), "<")
	if inner, closed := strings.CutSuffix(rest, ">"); closed && (container == List || container == Map) {
		return container, Type(inner)
	}
	return "", ""
}

// Valid reports whether SpiceDB has the type.
func (t Type) Valid() bool {
	for range maxDepth {
		container, item := t.Split()
		if container == "" {
			return slices.Contains(Scalars, t)
		}
		t = item
	}
	return false
}

// isText is true of the types whose values are strings in JSON.
func (t Type) isText() bool {
	return t == String || t == Bytes || t == Duration || t == IPAddress || t == Timestamp
}

var descriptions = map[Type]string{
	Any: "a value", Bool: "true or false", Bytes: "a string in base64", Double: "a number", Duration: `a duration such as "1h30m"`,
	Int: "a whole number", IPAddress: `an IP address such as "10.1.2.3"`, String: "a string",
	Timestamp: `a time such as "2030-01-31T18:00:00Z"`, Uint: "a whole number, not negative",
}

// Describe says in words what a value of the type is.
func (t Type) Describe() string {
	switch container, _ := t.Split(); container {
	case List:
		return "a list (" + string(t) + ")"
	case Map:
		return "an object (" + string(t) + ")"
	}
	return descriptions[t]
}

// Limit bounds some values together.
type Limit struct {
	// Bytes bounds their size. Each value, and each item inside one, counts as its name, its text and Overhead.
	Bytes int
	// Items bounds each list and map.
	Items int
}

// Overhead is at least what SpiceDB's encoding adds to a value.
const Overhead = 16

// A SpiceDB server takes 4,096 bytes in a request's context and 25,000 in a relationship's, unless it is told otherwise.
var (
	// ContextLimit is for the values that one request gives.
	ContextLimit = Limit{Bytes: 3000, Items: 100}
	// DefaultsLimit is for the defaults of all of a model's request values, which go to SpiceDB beside those.
	DefaultsLimit = Limit{Bytes: 1000, Items: ContextLimit.Items}
	// SettingsLimit is for the settings of one condition in one tenant.
	SettingsLimit = Limit{Bytes: 24_000, Items: 500}
)

// Values have been checked against their types. They are in the form that SpiceDB takes, which is that of
// encoding/json, except that a whole number too large for a float64 is a string.
type Values map[string]any

// Reader checks values against their types, and all of them together against a limit.
type Reader struct {
	Limit
	size int
}

// Fault is what is wrong with a value.
type Fault struct {
	// Path leads from the value's name to the faulty part, as in networks[2]. It is empty if the values are too large together.
	Path string
	// Problem continues a sentence that starts with the path.
	Problem string
}

func (f *Fault) Error() string { return strings.TrimSpace(f.Path + " " + f.Problem) }

// FaultOf returns the Fault in an error of this package.
func FaultOf(err error) *Fault {
	if fault, ok := errors.AsType[*Fault](err); ok {
		return fault
	}
	return &Fault{Problem: err.Error()}
}

// IsNull is true of JSON that is absent or null.
func IsNull(text json.RawMessage) bool { return len(text) == 0 || string(text) == "null" }

// Read returns a value for Values. The error is a *Fault.
func (r *Reader) Read(name string, t Type, text json.RawMessage) (any, error) {
	// An escape is at most six times as long as its character, and nobody indents by more.
	if len(text) > 16*r.Bytes {
		return nil, r.tooLarge()
	}
	value, err := decode(text)
	if err != nil {
		return nil, &Fault{name, "must be " + t.Describe()}
	}
	return r.convert(name, len(name), t, value, 1)
}

// decode keeps the digits of numbers.
func decode(text json.RawMessage) (value any, err error) {
	if last := len(text) - 1; last > 0 && text[0] == '"' && bytes.IndexAny(text[1:], `"\`) == last-1 && text[last] == '"' {
		return string(text[1:last]), nil
	}
	if !json.Valid(text) {
		return nil, errors.New("not JSON")
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	err = decoder.Decode(&value)
	return value, err
}

// Canonical returns valid JSON without space, and with the keys of its objects in order.
func Canonical(text json.RawMessage) json.RawMessage {
	value, err := decode(text)
	if err != nil {
		return text
	}
	return Encode(value)
}

// Encode writes Values, or one of them, as canonical JSON.
func Encode(value any) json.RawMessage {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	if encoder.Encode(value) != nil {
		return nil // only for what no JSON holds, such as an infinity
	}
	return bytes.TrimSpace(out.Bytes())
}

func (r *Reader) tooLarge() error {
	return &Fault{Problem: fmt.Sprintf("may hold at most %d bytes, where each value counts as its name, its text and %d more", r.Bytes, Overhead)}
}

func (r *Reader) convert(path string, named int, t Type, value any, depth int) (any, error) {
	text, isText := value.(string)
	number, _ := value.(json.Number)
	if r.size += named + len(text) + len(number) + Overhead; r.size > r.Bytes {
		return nil, r.tooLarge()
	}
	if isText && strings.ContainsRune(text, 0) { // PostgreSQL could not store it.
		return nil, &Fault{path, "may not contain the character U+0000"}
	}
	container, item := t.Split()
	if t == Any {
		item = Any
	}
	switch value := value.(type) {
	case []any:
		if container == List || t == Any {
			return value, r.convertList(path, item, value, depth)
		}
	case map[string]any:
		if container == Map || t == Any {
			return value, r.convertMap(path, item, value, depth)
		}
	default:
		if converted, ok := t.scalar(value); ok {
			return converted, nil
		}
	}
	return nil, &Fault{path, "must be " + t.Describe()}
}

func (r *Reader) roomFor(path string, items, depth int) error {
	switch {
	case items > r.Items:
		return &Fault{path, fmt.Sprintf("has %d items, and may have at most %d", items, r.Items)}
	case depth > maxDepth:
		return &Fault{path, fmt.Sprintf("lies more than %d lists or objects deep", maxDepth)}
	}
	return nil
}

func (r *Reader) convertList(path string, item Type, list []any, depth int) error {
	err := r.roomFor(path, len(list), depth)
	for i := 0; i < len(list) && err == nil; i++ {
		list[i], err = r.convert(path+"["+strconv.Itoa(i)+"]", 0, item, list[i], depth+1)
	}
	return err
}

func (r *Reader) convertMap(path string, item Type, object map[string]any, depth int) error {
	err := r.roomFor(path, len(object), depth)
	for key, value := range object {
		if err != nil {
			break
		}
		if strings.ContainsRune(key, 0) {
			return &Fault{path, "may not contain the character U+0000"}
		}
		object[key], err = r.convert(fmt.Sprintf("%s[%.64q]", path, key), len(key), item, value, depth+1)
	}
	return err
}

// scalar is stricter than SpiceDB, which takes a string for a number, and rounds what is out of range.
func (t Type) scalar(value any) (converted any, ok bool) {
	switch value := value.(type) {
	case nil:
		return nil, t == Any
	case bool:
		return value, t == Bool || t == Any
	case json.Number:
		return t.number(value)
	case string:
		return t.text(value)
	}
	return nil, false
}

// exactInFloat is the largest whole number that a float64 tells from its neighbours.
const exactInFloat = 1<<53 - 1

func (t Type) number(text json.Number) (converted any, ok bool) {
	n, err := text.Float64()
	if n == 0 {
		n = 0 // not the negative one, which PostgreSQL would not give back
	}
	switch {
	case err != nil, t == Uint && n < 0:
	case t == Double || t == Any:
		return n, true
	case t != Int && t != Uint:
	case math.Abs(n) <= exactInFloat:
		return n, n == math.Trunc(n)
	default:
		_, err := text.Int64()
		return text.String(), err == nil
	}
	return nil, false
}

// withoutSeconds is how the examples in AuthZEN's specification write a time.
const withoutSeconds = "2006-01-02T15:04Z07:00"

func (t Type) text(text string) (converted any, ok bool) {
	var err error
	switch t {
	case Bytes:
		_, err = base64.StdEncoding.DecodeString(text)
	case Duration:
		_, err = time.ParseDuration(text)
	case IPAddress:
		// A server that listens on IPv6 reports an IPv4 client as ::ffff:10.1.2.3, which in_cidr would find in no IPv4 network.
		address, err := netip.ParseAddr(text)
		if address.Is4In6() || address.Zone() != "" {
			text = address.Unmap().WithZone("").String()
		}
		return text, err == nil
	case Timestamp:
		if at, err := time.Parse(withoutSeconds, text); err == nil {
			return at.Format(time.RFC3339), true
		}
		_, err = time.Parse(time.RFC3339, text)
	}
	return text, err == nil && (t.isText() || t == Any)
}

// CheckNetworks returns a *Fault unless a string is a network that in_cidr takes, or each string of a list is.
func CheckNetworks(path string, value json.RawMessage) error {
	var list []json.RawMessage
	var text string
	if json.Unmarshal(value, &list) == nil {
		for i, item := range list {
			if err := CheckNetworks(path+"["+strconv.Itoa(i)+"]", item); err != nil {
				return err
			}
		}
	} else if json.Unmarshal(value, &text) == nil {
		if _, err := netip.ParsePrefix(text); err != nil {
			return &Fault{path, fmt.Sprintf("must be %s, not %.64q", aNetwork, text)}
		}
	}
	return nil
}
