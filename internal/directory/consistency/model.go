package consistency

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// liveModel is the model of a schema that the directory has taken up. Taking one up is a change of
// the platform, so every replica judges a given platform version by the same model.
type liveModel struct {
	*schema.Model
	source  string
	outline *relations.Outline
	// engine is made when a check first needs it.
	engine func() (*engine.Engine, error)
	// It is known to be in force from one platform version through another.
	since, through int64
}

// ErrNoModel is the error of a new installation that has yet to take up its first schema.
var ErrNoModel = refusal.Unavailable("Ambit has no schema yet: it writes one as soon as it reaches SpiceDB.", nil)

// Model returns the model that is in force in a state. Inside a transaction, q is that transaction.
func (s *Store) Model(ctx context.Context, q sqldb.Querier, state State) (*schema.Model, error) {
	live, err := s.modelAt(ctx, q, state.platform)
	if err != nil {
		return nil, err
	}
	return live.Model, nil
}

// Engine returns SpiceDB's engine for the schema that is in force in a state. Inside a transaction, q is that transaction.
func (s *Store) Engine(ctx context.Context, q sqldb.Querier, state State) (*engine.Engine, error) {
	live, err := s.modelAt(ctx, q, state.platform)
	if err != nil {
		return nil, err
	}
	return live.engine()
}

// Takes reports whether the schema that is in force would accept an update.
func (t *Tx) Takes(u relations.Update) (bool, error) {
	live, err := t.store.modelAt(t.ctx, t.Tx, t.state.platform)
	return err == nil && live.outline.Takes(u), err
}

func (s *Store) modelAt(ctx context.Context, q sqldb.Querier, platform *streamState) (*liveModel, error) {
	known := s.model.Load()
	if known != nil && known.since <= platform.version && platform.version <= known.through {
		return known, nil
	}
	stored, err := sqldb.One(ctx, q, func(m *liveModel) []any { return []any{&m.since, &m.source} }, "SELECT since, source FROM live_schema")
	switch {
	case err != nil:
		return nil, err
	case stored == nil:
		return nil, ErrNoModel
	case stored.since > platform.version:
		return nil, ErrOvertaken
	case known != nil && known.source == stored.source:
		stored.Model, stored.outline, stored.engine = known.Model, known.outline, known.engine
	default:
		if stored.Model, err = UsableModel(stored.source); err != nil {
			return nil, err
		}
		stored.outline = relations.OutlineOf(stored.source)
		stored.engine = sync.OnceValues(func() (*engine.Engine, error) { return engine.New(stored.source) })
	}
	stored.through = platform.version
	s.model.Store(stored)
	return stored, nil
}

// StoredSchema returns the directory's copy of the live schema, or "" if it has none yet.
func StoredSchema(ctx context.Context, q sqldb.Querier) (string, error) {
	return sqldb.Value[string](ctx, q, "SELECT source FROM live_schema")
}

const codeUnusableSchema = "unusable_schema"

// UsableModel reads the model from a schema, and checks that the schema has all that it needs.
func UsableModel(source string) (*schema.Model, error) {
	if source == "" {
		return nil, refusal.New(refusal.KindUnavailable, codeUnusableSchema, "SpiceDB has no schema, as after it is emptied: run `ambit repair`.")
	}
	model, err := schema.FromZed(source)
	if err == nil {
		has, needs := relations.OutlineOf(source), relations.OutlineOf(schema.Compile(model))
		lacks := lists.Without(has.Lacks(needs), dispensable(model))
		if has.ConditionsMark() != "" { // Any will do, so that another release may work it out otherwise.
			lacks = lists.Without(lacks, []string{zedname.Sequence + "#" + needs.ConditionsMark()})
		}
		if len(lacks) > 0 {
			err = fmt.Errorf("it lacks %d declarations that its model needs, such as %s", len(lacks), strings.Join(lacks[:min(3, len(lacks))], ", "))
		}
	}
	if err != nil {
		return nil, refusal.New(refusal.KindUnavailable, codeUnusableSchema,
			"Ambit cannot work with the schema in SpiceDB: %v. Write one from `ambit model compile`, or run `ambit model apply`.", err)
	}
	return model, nil
}

// dispensable lists what the compiler declares for a model, and an earlier release's did not: deadlines on resource roles.
func dispensable(model *schema.Model) (declarations []string) {
	for _, t := range model.Types {
		for _, role := range t.Roles {
			declarations = append(declarations, t.Name+"#"+role.Name+"@"+zedname.User+" with expiration")
		}
	}
	return declarations
}

// Unusable returns an error while the last CheckSchema found a schema that Ambit cannot work with.
func (s *Store) Unusable() error {
	if problem := s.unusable.Load(); problem != nil {
		return problem
	}
	return nil
}

// CheckSchema looks at the schema in SpiceDB, and reports whether a transaction of the platform has
// something to do: to take up a new schema, or to write the first. What cannot be taken up is an
// error, and is not worth the platform's lock.
func (s *Store) CheckSchema(ctx context.Context) (isNew bool, err error) {
	source, err := s.spicedb.ReadSchema(ctx)
	if err != nil {
		return false, err
	}
	state, err := s.State(ctx, relations.Platform)
	if err != nil {
		return false, err
	}
	switch current, err := s.modelAt(ctx, s.db, state.platform); {
	case err == nil && current.source == source:
		s.unusable.Store(nil)
		return false, s.checkPlatform(ctx, state)
	case errors.Is(err, ErrNoModel) && source == "" && s.seed != nil:
		s.unusable.Store(nil)
		return true, nil
	}
	if _, err = UsableModel(source); err == nil {
		err = s.RequireOwnData(ctx)
	}
	problem, _ := errors.AsType[*refusal.Error](err)
	s.unusable.Store(problem)
	return err == nil, err
}

