package embedded

import (
	"context"

	"github.com/authzed/spicedb/pkg/datastore"
	engine "github.com/authzed/spicedb/pkg/embedded"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/embedded/sqliteds"
)

const (
	userType = "user"
	// maxPrunedSchemas bounds their cache. One takes a few kilobytes.
	maxPrunedSchemas = 4096
)

// checker has SpiceDB evaluate checks without gRPC, each on the part of the schema that can matter to it.
type checker struct {
	store  *sqliteds.Cached
	engine *engine.Permissions
	pruned *otter.Cache[question, prunedSchema]
}

// question is all that a pruned schema depends on.
type question struct {
	schemaVersion          datastore.Revision
	objectType, permission string
	footprint              sqliteds.Footprint
}

func newChecker(store *sqliteds.Cached) (*checker, error) {
	// With the tuples in memory, evaluating branches side by side costs more than it saves.
	permissions, err := engine.NewPermissions(engine.Config{Datastore: snapshotStore{store}, DispatchConcurrencyLimit: 1, MaxDepth: maxDepth})
	if err != nil {
		return nil, err
	}
	return &checker{store, permissions, otter.Must(&otter.Options[question, prunedSchema]{MaximumSize: maxPrunedSchemas})}, nil
}

func (c *checker) check(ctx context.Context, objectType, objectID, permission, userID string) (bool, error) {
	revision, schemaVersion, err := c.store.Versions()
	if err != nil {
		return false, err
	}
	footprint, err := c.store.Footprint(ctx, revision, tuple.ONR(userType, userID, tuple.Ellipsis))
	if err != nil {
		return false, err
	}
	q := question{schemaVersion, objectType, permission, footprint}
	schema, ok := c.pruned.GetIfPresent(q)
	if !ok {
		definitions, err := c.store.SnapshotReader(revision).LegacyListAllNamespaces(ctx)
		if err != nil {
			return false, err
		}
		if schema = prune(definitions, objectType, permission, footprint.Has); schema != nil {
			c.pruned.Set(q, schema)
		}
	}

	result, err := c.engine.Check(context.WithValue(ctx, snapshotKey{}, &snapshot{revision, schema}), engine.CheckRequest{
		ResourceType: objectType,
		ResourceID:   objectID,
		Permission:   permission,
		SubjectType:  userType,
		SubjectID:    userID,
	})
	return result.HasPermission, err
}

// snapshot is the revision of one check and the schema pruned for it. SpiceDB's engine takes neither as an argument, so
// they reach snapshotStore in the context.
type snapshot struct {
	revision datastore.Revision
	schema   prunedSchema // nil: the whole schema
}

type snapshotKey struct{}

func snapshotOf(ctx context.Context) *snapshot { return ctx.Value(snapshotKey{}).(*snapshot) }

type snapshotStore struct{ datastore.Datastore }

func (snapshotStore) HeadRevision(ctx context.Context) (datastore.RevisionWithSchemaHash, error) {
	return datastore.RevisionWithSchemaHash{Revision: snapshotOf(ctx).revision}, nil
}

func (s snapshotStore) SnapshotReader(revision datastore.Revision) datastore.Reader {
	return snapshotReader{s.Datastore.SnapshotReader(revision)}
}

type snapshotReader struct{ datastore.Reader }

func (r snapshotReader) LegacyReadNamespaceByName(ctx context.Context, name string) (*core.NamespaceDefinition, datastore.Revision, error) {
	at := snapshotOf(ctx)
	if definition, ok := at.schema[name]; ok {
		return definition, at.revision, nil
	}
	return r.Reader.LegacyReadNamespaceByName(ctx, name)
}
