package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// check is what one check reads. SpiceDB's engine takes neither a schema nor a revision as an argument, so this
// reaches the reader in the context.
type check struct {
	World
	now       relations.Expiry
	schema    definitions
	footprint footprint
	// ancestry is the user's. It is empty unless the schema has groups.
	ancestry
	// holders are the user's role_holders objects, and toHolders the relations in which the engine is shown only those.
	holders   []relations.Object
	toHolders map[string][]string
}

type checkKey struct{}

func checkOf(ctx context.Context) *check { return ctx.Value(checkKey{}).(*check) }

// ownerOf returns nil for an object of another tenant.
func (c *check) ownerOf(o relations.Object) *Relationships {
	switch {
	case c.Tenant.owns(o):
		return c.Tenant
	case c.Platform.owns(o):
		return c.Platform
	}
	return nil
}

// store is as much of a datastore as SpiceDB's engine uses for a check. It has one revision.
type store struct{ datastore.Datastore }

func (store) HeadRevision(context.Context) (datastore.RevisionWithSchemaHash, error) {
	return datastore.RevisionWithSchemaHash{Revision: datastore.NoRevision}, nil
}

func (store) RevisionFromString(string) (datastore.Revision, error) { return datastore.NoRevision, nil }

func (store) SnapshotReader(datastore.Revision) datastore.Reader { return onlyReader }

type reader struct{ datastore.Reader }

var onlyReader = &reader{}

func (*reader) LegacyReadNamespaceByName(ctx context.Context, name string) (*core.NamespaceDefinition, datastore.Revision, error) {
	if definition, ok := checkOf(ctx).schema[name]; ok {
		return definition, datastore.NoRevision, nil
	}
	return nil, datastore.NoRevision, datastore.NewNamespaceNotFoundErr(name)
}

// errUnsupported comes only of a schema or a relationship that was written by hand.
var errUnsupported = errors.New("the check needs relationships that are not in memory")

// QueryRelationships answers a check's three queries of a relation: for one user, for subject sets, and for all that
// an arrow follows.
func (*reader) QueryRelationships(ctx context.Context, filter datastore.RelationshipsFilter, _ ...options.QueryOptionsOption) (datastore.RelationshipIterator, error) {
	c, relation := checkOf(ctx), filter.OptionalResourceRelation
	var found []tuple.Relationship
	for _, id := range filter.OptionalResourceIds {
		object := relations.Object{Type: filter.OptionalResourceType, ID: id}
		owner := c.ownerOf(object)
		addSet := func(subject relations.Object, subjectRelation string) {
			found = append(found, tuple.Relationship{RelationshipReference: tuple.RelationshipReference{
				Resource: tuple.ONR(object.Type, object.ID, relation), Subject: tuple.ONR(subject.Type, subject.ID, subjectRelation),
			}})
		}
		add := func(subject relations.Object) { addSet(subject, tuple.Ellipsis) }
		switch {
		case owner == nil, c.awaitsCaveat(object, relation), len(filter.OptionalSubjectsSelectors) == 0 && !takesLinksOnly(c.schema.find(object.Type, relation)):
			return nil, errUnsupported
		case len(filter.OptionalSubjectsSelectors) == 0 && slices.Contains(c.toHolders[object.Type], relation):
			c.holdersIn(object, relation, add)
		case len(filter.OptionalSubjectsSelectors) == 0:
			owner.links(object, relation, c.now, add)
		}
		for _, selector := range filter.OptionalSubjectsSelectors {
			if selector.RelationFilter.OnlyNonEllipsisRelations {
				if c.groups == nil && takesGroups(c.schema.find(object.Type, relation)) {
					return nil, errUnsupported
				}
				c.groupsIn(object, relation, func(group relations.Object) { addSet(group, zedname.Member) })
			}
			for _, user := range selector.OptionalSubjectIds {
				if owner.holds(user, object, relation, c.now) {
					add(relations.Object{Type: zedname.User, ID: user})
				}
			}
		}
	}
	return func(yield func(tuple.Relationship, error) bool) {
		for _, one := range found {
			if !yield(one, nil) {
				return
			}
		}
	}, nil
}

func takesLinksOnly(relation *core.Relation) bool {
	for _, allowed := range relation.GetTypeInformation().GetAllowedDirectRelations() {
		if allowed.GetNamespace() == zedname.User || isGroupMembers(allowed) {
			return false
		}
	}
	return true
}
