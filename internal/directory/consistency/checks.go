package consistency

import (
	"context"
	"fmt"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/relations"
)

// Check returns SpiceDB's answer to a question, in a state or a later one.
func (s *Store) Check(ctx context.Context, state State, q relations.Question) (bool, error) {
	var answer [1]bool
	err := s.decide(ctx, state, []relations.Question{q}, answer[:])
	return answer[0], err
}

// CheckAll answers questions in order, all in one state.
func (s *Store) CheckAll(ctx context.Context, state State, questions []relations.Question) ([]bool, error) {
	answers := make([]bool, len(questions))
	return answers, s.decide(ctx, state, questions, answers)
}

// inquiry is some questions that are being answered in one state.
type inquiry struct {
	state     State
	progress  *progress
	view      *view
	era       int64
	questions []relations.Question
	answers   []bool
	// open are the indexes of the questions that no remembered decision answers.
	open []int
}

// decide answers from remembered decisions, then from the relationship cache, and then by asking SpiceDB.
func (s *Store) decide(ctx context.Context, state State, questions []relations.Question, answers []bool) error {
	if !state.tenant.live {
		return nil
	}
	in := inquiry{state: state, progress: s.progressOf(state.tenant.id), era: s.era.Load(), questions: questions, answers: answers}
	in.view = s.viewIn(ctx, in.progress, state)
	leastEra := s.forgotten(in.progress)
	for i, q := range questions {
		var known bool
		if answers[i], known = s.decisions.get(q, state.platform.version, leastEra, in.view); !known {
			in.open = append(in.open, i)
		}
	}
	if len(in.open) == 0 {
		return nil
	}
	if s.copies.bound > 0 {
		if decided, err := s.decideInMemory(ctx, &in); decided || err != nil {
			return err
		}
		s.copies.misses.Add(uint64(len(in.open)))
	}
	return s.decideAtSnapshot(ctx, &in)
}

// decideInMemory has SpiceDB's engine answer in this process. It reports false if the relationship cache cannot serve.
func (s *Store) decideInMemory(ctx context.Context, in *inquiry) (decided bool, err error) {
	platform := in.state.platform
	platformView := s.viewIn(ctx, s.platform, State{platform: platform, tenant: platform})
	s.wantCopy(s.platform, 1)
	s.wantCopy(in.progress, len(in.open))
	world := engine.World{Platform: s.copyIn(ctx, s.platform, platformView), Tenant: s.copyIn(ctx, in.progress, in.view), Now: in.state.Now()}
	if world.Platform == nil || world.Tenant == nil {
		return false, nil
	}
	model, err := s.modelAt(ctx, s.db, platform)
	if err != nil {
		return false, err
	}
	evaluator, err := model.engine()
	if err != nil {
		return false, nil //nolint:nilerr // SpiceDB may be newer than this engine, and understand the schema.
	}
	if err := s.applyUpTo(ctx, platform); err != nil {
		return false, err
	}
	for _, i := range in.open {
		// The copy may be ahead of SpiceDB, and must give no answer that SpiceDB would not.
		q := in.questions[i]
		if in.view.alteredAfter(in.progress.applied.Load(), q) {
			if err := s.applyUpTo(ctx, &streamState{id: in.progress.stream, version: in.view.version}); err != nil {
				return false, err
			}
		}
		if in.answers[i], err = evaluator.Check(ctx, world, q); err != nil {
			return false, nil //nolint:nilerr // SpiceDB has all relationships, and answers or says why not.
		}
		s.decisions.put(q, decision{versions{platform.version, in.view.version, in.era}, in.answers[i]})
	}
	s.copies.hits.Add(uint64(len(in.open)))
	return true, nil
}

func (s *Store) decideAtSnapshot(ctx context.Context, in *inquiry) error {
	_, err := atSnapshot(ctx, s, in.state, func(snap *snapshot) (struct{}, error) {
		// Remembered answers are those of the view, so they belong to no other snapshot.
		open := in.open
		if snap.tenant != in.view.version {
			open = open[:0]
			for i := range in.questions {
				open = append(open, i)
			}
		}
		asked := make([]relations.Question, len(open))
		for n, i := range open {
			asked[n] = in.questions[i]
		}
		fresh, err := s.ask(ctx, snap.revision, asked)
		for n, allowed := range fresh {
			in.answers[open[n]] = allowed
			s.decisions.put(asked[n], decision{snap.versions, allowed})
		}
		return struct{}{}, err
	})
	return err
}

// ask spares one question the cost of a bulk check.
func (s *Store) ask(ctx context.Context, at relations.Revision, questions []relations.Question) ([]bool, error) {
	if len(questions) > 1 {
		return s.spicedb.CheckAll(ctx, at, questions)
	}
	allowed, err := s.spicedb.Check(ctx, at, questions[0])
	if err != nil {
		return nil, err
	}
	return []bool{allowed}, nil
}

// Users returns the sorted IDs of everyone who has a permission on an object.
func (s *Store) Users(ctx context.Context, state State, object relations.Object, permission string) ([]string, error) {
	if !state.tenant.live {
		return nil, nil
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) ([]string, error) {
		return s.spicedb.Users(ctx, snap.revision, object, permission)
	})
}

// Prove returns SpiceDB's proof for the first of some questions that it allows, or nil if it allows none.
func (s *Store) Prove(ctx context.Context, state State, questions []relations.Question) (*relations.Proof, error) {
	if !state.tenant.live || len(questions) == 0 {
		return nil, nil
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) (*relations.Proof, error) {
		for _, q := range questions {
			proof, err := s.spicedb.Trace(ctx, snap.revision, state.tenant.id, snap.tenant, q)
			if err == nil && proof != nil && len(proof.Path) == 0 {
				err = fmt.Errorf("SpiceDB allows %v without a path to the person", q)
			}
			if err != nil || proof != nil {
				return proof, err
			}
		}
		return nil, nil
	})
}
