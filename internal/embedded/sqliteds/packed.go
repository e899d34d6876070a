package sqliteds

import (
	"encoding/binary"
	"slices"
	"strconv"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/tuple"
)

// entry is one scope in the cache.
type entry struct {
	at     revision // when it was read, or unpackable
	packed packed
}

// unpackable marks a scope that is read in narrower ones. That is right at any revision, so the mark never lapses.
const unpackable revision = -1

// entryOf packs the relationships of a scope, unless they are more than limit or one has a caveat.
func entryOf(rels []tuple.Relationship, limit int, at revision) entry {
	if len(rels) > limit || slices.ContainsFunc(rels, func(rel tuple.Relationship) bool { return rel.OptionalCaveat != nil }) {
		return entry{at: unpackable}
	}
	return entry{at, pack(rels)}
}

func (e entry) weight() uint32 { return uint32(len(e.packed) + entryOverhead) }

// packed is a run of length-prefixed fields. As one string it is a fraction of the size of the structs that it stands
// for, and has no pointers for Go's collector to follow.
type packed string

func appendFields(text []byte, fields ...string) []byte {
	for _, field := range fields {
		text = append(binary.AppendUvarint(text, uint64(len(field))), field...)
	}
	return text
}

// pack writes the relation, subject and expiry of each relationship. Caveats are not packed.
func pack(rels []tuple.Relationship) packed {
	text := make([]byte, 0, 256)
	for _, rel := range rels {
		var expires string
		if rel.OptionalExpiration != nil {
			expires = strconv.FormatInt(rel.OptionalExpiration.UnixMicro(), 36)
		}
		text = appendFields(text, rel.Resource.Relation, rel.Subject.ObjectType, rel.Subject.ObjectID, rel.Subject.Relation, expires)
	}
	return packed(text)
}

// next removes the first field and returns it.
func (p *packed) next() string {
	text := string(*p)
	size, start := uint64(text[0]), 1
	if size >= 0x80 {
		size, start = binary.Uvarint([]byte(text[:min(len(text), binary.MaxVarintLen64)]))
	}
	end := start + int(size)
	*p = packed(text[end:])
	return text[start:end]
}

// appendSelected appends the relationships of resource that the selectors match and that have not expired.
func (p packed) appendSelected(found []tuple.Relationship, resource tuple.ObjectAndRelation, selectors []datastore.SubjectsSelector) []tuple.Relationship {
	for p != "" {
		relation := p.next()
		subject := tuple.ObjectAndRelation{ObjectType: p.next(), ObjectID: p.next(), Relation: p.next()}
		expires := p.next()
		if relation != resource.Relation || !selects(selectors, subject) {
			continue
		}
		rel := tuple.Relationship{RelationshipReference: tuple.RelationshipReference{Resource: resource, Subject: subject}}
		if expires != "" {
			micros, _ := strconv.ParseInt(expires, 36, 64) // pack wrote it.
			if micros <= time.Now().UnixMicro() {
				continue
			}
			rel.OptionalExpiration = new(time.UnixMicro(micros).UTC())
		}
		found = append(found, rel)
	}
	return found
}
