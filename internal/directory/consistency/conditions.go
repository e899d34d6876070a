package consistency

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// runConditions works out which conditions each question of an inquiry meets. That takes the tenant's settings, so without
// its copy the questions that have a context are left to SpiceDB.
func (s *Store) runConditions(ctx context.Context, in *inquiry) error {
	if err := s.recall(ctx, in, len(in.questions)); err != nil || in.engine == nil {
		return err
	}
	in.met = make([]engine.Met, len(in.questions))
	for i, q := range in.questions {
		var err error
		if last := in.questions[max(0, i-1)]; i > 0 && last.Context == q.Context && last.Permission == q.Permission && last.Object.Type == q.Object.Type {
			in.met[i] = in.met[i-1]
		} else if in.met[i], err = in.engine.Met(in.world, q); err != nil {
			in.engine, in.met = nil, nil
			break
		}
	}
	return nil
}

// Try reports whether a caveat of the schema in force would hold in a context. It stores nothing. Inside a transaction, q is that transaction.
func (s *Store) Try(ctx context.Context, q sqldb.Querier, state State, c relations.Caveat, given *relations.Context) (bool, error) {
	evaluator, err := s.Engine(ctx, q, state)
	return err == nil && evaluator.Try(c, given), err
}

// Outcomes says how each of some of the tenant's conditions fares in a context, in a state or a later one.
func (s *Store) Outcomes(ctx context.Context, state State, conditions []string, given *relations.Context) ([]relations.Outcome, error) {
	outcomes, tenant := make([]relations.Outcome, len(conditions)), relations.ObjectOf(state.tenant.id, schema.Tenant, "")
	if !state.tenant.live || len(conditions) == 0 {
		return outcomes, nil
	}
	fill := func(run func(condition string) (relations.Outcome, error)) (err error) {
		for i := 0; i < len(conditions) && err == nil; i++ {
			outcomes[i], err = run(conditions[i])
		}
		return err
	}
	in := s.inquire(ctx, state)
	if err := s.recall(ctx, &in, 1); err != nil {
		return nil, err
	}
	if in.engine != nil && fill(func(name string) (relations.Outcome, error) { return in.engine.Outcome(in.world, name, given) }) == nil {
		return outcomes, s.awaitSpiceDB(ctx, &in, relations.Question{Object: tenant})
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) ([]relations.Outcome, error) {
		return outcomes, fill(func(name string) (relations.Outcome, error) {
			return s.spicedb.Outcome(ctx, snap.revision, tenant, name, given)
		})
	})
}

// ErrSchemaAhead is the ErrOvertaken of a request that must wait for a replica to take up a new schema.
var ErrSchemaAhead = fmt.Errorf("SpiceDB's schema has conditions that Ambit has yet to take up: %w", ErrOvertaken)

// requireInStep refuses a snapshot from between the writing of new conditions and their taking up. SpiceDB would evaluate
// them without the tenants' settings and without the defaults, and so deny what both the old model and the new one allow.
func (s *Store) requireInStep(ctx context.Context, state State, snap *snapshot) error {
	if snap.inStep.Load() {
		return nil
	}
	model, err := s.modelAt(ctx, s.db, state.platform)
	if err != nil {
		return err
	}
	if had, err := s.spicedb.HadConditions(ctx, snap.revision, model.outline.ConditionsMark()); err != nil || !had {
		return cmp.Or(err, ErrSchemaAhead)
	}
	snap.inStep.Store(true)
	return nil
}
