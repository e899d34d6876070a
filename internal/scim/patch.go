package scim

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
)

// maxOperations bounds the work of one PATCH. A run of operations that all add members, or all remove some, counts as one.
const maxOperations = 1000

type verb string

const (
	opAdd     verb = "add"
	opReplace verb = "replace"
	opRemove  verb = "remove"
)

// target is what an operation's path names: an attribute, perhaps only those of its entries that match a filter, and perhaps one part of them.
type target struct {
	attribute, part *Attribute
	filter          *Filter
}

type operation struct {
	verb verb
	target
	// entries are the operation's value. With a part they are one entry, which has only that part.
	entries []Entry
	// listed is true of a removal that names what it removes in its value.
	listed bool
}

// Patch is the operations of a PATCH.
type Patch struct {
	kind       *Kind
	operations []operation
	paths      pathParser
}

// DecodePatch reads the body of a PATCH.
func (k *Kind) DecodePatch(body []byte) (*Patch, error) {
	given, err := decodeBody[struct {
		Operations []struct {
			Op, Path string
			Value    json.RawMessage
		}
	}](body)
	if err != nil {
		return nil, err
	}
	if len(given.Operations) == 0 {
		return nil, badRequest(InvalidSyntax, "The body must have a list of Operations, with at least one.")
	}
	p := &Patch{kind: k}
	for _, o := range given.Operations {
		switch v := verb(strings.ToLower(o.Op)); {
		case v != opAdd && v != opReplace && v != opRemove:
			err = badRequest(InvalidSyntax, "op must be add, replace or remove, not %.50q.", o.Op)
		case v == opRemove && o.Path == "":
			err = badRequest(NoTarget, "A remove needs a path.")
		case v != opRemove && o.Value == nil:
			err = badRequest(InvalidValue, "The operation %s needs a value.", v)
		default:
			err = p.add(v, strings.TrimSpace(o.Path), o.Value, true)
		}
		if err != nil {
			return nil, err
		}
	}
	return p, nil
}

// addAll takes an object of attributes, whose names may be whole paths. Their prefix is empty, or a schema's ID and a colon.
func (p *Patch) addAll(v verb, prefix string, attributes object) error {
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		if name == "" || prefix != "" && p.kind.schema(prefix+name) != nil {
			continue
		}
		if err := p.add(v, prefix+name, attributes[name], false); err != nil {
			return err
		}
	}
	return nil
}

// add takes one operation. Unless it is strict, it skips an attribute that is unknown or read-only, as a whole resource may hold.
func (p *Patch) add(v verb, path string, value json.RawMessage, strict bool) error {
	if s := p.kind.schema(path); s != nil || path == "" {
		return p.addSchema(v, s, value)
	}
	t, err := p.paths.parse(p.kind, path)
	switch {
	case err == nil && t.attribute.readOnly:
		err = badRequest(Mutability, "%s is read-only.", t.attribute.name)
	case err == nil:
		return p.addOperation(operation{verb: v, target: t}, value)
	case strings.EqualFold(path, "password") || p.kind.isForeign(path):
		// To refuse these would also refuse a deactivation that comes with them.
		return nil
	}
	if !strict {
		return nil
	}
	return err
}

// isForeign reports whether a path lies in a schema that the kind lacks.
func (k *Kind) isForeign(path string) bool {
	path = strings.ToLower(path)
	return strings.HasPrefix(path, "urn:") && !slices.ContainsFunc(k.schemas, func(s *schema) bool { return strings.HasPrefix(path, strings.ToLower(s.id)) })
}

// addSchema takes an operation on one whole schema, or with nil on the resource.
func (p *Patch) addSchema(v verb, s *schema, value json.RawMessage) error {
	var attributes object
	if s != nil && (v == opRemove || isAbsent(value)) {
		for _, a := range s.attributes {
			if err := p.addOperation(operation{verb: opRemove, target: target{attribute: a}}, nil); err != nil {
				return err
			}
		}
		return nil
	}
	if json.Unmarshal(value, &attributes) != nil || attributes == nil {
		return badRequest(InvalidValue, "Where the path names no attribute, the value must be an object of attributes.")
	}
	if s != nil {
		return p.addAll(v, s.id+":", attributes)
	}
	return p.addAll(v, "", attributes)
}

func (p *Patch) addOperation(o operation, value json.RawMessage) (err error) {
	if o.verb != opRemove {
		o.entries, err = cmp.Or(o.part, o.attribute).decode(value)
	} else if o.attribute.multi && o.part == nil && o.filter == nil && !isAbsent(value) {
		o.entries, err = o.attribute.decode(value)
		o.listed = true
	} else if f := o.filter; o.part == nil && f != nil && f.operator == equal && f.part == o.attribute.leaf() {
		o.entries, o.listed, o.filter = []Entry{{f.part: f.value}}, true, nil
	}
	switch last := len(p.operations) - 1; {
	case err != nil:
		return err
	case len(o.entries) > 1 && o.filter != nil:
		return badRequest(InvalidValue, "A path with a filter takes one value, not a list.")
	case last >= 0 && o.namesMembers() && p.operations[last].namesMembers() && p.operations[last].verb == o.verb:
		p.operations[last].entries = append(p.operations[last].entries, o.entries...)
	case last+1 == maxOperations:
		return badRequest(InvalidValue, "A PATCH may have %d operations.", maxOperations)
	default:
		p.operations = append(p.operations, o)
	}
	return nil
}

