package sqliteds

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/authzed/spicedb/pkg/datastore"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"google.golang.org/protobuf/proto"
)

// The kinds of row in the definitions table. SpiceDB stores a schema by definition or whole, depending on its mode.
const (
	kindNamespace = "namespace"
	kindCaveat    = "caveat"
	kindWhole     = "schema"
)

// schema is every definition at some revision, decoded. Readers share it, so it is never changed.
type schema struct {
	namespaces map[string]datastore.RevisionedNamespace
	caveats    map[string]datastore.RevisionedCaveat
	whole      *datastore.ReadOnlyStoredSchema // may be nil
}

// schemaSpan is a schema and a range of revisions in which it was in force.
type schemaSpan struct {
	schema      *schema
	first, last revision
}

func (s *schema) hash() string {
	if s.whole == nil {
		return ""
	}
	return s.whole.Get().GetV1().GetSchemaHash()
}

func loadSchema(ctx context.Context, db *statements, at revision) (*schema, error) {
	s := &schema{namespaces: map[string]datastore.RevisionedNamespace{}, caveats: map[string]datastore.RevisionedCaveat{}}
	var (
		kind, name string
		created    revision
		body       []byte
	)
	const query = `SELECT kind, name, created, body FROM definitions WHERE created <= ?1 AND deleted > ?1`
	err := db.each(ctx, query, []any{at}, []any{&kind, &name, &created, &body}, func() (bool, error) {
		var err error
		switch kind {
		case kindNamespace:
			def := &core.NamespaceDefinition{}
			err = def.UnmarshalVT(body)
			s.namespaces[name] = datastore.RevisionedNamespace{Definition: def, LastWrittenRevision: created}
		case kindCaveat:
			def := &core.CaveatDefinition{}
			err = def.UnmarshalVT(body)
			s.caveats[name] = datastore.RevisionedCaveat{Definition: def, LastWrittenRevision: created}
		case kindWhole:
			whole := &core.StoredSchema{}
			err = whole.UnmarshalVT(body)
			s.whole = datastore.NewReadOnlyStoredSchemaWithSize(whole, len(body))
		}
		if err != nil {
			return false, fmt.Errorf("decode %s %q: %w", kind, name, err)
		}
		return true, nil
	})
	return s, err
}

// schemaAt reads the file only for a revision from before the last two schemas.
func (d *Datastore) schemaAt(ctx context.Context, at revision) (*schema, error) {
	if h := d.head.Load(); at >= h.schemaSince {
		return h.schema, nil
	}
	if older := d.olderSchema.Load(); older != nil && older.first <= at && at <= older.last {
		return older.schema, nil
	}
	s, err := loadSchema(ctx, d.file.readers, at)
	if err != nil {
		return nil, err
	}
	if err := d.intact(at); err != nil {
		return nil, err
	}
	d.olderSchema.Store(&schemaSpan{schema: s, first: at, last: at})
	return s, nil
}

func (r reader) ReadStoredSchema(ctx context.Context) (*datastore.ReadOnlyStoredSchema, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, err
	}
	if s.whole == nil {
		return nil, datastore.ErrSchemaNotFound
	}
	return s.whole, nil
}

func (r reader) LegacyReadNamespaceByName(ctx context.Context, name string) (*core.NamespaceDefinition, datastore.Revision, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, datastore.NoRevision, err
	}
	found, ok := s.namespaces[name]
	if !ok {
		return nil, datastore.NoRevision, datastore.NewNamespaceNotFoundErr(name)
	}
	return found.Definition, found.LastWrittenRevision, nil
}

func (r reader) LegacyReadCaveatByName(ctx context.Context, name string) (*core.CaveatDefinition, datastore.Revision, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, datastore.NoRevision, err
	}
	found, ok := s.caveats[name]
	if !ok {
		return nil, datastore.NoRevision, datastore.NewCaveatNameNotFoundErr(name)
	}
	return found.Definition, found.LastWrittenRevision, nil
}

func (r reader) LegacyListAllNamespaces(ctx context.Context) ([]datastore.RevisionedNamespace, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, err
	}
	return named(s.namespaces, slices.Sorted(maps.Keys(s.namespaces))), nil
}

func (r reader) LegacyListAllCaveats(ctx context.Context) ([]datastore.RevisionedCaveat, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, err
	}
	return named(s.caveats, slices.Sorted(maps.Keys(s.caveats))), nil
}

func (r reader) LegacyLookupNamespacesWithNames(ctx context.Context, names []string) ([]datastore.RevisionedNamespace, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, err
	}
	return named(s.namespaces, names), nil
}

func (r reader) LegacyLookupCaveatsWithNames(ctx context.Context, names []string) ([]datastore.RevisionedCaveat, error) {
	s, err := r.schema(ctx)
	if err != nil {
		return nil, err
	}
	return named(s.caveats, names), nil
}

// named returns the definitions that exist among names, each once.
func named[D any](definitions map[string]D, names []string) []D {
	var found []D
	for i, name := range names {
		if def, ok := definitions[name]; ok && !slices.Contains(names[:i], name) {
			found = append(found, def)
		}
	}
	return found
}

func (t *transaction) WriteStoredSchema(ctx context.Context, whole *core.StoredSchema) error {
	return t.define(ctx, kindWhole, "", whole)
}

func (t *transaction) LegacyWriteNamespaces(ctx context.Context, namespaces ...*core.NamespaceDefinition) error {
	for _, def := range namespaces {
		if err := t.define(ctx, kindNamespace, def.GetName(), def); err != nil {
			return err
		}
	}
	return nil
}

func (t *transaction) LegacyWriteCaveats(ctx context.Context, caveats []*core.CaveatDefinition) error {
	seen := make(map[string]bool, len(caveats))
	for _, def := range caveats {
		if seen[def.GetName()] {
			return fmt.Errorf("duplicate caveat %q", def.GetName())
		}
		seen[def.GetName()] = true
		if err := t.define(ctx, kindCaveat, def.GetName(), def); err != nil {
			return err
		}
	}
	return nil
}

func (t *transaction) LegacyDeleteNamespaces(ctx context.Context, names []string, option datastore.DeleteNamespacesRelationshipsOption) error {
	return t.do(ctx, func() error {
		for _, name := range names {
			existed, err := t.undefine(ctx, kindNamespace, name)
			if err != nil {
				return err
			}
			if !existed {
				return datastore.NewNamespaceNotFoundErr(name)
			}
			if option != datastore.DeleteNamespacesAndRelationships {
				continue
			}
			if _, err := t.deleteMatching(ctx, datastore.RelationshipsFilter{OptionalResourceType: name}, nil); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *transaction) LegacyDeleteCaveats(ctx context.Context, names []string) error {
	return t.do(ctx, func() error {
		for _, name := range names {
			if _, err := t.undefine(ctx, kindCaveat, name); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *transaction) define(ctx context.Context, kind, name string, def proto.Message) error {
	body, err := proto.Marshal(def)
	if err != nil {
		return fmt.Errorf("encode %s %q: %w", kind, name, err)
	}
	return t.do(ctx, func() error {
		if _, err := t.undefine(ctx, kind, name); err != nil {
			return err
		}
		const insert = `INSERT INTO definitions VALUES (?, ?, ` + never + `, ?, coalesce(?, x''))`
		_, err := t.db.exec(ctx, insert, kind, name, t.revision, body)
		return err
	})
}

// undefine runs inside do.
func (t *transaction) undefine(ctx context.Context, kind, name string) (existed bool, err error) {
	t.knownSchema = nil
	return t.retire(ctx, "definitions", "kind = ?2 AND name = ?3", kind, name)
}
