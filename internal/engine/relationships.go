package engine

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Relationships are all that a check can read of one stream, at one moment. They never change, and so need no lock.
//
// Each is stored under the key that checks search by. One whose subject is a user is a holding, and its key begins with
// the user. One whose subject is a group's members is a placement, whose key begins with the group, or a share, whose key
// begins with the object: see keyedByGroup. Any other is a link, and its key begins with the object.
type Relationships struct {
	// tenant is the escaped ID with which the ID of each of the stream's objects begins. It is left out of keys.
	tenant  string
	entries sortedMap
	// hasShares spares a tenant that gives its groups nothing any search for them.
	hasShares bool
	// settings has the holdings that have a caveat, by their relation.
	settings map[string]*settings
}

// The first byte of a key tells its kind. No ID or name has the byte that separates its fields.
const (
	holdingKind   = "h"
	linkKind      = "l"
	placementKind = "p"
	shareKind     = "s"
	separator     = "\x00"
)

// Empty returns a stream's relationships before any is added.
func Empty(stream string) *Relationships { return &Relationships{tenant: zedname.Escape(stream)} }

// Size is about how many bytes of memory they take.
func (r *Relationships) Size() int64 {
	// A caveat is held as text and, once it has run, as values, which take more room.
	const overhead, perCaveatByte = 256, 4
	size := r.entries.bytes + overhead
	for _, s := range r.settings {
		size += perCaveatByte*int64(len(s.caveat)) + overhead
	}
	return size
}

// ErrNotSealed refuses a relationship that leads out of its stream. Ambit writes none, but zed can.
var ErrNotSealed = errors.New("a relationship leads to an object of another tenant")

// errSubjectSet refuses another relationship that only zed writes.
var errSubjectSet = errors.New("a relationship has a subject set that is not the members of one of its tenant's groups")

// With returns the relationships after some updates, of which the last for any tuple counts.
func (r *Relationships) With(updates []relations.Update) (*Relationships, error) {
	edits := make([]edit, 0, len(updates))
	for _, u := range slices.Backward(updates) {
		if !r.owns(u.Object) {
			continue
		}
		e := edit{value: uint64(u.Expires), delete: u.Delete}
		switch {
		case u.IsForGroup() && r.owns(u.Subject) && keyedByGroup(u.Object.Type):
			e.key = placementKind + r.shortID(u.Subject) + separator + u.Object.Type + "#" + u.Relation + separator + r.shortID(u.Object)
		case u.IsForGroup() && r.owns(u.Subject):
			e.key = r.sharePrefix(u.Object) + r.shortID(u.Subject) + separator + u.Relation
		case u.SubjectRelation != "" && u.Delete:
			continue
		case u.SubjectRelation != "":
			return nil, fmt.Errorf("%w: %s", errSubjectSet, u.Tuple)
		case u.Subject.Type == zedname.User:
			if u.Subject.ID == wildcard && sharesWithEveryone(u.Object.Type) {
				edits = append(edits, edit{r.sharePrefix(u.Object) + wildcard + separator + u.Relation, e.value, e.delete})
			}
			e.key = r.holdingKey(u.Subject.ID, u.Object, u.Relation)
		case r.owns(u.Subject) || u.Subject.Type == zedname.Platform:
			e.key = r.linkKey(u.Object, u.Relation, u.Subject)
		case u.Delete:
			continue
		default:
			return nil, fmt.Errorf("%w: %s", ErrNotSealed, u.Tuple)
		}
		edits = append(edits, e)
	}
	slices.SortStableFunc(edits, func(a, b edit) int { return strings.Compare(a.key, b.key) })
	edits = slices.CompactFunc(edits, func(a, b edit) bool { return a.key == b.key })
	next := &Relationships{tenant: r.tenant, entries: r.entries.with(edits), settings: r.settingsAfter(updates)}
	next.entries.ascend(shareKind, func(key []byte, _ uint64) bool {
		_, next.hasShares = cutPrefix(key, shareKind)
		return false
	})
	return next, nil
}

func (r *Relationships) settingsAfter(updates []relations.Update) map[string]*settings {
	next, shared := r.settings, true
	for _, u := range updates {
		if !u.HoldsSettings() || !r.owns(u.Object) {
			continue
		}
		if shared {
			next, shared = map[string]*settings{}, false
			maps.Copy(next, r.settings)
		}
		if delete(next, u.Relation); !u.Delete && u.Caveat != "" {
			next[u.Relation] = &settings{caveat: u.Caveat}
		}
	}
	return next
}