// ErrDirectoryLost is the error of a directory that has never been used, beside a SpiceDB that has. To go
// on would deny everyone, and a repair would delete what is left.
var ErrDirectoryLost = refusal.Unavailable("The directory is empty, but SpiceDB holds tenants or staff, so the directory was lost or this is the wrong one. "+
	"Put it back, or run `ambit restore FILE --replace` with a backup. To start afresh, empty SpiceDB too; embedded, that is relationships.db.", nil)

// RequireOwnData returns ErrDirectoryLost if it applies.
func (s *Store) RequireOwnData(ctx context.Context) error {
	if s.model.Load() != nil {
		return nil
	}
	source, err := s.spicedb.ReadSchema(ctx)
	if _, unusable := UsableModel(source); err != nil || unusable != nil {
		return err
	}
	if holds, err := s.spicedb.HoldsData(ctx); err != nil || !holds {
		return err
	}
	// The directory is read last, since a replica that starts beside this one stores a schema before any tenant.
	if stored, err := StoredSchema(ctx, s.db); err != nil || stored != "" {
		return err
	}
	return ErrDirectoryLost
}

// checkPlatform notices a SpiceDB that has lost the platform's stream, or is ahead of it.
func (s *Store) checkPlatform(ctx context.Context, state State) error {
	version, _, err := s.versionIn(ctx, relations.Latest, state.platform)
	if err != nil {
		return err
	}
	if version < state.platform.version {
		s.platform.applied.Store(0)
	}
	return s.catchUp(ctx, state)
}

// SeedSchema gives a new installation its first schema. It does nothing to any other, and nothing if
// another replica just has.
func (t *Tx) SeedSchema() error {
	if stored, err := StoredSchema(t.ctx, t.Tx); err != nil || stored != "" || t.store.seed == nil {
		return err
	}
	if source, err := t.store.spicedb.ReadSchema(t.ctx); err != nil || source != "" {
		return err
	}
	return t.writeSchema(schema.Compile(t.store.seed))
}

func (t *Tx) writeSchema(source string) error {
	err := t.store.spicedb.WriteSchema(t.ctx, source)
	if err == nil {
		t.schemaWritten = source
	}
	return err
}

// readSchema returns the schema in SpiceDB. It waits, as long as AwaitSchema does, for one that is no older than what
// this transaction wrote, or than the directory's.
func (t *Tx) readSchema() (source string, err error) {
	spicedb, platform := t.store.spicedb, t.state.platform
	if t.store.inProcess { // Only a server shares a revision between calls.
		return spicedb.ReadSchema(t.ctx)
	}
	if t.schemaWritten != "" {
		return spicedb.ReadBackSchema(t.ctx, t.schemaWritten)
	}
	if source, err = spicedb.ReadSchema(t.ctx); err != nil || source == "" || platform.version == 0 {
		return source, err
	}
	if stored, err := StoredSchema(t.ctx, t.Tx); err != nil || stored == source {
		return source, err
	}
	// The platform's version was written after the directory's schema. If SpiceDB can never be brought to that
	// version, it has another history or a schema that is not Ambit's, and neither schema is the older.
	if err := t.store.catchUp(t.ctx, t.state); err != nil {
		if _, unusable := UsableModel(source); unusable != nil || errors.Is(err, errDiverged) {
			err = nil
		}
		return source, err
	}
	return spicedb.AwaitSchema(t.ctx, func(at relations.Revision) (bool, error) {
		there, _, err := spicedb.IsAt(t.ctx, at, platform.id, platform.version)
		if errors.Is(err, relations.ErrRejected) { // The schema is not Ambit's, and has no versions.
			return true, nil
		}
		return there, err
	})
}

// WriteSchema gives SpiceDB a model's schema, which SpiceDB refuses if it drops a relation that is in use.
// A schema cannot roll back with the transaction.
func (t *Tx) WriteSchema(model *schema.Model) error {
	if err := t.drainOutbox(func(error) bool { return t.store.Unusable() != nil }); err != nil {
		return err
	}
	err := t.writeSchema(schema.Compile(model))
	if errors.Is(err, relations.ErrRejected) {
		return refusal.New(refusal.KindConflict, "in_use", "The new model drops something that is in use. %v.", strings.TrimSuffix(fmt.Sprint(err), "."))
	}
	return err
}

// AdoptSchema makes the schema in SpiceDB the directory's, from the platform's next version on. It
// returns that schema's model, and whether the directory had another.
func (t *Tx) AdoptSchema() (model *schema.Model, isNew bool, err error) {
	source, err := t.readSchema()
	if err != nil {
		return nil, false, err
	}
	if model, err = UsableModel(source); err != nil {
		return nil, false, err
	}
	if stored, err := StoredSchema(t.ctx, t.Tx); err != nil || stored == source {
		return model, false, err
	}
	if _, err := t.Exec(t.ctx, "DELETE FROM live_schema"); err != nil {
		return nil, false, err
	}
	if _, err := t.Exec(t.ctx, "INSERT INTO live_schema (since, source) VALUES (?, ?)", t.state.platform.version+1, source); err != nil {
		return nil, false, err
	}
	t.deltas[relations.Platform].advance = true
	t.store.log.Info("taking up the schema in SpiceDB", "model", model.Name)
	return model, true, nil
}
