// Package relations owns everything that Ambit says to SpiceDB: the one function from facts to
// relationship tuples, fenced writes, checks, lookups and traces.
package relations

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// Platform names the stream of platform-wide facts. Every other stream is named by its tenant's ID.
const Platform = ""

// Object is an object as SpiceDB knows it: its ID is escaped and includes the tenant.
type Object struct{ Type, ID string }

// ObjectOf names an object of a tenant. For the tenant itself, id is ignored.
func ObjectOf(tenant, objectType, id string) Object {
	if objectType == schema.Tenant {
		return Object{objectType, zedname.Escape(tenant)}
	}
	return Object{objectType, zedname.Escape(tenant) + "/" + zedname.Escape(id)}
}

func (o Object) String() string { return o.Type + ":" + o.ID }

// LocalID is the ID that the tenant knows the object by: unescaped, without tenant or facet.
func (o Object) LocalID() string {
	id, _, _ := strings.Cut(o.ID[strings.IndexByte(o.ID, '/')+1:], "|")
	if plain, ok := zedname.Unescape(id); ok {
		return plain
	}
	return id
}

// Facet selects some of a person's rights. Platform staff have each of their tuples twice, once
// under a facet, so that SpiceDB can also say what they may do as a member alone, say. Other
// people have only the Whole facet.
type Facet string

// The facets of platform staff.
const (
	Whole      Facet = ""
	AsMember   Facet = "|member"
	AsPlatform Facet = "|platform"
	AsSupport  Facet = "|support"
)

// UserOf names a person, or one facet of them.
func UserOf(id string, facet Facet) Object {
	return Object{zedname.User, zedname.Escape(id) + string(facet)}
}

var everyone = Object{zedname.User, "*"}

// Tuple is one relationship.
type Tuple struct {
	Object   Object
	Relation string
	Subject  Object
	// SubjectRelation, if set, makes the subject a set: all who are in that relation of the Subject object.
	SubjectRelation string
	// Caveat, if set, must hold for the relationship to count.
	Caveat Caveat
}

// String writes the tuple as zed does.
func (t Tuple) String() string {
	text := t.Object.String() + "#" + t.Relation + "@" + t.Subject.String() + t.setSuffix()
	if t.Caveat != "" {
		return text + "[" + string(t.Caveat) + "]"
	}
	return text
}

func (t Tuple) setSuffix() string {
	if t.SubjectRelation == "" {
		return ""
	}
	return "#" + t.SubjectRelation
}

// IsForGroup reports whether the subject is the members of a group.
func (t Tuple) IsForGroup() bool {
	return t.Subject.Type == zedname.Group && t.SubjectRelation == zedname.Member
}

func related(object Object, relation string, subject Object) Tuple {
	return Tuple{Object: object, Relation: relation, Subject: subject}
}

func relatedToMembers(object Object, relation string, group Object) Tuple {
	return Tuple{Object: object, Relation: relation, Subject: group, SubjectRelation: zedname.Member}
}

// Stream says whose tuple this is. It reports false for an ID that Ambit never writes.
func (t Tuple) Stream() (string, bool) {
	tenant, _, inTenant := strings.Cut(t.Object.ID, "/")
	switch t.Object.Type {
	case zedname.Platform:
		return Platform, true
	case zedname.Sequence, zedname.Dormant, schema.Tenant:
		if t.Object == sequenceOf(Platform) {
			return Platform, true
		}
		return zedname.Unescape(t.Object.ID)
	}
	id, ok := zedname.Unescape(tenant)
	return id, ok && inTenant && id != ""
}

// Expiry is when a tuple ends, in microseconds since 1970. Zero means never.
type Expiry int64

// Set is a set of tuples, each with its expiry.
type Set map[Tuple]Expiry

// add keeps the later expiry of a tuple that two facts give.
func (s Set) add(t Tuple, expires Expiry) {
	if old, ok := s[t]; !ok || old != 0 && (expires == 0 || expires > old) {
		s[t] = expires
	}
}

// Update writes or deletes one tuple.
type Update struct {
	Tuple
	Expires Expiry
	Delete  bool
}

// MarshalText writes the form kept in the outbox: "-TUPLE", "+TUPLE" or "+TUPLE EXPIRY".
func (u Update) MarshalText() ([]byte, error) {
	switch {
	case u.Delete:
		return []byte("-" + u.String()), nil
	case u.Expires == 0:
		return []byte("+" + u.String()), nil
	}
	return fmt.Appendf(nil, "+%s %d", u.String(), u.Expires), nil
}

// UnmarshalText reverses MarshalText.
func (u *Update) UnmarshalText(text []byte) error {
	line, caveat := string(text), ""
	if start, end := strings.IndexByte(line, '['), strings.LastIndexByte(line, ']'); 0 < start && start < end {
		line, caveat = line[:start]+line[end+1:], line[start+1:end]
	}
	line, expiry, expiring := strings.Cut(line, " ")
	parts := strings.FieldsFunc(line, func(r rune) bool { return r == ':' || r == '#' || r == '@' })
	if len(parts) == 5 {
		parts = append(parts, "")
	}
	if len(parts) != 6 || line[0] != '+' && line[0] != '-' {
		return fmt.Errorf("%q is not a tuple update", text)
	}
	*u = Update{
		Tuple:  Tuple{Object{parts[0][1:], parts[1]}, parts[2], Object{parts[3], parts[4]}, parts[5], Caveat(caveat)},
		Delete: line[0] == '-',
	}
	if !expiring {
		return nil
	}
	micros, err := strconv.ParseInt(expiry, 10, 64)
	u.Expires = Expiry(micros)
	return err
}

func (o Object) proto() *v1.ObjectReference {
	return &v1.ObjectReference{ObjectType: o.Type, ObjectId: o.ID}
}

func (o Object) subject() *v1.SubjectReference { return &v1.SubjectReference{Object: o.proto()} }

func objectFrom(o *v1.ObjectReference) Object { return Object{o.GetObjectType(), o.GetObjectId()} }

// updateFrom returns the update that would write a relationship.
func updateFrom(r *v1.Relationship) Update {
	u := Update{Tuple: Tuple{
		objectFrom(r.GetResource()), r.GetRelation(), objectFrom(r.GetSubject().GetObject()), r.GetSubject().GetOptionalRelation(), caveatFrom(r.GetOptionalCaveat()),
	}}
	if r.GetOptionalExpiresAt() != nil {
		u.Expires = Expiry(r.GetOptionalExpiresAt().AsTime().UnixMicro())
	}
	return u
}

func (u Update) proto() *v1.RelationshipUpdate {
	r := &v1.Relationship{Resource: u.Object.proto(), Relation: u.Relation, Subject: &v1.SubjectReference{Object: u.Subject.proto(), OptionalRelation: u.SubjectRelation}}
	if u.Expires != 0 {
		r.OptionalExpiresAt = timestamppb.New(time.UnixMicro(int64(u.Expires)))
	}
	operation := v1.RelationshipUpdate_OPERATION_TOUCH
	if u.Delete {
		operation = v1.RelationshipUpdate_OPERATION_DELETE
	} else {
		r.OptionalCaveat = u.Caveat.proto()
	}
	return &v1.RelationshipUpdate{Operation: operation, Relationship: r}
}