func (r *Relationships) root() relations.Object {
	return relations.Object{Type: schema.Tenant, ID: r.tenant}
}

// sharesWithEveryone is true of the types on which the wildcard is the group everyone. It is a share there as well as a holding.
func sharesWithEveryone(objectType string) bool {
	return objectType != schema.Tenant && objectType != zedname.CustomRole && !keyedByGroup(objectType)
}

// owns is true of the stream's objects, except those that only keep Ambit's books.
func (r *Relationships) owns(o relations.Object) bool {
	switch o.Type {
	case zedname.Platform:
		return r.tenant == relations.Platform
	case zedname.Sequence, zedname.Dormant:
		return false
	case schema.Tenant:
		return o.ID == r.tenant
	}
	rest, ok := strings.CutPrefix(o.ID, r.tenant)
	return ok && r.tenant != relations.Platform && strings.HasPrefix(rest, "/")
}

func (r *Relationships) shortID(o relations.Object) string {
	if o.Type == zedname.Platform {
		return o.ID
	}
	return o.ID[len(r.tenant):]
}

func (r *Relationships) holdingKey(user string, o relations.Object, relation string) string {
	return holdingKind + user + separator + o.Type + "#" + relation + separator + r.shortID(o)
}

func (r *Relationships) linkPrefix(o relations.Object, relation string) string {
	return linkKind + o.Type + separator + r.shortID(o) + separator + relation + separator
}

func (r *Relationships) linkKey(o relations.Object, relation string, subject relations.Object) string {
	return r.linkPrefix(o, relation) + subject.Type + separator + r.shortID(subject)
}

func inForce(expires uint64, now relations.Expiry) bool {
	return expires == 0 || relations.Expiry(expires) > now
}

// holds reports whether a user, or the wildcard, is in a relation of an object that the stream owns.
func (r *Relationships) holds(user string, o relations.Object, relation string, now relations.Expiry) bool {
	return r.has(r.holdingKey(user, o, relation), now)
}

// linked is holds for a subject that is an object.
func (r *Relationships) linked(o relations.Object, relation string, subject relations.Object, now relations.Expiry) bool {
	return r.has(r.linkKey(o, relation, subject), now)
}

func (r *Relationships) has(wanted string, now relations.Expiry) (found bool) {
	r.entries.ascend(wanted, func(key []byte, expires uint64) bool {
		found = string(key) == wanted && inForce(expires, now)
		return false
	})
	return found
}

// links visits the objects in a relation of an object that the stream owns.
func (r *Relationships) links(o relations.Object, relation string, now relations.Expiry, visit func(relations.Object)) {
	r.each(r.linkPrefix(o, relation), now, func(subject []byte) {
		subjectType, id, _ := strings.Cut(string(subject), separator)
		if subjectType != zedname.Platform {
			id = r.tenant + id
		}
		visit(relations.Object{Type: subjectType, ID: id})
	})
}

// each visits the rest of each key that has a prefix and is in force. That is valid only during its visit.
func (r *Relationships) each(prefix string, now relations.Expiry, visit func(rest []byte)) {
	r.entries.ascend(prefix, func(key []byte, expires uint64) bool {
		rest, ok := cutPrefix(key, prefix)
		if ok && inForce(expires, now) {
			visit(rest)
		}
		return ok
	})
}

func cutPrefix(key []byte, prefix string) (rest []byte, ok bool) {
	if len(key) < len(prefix) || string(key[:len(prefix)]) != prefix {
		return nil, false
	}
	return key[len(prefix):], true
}

// relationsOf visits each relation that a user is in on any object. Its cost is bounded by the number of those
// relations, and not of the objects.
func (r *Relationships) relationsOf(user string, visit func(objectType, relation string)) {
	prefix := holdingKind + user + separator
	for from := prefix; from != ""; {
		start, last, repeats := from, "", 0
		from = ""
		r.entries.ascend(start, func(key []byte, _ uint64) bool {
			rest, ok := cutPrefix(key, prefix)
			if !ok {
				return false
			}
			if name := rest[:bytes.IndexByte(rest, separator[0])]; string(name) != last {
				last, repeats = string(name), 0
				objectType, relation, _ := strings.Cut(last, "#")
				visit(objectType, relation)
			} else if repeats++; repeats == blockEntries {
				from = prefix + last + separator + "\xff" // A new search is quicker than reading on.
			}
			return from == ""
		})
	}
}
