package scim

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/lists"
)

// Entry is one value of an attribute. It holds the parts of a complex attribute, or a simple attribute under itself. Values of
// every type are text, and empty text is no value.
type Entry map[*Attribute]string

// Resource is a user or a group.
type Resource struct {
	Kind   *Kind
	values map[*Attribute][]Entry
}

// New returns a resource with no attributes.
func (k *Kind) New() *Resource { return &Resource{k, map[*Attribute][]Entry{}} }

// Clone returns a copy that shares nothing with the resource.
func (r *Resource) Clone() *Resource {
	other := r.Kind.New()
	for a, entries := range r.values {
		other.values[a] = lists.Map(entries, maps.Clone[Entry])
	}
	return other
}

// Entries returns the values of an attribute.
func (r *Resource) Entries(a *Attribute) []Entry { return r.values[a] }

// Values returns each value of a simple attribute, or the part "value" of each entry of a complex one.
func (r *Resource) Values(a *Attribute) []string {
	leaf := a.leaf()
	return lists.Map(r.values[a], func(e Entry) string { return e[leaf] })
}

// Text returns the first of Values, or "".
func (r *Resource) Text(a *Attribute) string {
	if len(r.values[a]) == 0 {
		return ""
	}
	return r.values[a][0][a.leaf()]
}

// Set replaces the values of an attribute. It drops what is empty, and an entry of a list that has lost its value.
func (r *Resource) Set(a *Attribute, entries ...Entry) {
	leaf := a.leaf()
	r.values[a] = slices.DeleteFunc(entries, func(e Entry) bool {
		maps.DeleteFunc(e, func(_ *Attribute, value string) bool { return value == "" })
		return len(e) == 0 || a.multi && leaf != nil && e[leaf] == ""
	})
}

// SetText sets a simple attribute.
func (r *Resource) SetText(a *Attribute, value string) { r.Set(a, Entry{a: value}) }

// Location is the URL of one of the kind's resources.
func (k *Kind) Location(base, id string) string { return base + k.Endpoint + "/" + url.PathEscape(id) }

// Identify sets the attributes id and meta.
func (r *Resource) Identify(base, id string, created, modified time.Time) {
	const layout = "2006-01-02T15:04:05.000Z"
	r.SetText(ID, id)
	r.Set(Meta, Entry{
		Meta.Part("resourceType"): r.Kind.Name, Meta.Part("location"): r.Kind.Location(base, id),
		Meta.Part("created"): created.UTC().Format(layout), Meta.Part("lastModified"): modified.UTC().Format(layout),
	})
}

// Decode reads the body of a POST or a PUT. It leaves out what a client may not set, and what the schemas lack, such as a password.
func (k *Kind) Decode(body []byte) (*Resource, error) {
	given, err := decodeBody[object](body)
	if err != nil {
		return nil, err
	}
	patch := &Patch{kind: k}
	if err := patch.addAll(opReplace, "", given); err != nil {
		return nil, err
	}
	r := k.New()
	return r, patch.ApplyTo(r)
}

var null = []byte("null")

func isAbsent(value json.RawMessage) bool { return len(value) == 0 || bytes.Equal(value, null) }

// decode reads the value of an attribute. Providers send one value where a list is due, and a list of one where it is not.
func (a *Attribute) decode(value json.RawMessage) ([]Entry, error) {
	items := []json.RawMessage{value}
	if isAbsent(value) {
		return nil, nil
	} else if value[0] == '[' {
		items = nil
		_ = json.Unmarshal(value, &items) // It is part of a body that has been read.
	}
	if len(items) > 1 && !a.multi {
		return nil, badRequest(InvalidValue, "%s takes one value, not a list.", a.name)
	}
	entries := make([]Entry, len(items))
	for i, item := range items {
		var err error
		if entries[i], err = a.decodeEntry(item); err != nil {
			return nil, err
		}
	}
	return entries, nil
}

func (a *Attribute) decodeEntry(item json.RawMessage) (_ Entry, err error) {
	var parts object
	if a.dataType != typeComplex || json.Unmarshal(item, &parts) != nil {
		// A bare value stands for the part "value", as Entra ID sends a manager.
		leaf := a.leaf()
		if leaf == nil {
			return nil, badRequest(InvalidValue, "%s must be an object.", a.name)
		}
		value, err := leaf.decodeText(item)
		return Entry{leaf: value}, err
	}
	e := Entry{}
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		if part := a.Part(name); part != nil {
			if e[part], err = part.decodeText(parts[name]); err != nil {
				return nil, err
			}
		}
	}
	return e, nil
}

// unwrap returns the value in a role that Entra ID has sent as JSON inside a string, and any other text as it is.
func (a *Attribute) unwrap(text string) string {
	var wrapped struct{ Value string }
	if a == Roles.leaf() && json.Unmarshal([]byte(text), &wrapped) == nil && wrapped.Value != "" {
		return wrapped.Value
	}
	return text
}

// decodeText takes a boolean that is sent as a string, and a string that is sent as a number.
func (a *Attribute) decodeText(value json.RawMessage) (text string, _ error) {
	if isAbsent(value) {
		return "", nil
	}
	var number json.Number
	isString := json.Unmarshal(value, &text) == nil
	if !isString {
		text = string(value)
	}
	switch {
	case a.dataType == typeBoolean && (strings.EqualFold(text, "true") || strings.EqualFold(text, "false")):
		return strings.ToLower(text), nil
	case a.dataType == typeBoolean:
		return "", badRequest(InvalidValue, "%s must be true or false, not %.50s.", a.name, value)
	case !isString && json.Unmarshal(value, &number) != nil:
		return "", badRequest(InvalidValue, "%s must be a string, not %.50s.", a.name, value)
	}
	return a.unwrap(text), nil
}

// Encode writes as much of a resource as a projection shows.
func (r *Resource) Encode(shown Projection) json.RawMessage {
	whole := r.encodeAll(common, shown)
	used := []string{r.Kind.schemas[0].id}
	maps.Copy(whole, r.encodeAll(r.Kind.schemas[0].attributes, shown))
	for _, s := range r.Kind.schemas[1:] {
		if extension := r.encodeAll(s.attributes, shown); len(extension) > 0 {
			whole[s.id], used = encode(extension), append(used, s.id)
		}
	}
	whole["schemas"] = encode(used)
	return encode(whole)
}

func (r *Resource) encodeAll(attributes []*Attribute, shown Projection) object {
	all := object{}
	for _, a := range attributes {
		var items []json.RawMessage
		for _, e := range r.values[a] {
			parts := object{}
			for part, value := range e {
				if shown.shows(a, part) {
					parts[part.name] = part.encodeText(value)
				}
			}
			if a.dataType != typeComplex {
				maps.Copy(all, parts)
			} else if len(parts) > 0 {
				items = append(items, encode(parts))
			}
		}
		if len(items) > 0 && a.multi {
			all[a.name] = encode(items)
		} else if len(items) > 0 {
			all[a.name] = items[0]
		}
	}
	return all
}

func (a *Attribute) encodeText(value string) json.RawMessage {
	if a.dataType == typeBoolean {
		return encode(value == strconv.FormatBool(true))
	}
	return encode(value)
}

// Stored is the resource in the form that Decode reads, without what the directory keeps elsewhere.
func (r *Resource) Stored() string {
	return string(r.Encode(Projection{excluded: []*Attribute{Meta, MemberOf, Members}, withoutID: true}))
}
