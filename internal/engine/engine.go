// Package engine owns running SpiceDB's own check engine on relationships that are in memory. Both
// modes answer checks with it. It does no I/O, and knows nothing of versions.
package engine

import (
	"context"
	"fmt"
	"sync"
	"time"

	spicedb "github.com/authzed/spicedb/pkg/embedded"
	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/schemadsl/compiler"
	"github.com/maypok86/otter/v2"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// maxPrunedSchemas bounds their cache. One takes a few kilobytes.
const maxPrunedSchemas = 4096

// Engine answers checks on one schema. It is safe for concurrent use.
type Engine struct {
	permissions *spicedb.Permissions
	whole       definitions
	aside       map[string]bool
	hasGroups   bool
	toHolders   map[string][]string
	pruned      *otter.Cache[pruning, definitions]

	// conditions are the tenant's relations that take a caveat, in the order of Met's bits.
	conditions []string
	programs   map[string]*caveat.Program
	// reached has the Met of the conditions that each permission can come to, by its tuple.RelationReference.
	reached sync.Map
}

// definitions are a schema's, by name.
type definitions map[string]*core.NamespaceDefinition

// pruning is all that a pruned schema depends on.
type pruning struct {
	objectType, permission string
	footprint              footprint
}

// New returns the engine for a schema that SpiceDB has accepted.
func New(source string) (*Engine, error) {
	compiled, err := compiler.Compile(compiler.InputSchema{Source: "schema", SchemaString: source}, compiler.AllowUnprefixedObjectType())
	if err != nil {
		return nil, fmt.Errorf("compile the schema: %w", err)
	}
	e := &Engine{whole: definitions{}, pruned: otter.Must(&otter.Options[pruning, definitions]{MaximumSize: maxPrunedSchemas})}
	for _, definition := range compiled.ObjectDefinitions {
		e.whole[definition.GetName()] = definition
	}
	e.aside, e.hasGroups = typesAside(e.whole), e.whole.hasGroups()
	if e.hasGroups || e.whole[zedname.Group] == nil {
		e.toHolders = e.whole.relationsToHolders(e.aside)
	}
	if err := e.learnConditions(compiled.CaveatDefinitions); err != nil {
		return nil, err
	}
	// With the relationships in memory, evaluating branches side by side costs more than it saves.
	e.permissions, err = spicedb.NewPermissions(spicedb.Config{Datastore: store{}, DispatchConcurrencyLimit: 1})
	return e, err
}

// World is what a check reads: the relationships of the platform and of one tenant, and the time by which they expire.
// Outside any tenant, both are the platform's.
type World struct {
	Platform, Tenant *Relationships
	Now              time.Time
	// Met is what Engine.Met returns for the question.
	Met Met
}

func (w World) now() relations.Expiry { return relations.Expiry(w.Now.UnixMicro()) }

// Check has SpiceDB's engine answer a question. After an error, only a SpiceDB with all relationships can answer it.
func (e *Engine) Check(ctx context.Context, w World, q relations.Question) (bool, error) {
	c := &check{World: w, now: w.now()}
	if c.ownerOf(q.Object) == nil {
		return false, errUnsupported
	}
	if held, ok := e.footprintOf(c, q); ok {
		c.schema, c.toHolders, c.footprint = e.schemaFor(pruning{q.Object.Type, q.Permission, held}), e.toHolders, held
	}
	if c.schema == nil {
		c.schema, c.toHolders = e.whole, nil
	}
	// Nothing here waits, so there is nothing to cancel.
	result, err := e.permissions.Check(context.WithValue(context.WithoutCancel(ctx), checkKey{}, c), spicedb.CheckRequest{
		ResourceType: q.Object.Type, ResourceID: q.Object.ID, Permission: q.Permission,
		SubjectType: zedname.User, SubjectID: q.User.ID,
	})
	return result.HasPermission, err
}

func (e *Engine) schemaFor(p pruning) definitions {
	schema, ok := e.pruned.GetIfPresent(p)
	if !ok {
		schema = e.prune(p)
		e.pruned.Set(p, schema)
	}
	return schema
}
