package scim

import (
	"slices"
	"strings"
	"time"
)

type operator string

// The operators of a Filter. Those that compare have their names in RFC 7644.
const (
	and     operator = "and"
	or      operator = "or"
	not     operator = "not"
	within  operator = "[]"
	present operator = "pr"
	equal   operator = "eq"
)

// Filter selects resources, or within an attribute its entries.
type Filter struct {
	operator operator
	operands []*Filter
	// A comparison is of one part of an attribute's entries with a value. A simple attribute is its own part.
	attribute, part *Attribute
	value           string
}

// Matches reports whether the filter selects a resource.
func (f *Filter) Matches(r *Resource) bool {
	return f.matches(func(a *Attribute) []Entry { return r.values[a] })
}

func (f *Filter) matchesEntry(e Entry) bool {
	return f.matches(func(*Attribute) []Entry { return []Entry{e} })
}

func (f *Filter) matches(entries func(*Attribute) []Entry) bool {
	switch f.operator {
	case and:
		return f.operands[0].matches(entries) && f.operands[1].matches(entries)
	case or:
		return f.operands[0].matches(entries) || f.operands[1].matches(entries)
	case not:
		return !f.operands[0].matches(entries)
	case within:
		return slices.ContainsFunc(entries(f.attribute), f.operands[0].matchesEntry)
	}
	return slices.ContainsFunc(entries(f.attribute), func(e Entry) bool {
		return f.part == nil || e[f.part] != "" && f.compare(e[f.part])
	})
}

func (f *Filter) compare(held string) bool {
	left, right := f.part.Key(held), f.part.Key(f.value)
	order := strings.Compare(left, right)
	if f.part.dataType == typeDateTime {
		// Both have been parsed before.
		heldTime, _ := time.Parse(time.RFC3339, held)
		wanted, _ := time.Parse(time.RFC3339, f.value)
		order = heldTime.Compare(wanted)
	}
	switch f.operator {
	case equal:
		return order == 0
	case "co":
		return strings.Contains(left, right)
	case "sw":
		return strings.HasPrefix(left, right)
	case "ew":
		return strings.HasSuffix(left, right)
	case "gt":
		return order > 0
	case "ge":
		return order >= 0
	case "lt":
		return order < 0
	case "le":
		return order <= 0
	}
	return f.operator == present
}

// describe gives an entry the values that would make it match, and reports false unless the filter spells them out.
func (f *Filter) describe(e Entry) bool {
	if f.operator == equal {
		e[f.part] = f.value
		return true
	}
	return f.operator == and && f.operands[0].describe(e) && f.operands[1].describe(e)
}

// Term says that an attribute has a value: a simple one itself, and a complex one in the part "value" of some entry.
type Term struct {
	Attribute *Attribute
	Value     string
}

// Terms returns some terms about the indexed attributes, one of which is true of every match. It reports false if there are no such.
func (f *Filter) Terms(indexed ...*Attribute) ([]Term, bool) {
	switch f.operator {
	case equal:
		return []Term{{f.attribute, f.value}}, f.part == f.attribute.leaf() && slices.Contains(indexed, f.attribute)
	case within:
		return f.operands[0].Terms(indexed...)
	case and:
		if terms, ok := f.operands[0].Terms(indexed...); ok {
			return terms, true
		}
		return f.operands[1].Terms(indexed...)
	case or:
		left, leftOK := f.operands[0].Terms(indexed...)
		right, rightOK := f.operands[1].Terms(indexed...)
		return append(left, right...), leftOK && rightOK
	}
	return nil, false
}

// MembersNamed returns the only members of a group on which a match depends, unless all is true.
func (f *Filter) MembersNamed() (ids []string, all bool) {
	if f.attribute == Members {
		terms, ok := f.Terms(Members)
		for _, t := range terms {
			ids = append(ids, t.Value)
		}
		return ids, !ok
	}
	for _, operand := range f.operands {
		some, others := operand.MembersNamed()
		ids, all = append(ids, some...), all || others
	}
	return ids, all
}