// namesMembers reports whether the operation adds or removes just the members that it lists.
func (o operation) namesMembers() bool {
	return o.attribute == Members && o.part == nil && o.filter == nil && (o.verb == opAdd || o.listed)
}

// Touches reports whether any operation is on an attribute.
func (p *Patch) Touches(a *Attribute) bool {
	return slices.ContainsFunc(p.operations, func(o operation) bool { return o.attribute == a })
}

// MembersNamed returns the only members of a group that the patch can affect, unless all is true. A group can then be patched
// without reading the others.
func (p *Patch) MembersNamed() (ids []string, all bool) {
	value := Members.leaf()
	for _, o := range p.operations {
		if o.attribute != Members {
			continue
		}
		if !o.namesMembers() {
			return nil, true
		}
		for _, e := range o.entries {
			ids = append(ids, e[value])
		}
	}
	return ids, false
}

// ApplyTo changes a resource. After an error, the resource is of no use.
func (p *Patch) ApplyTo(r *Resource) error {
	untitled := InvalidValue
	if r.Text(r.Kind.Title) != "" {
		untitled = Mutability // RFC 7644 gives this to the removal of a required attribute.
	}
	for _, o := range p.operations {
		o.entries = slices.Clone(o.entries)
		for i, e := range o.entries { // A patch may be applied again.
			o.entries[i] = maps.Clone(e)
		}
		entries, err := o.applyTo(r.values[o.attribute])
		if err != nil {
			return err
		}
		r.Set(o.attribute, entries...)
	}
	if strings.TrimSpace(r.Text(r.Kind.Title)) == "" {
		return badRequest(untitled, "%s is required.", r.Kind.Title.name)
	}
	return nil
}

func (o operation) applyTo(held []Entry) ([]Entry, error) {
	a := o.attribute
	switch {
	case o.listed:
		leaf := a.leaf()
		gone := map[string]bool{}
		for _, e := range o.entries {
			gone[a.identity(e, leaf)] = true
		}
		return slices.DeleteFunc(held, func(e Entry) bool { return gone[a.identity(e, leaf)] }), nil
	case o.filter != nil || o.part != nil:
		return o.applyWithin(held)
	case o.verb == opRemove || len(o.entries) == 0 && (o.verb == opReplace || !a.multi):
		return nil, nil
	case a.multi && o.verb == opReplace:
		return a.merge(nil, o.entries), nil
	case a.multi:
		return a.merge(held, o.entries), nil
	case len(held) == 0:
		return o.entries, nil
	}
	maps.Copy(held[0], o.entries[0]) // The parts that are not given stay.
	return held, nil
}

// identity is the same for two entries that agree in some parts, or in all if the first of those is nil.
func (a *Attribute) identity(e Entry, parts ...*Attribute) (key string) {
	if parts[0] == nil {
		parts = a.parts
	}
	for _, part := range parts {
		key += part.Key(e[part]) + "\x00"
	}
	return key
}

// merge adds entries to a list. One that is there already is updated.
func (a *Attribute) merge(held, added []Entry) []Entry {
	parts := []*Attribute{a.leaf(), a.Part("type")}
	if a == Members {
		parts = parts[:1]
	}
	known := make(map[string]Entry, len(held))
	for _, e := range held {
		known[a.identity(e, parts...)] = e
	}
	var preferred Entry
	for _, e := range added {
		key := a.identity(e, parts...)
		if known[key] == nil {
			known[key], held = e, append(held, e)
		}
		if maps.Copy(known[key], e); e[a.Part("primary")] == "true" {
			preferred = known[key]
		}
	}
	a.prefer(held, preferred)
	return held
}

// prefer makes one entry of a list, unless it is nil, the only primary one.
func (a *Attribute) prefer(entries []Entry, preferred Entry) {
	if preferred == nil {
		return
	}
	primary := a.Part("primary")
	for _, e := range entries {
		if e[primary] == "true" {
			e[primary] = "false"
		}
	}
	preferred[primary] = "true"
}

// applyWithin is for an operation on some of an attribute's entries, or on one part of them.
func (o operation) applyWithin(held []Entry) ([]Entry, error) {
	chosen := slices.DeleteFunc(slices.Clone(held), func(e Entry) bool { return o.filter != nil && !o.filter.matchesEntry(e) })
	removes := o.verb == opRemove || len(o.entries) == 0
	if len(chosen) == 0 && !removes {
		// Entra ID expects a path such as emails[type eq "work"].value to make the entry that it names, even in a replace.
		made := Entry{}
		if o.filter != nil && (!o.filter.describe(made) || o.verb == opReplace && o.part == nil) {
			return nil, badRequest(NoTarget, "No value of %s matches the path's filter.", o.attribute.name)
		}
		held, chosen = append(held, made), []Entry{made}
	}
	for _, e := range chosen {
		switch {
		case removes && o.part != nil:
			delete(e, o.part)
		case removes:
			clear(e)
		default:
			maps.Copy(e, o.entries[0])
		}
	}
	if primary := o.attribute.Part("primary"); !removes && chosen[0][primary] == "true" {
		o.attribute.prefer(held, chosen[0])
	}
	return held, nil
}
