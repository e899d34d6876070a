package consistency

import (
	"context"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
)

// Check returns SpiceDB's answer to a question, in a state or a later one. The error may be relations.ErrExpression.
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

	// engine is nil unless the relationship cache can serve, and until recalled is true.
	recalled bool
	engine   *engine.Engine
	world    engine.World
	// met has the conditions that each question meets. It is nil if no question has a context.
	met []engine.Met
}

func (s *Store) inquire(ctx context.Context, state State) inquiry {
	in := inquiry{state: state, progress: s.progressOf(state.tenant.id), era: s.era.Load()}
	in.view = s.viewIn(ctx, in.progress, state)
	return in
}

// metBy returns the conditions that a question meets, unless they are not known here.
func (in *inquiry) metBy(i int) (_ engine.Met, known bool) {
	if in.met == nil {
		return 0, in.questions[i].Context == nil
	}
	return in.met[i], true
}

// decide answers from remembered decisions, then from the relationship cache, and then by asking SpiceDB.
func (s *Store) decide(ctx context.Context, state State, questions []relations.Question, answers []bool) error {
	if !state.tenant.live {
		return nil
	}
	in := s.inquire(ctx, state)
	in.questions, in.answers = questions, answers
	if slices.ContainsFunc(questions, func(q relations.Question) bool { return q.Context != nil }) {
		if err := s.runConditions(ctx, &in); err != nil {
			return err
		}
	}
	leastEra := s.forgotten(in.progress)
	for i, q := range questions {
		met, known := in.metBy(i)
		if known {
			answers[i], known = s.decisions.get(q, met, state.platform.version, leastEra, in.view)
		}
		if !known {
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

// recall gives an inquiry the engine and the relationships for some checks, if the relationship cache can serve.
func (s *Store) recall(ctx context.Context, in *inquiry, checks int) error {
	if in.recalled || s.copies.bound <= 0 {
		return nil
	}
	in.recalled = true
	platform := in.state.platform
	platformView := s.viewIn(ctx, s.platform, State{platform: platform, tenant: platform})
	s.wantCopy(s.platform, 1)
	s.wantCopy(in.progress, checks)
	in.world = engine.World{Platform: s.copyIn(ctx, s.platform, platformView), Tenant: s.copyIn(ctx, in.progress, in.view), Now: in.state.Now()}
	if in.world.Platform == nil || in.world.Tenant == nil {
		return nil
	}
	model, err := s.modelAt(ctx, s.db, platform)
	if err != nil {
		return err
	}
	if in.engine, err = model.engine(); err != nil {
		in.engine = nil // SpiceDB may be newer than this engine, and understand the schema.
		return nil
	}
	return s.applyUpTo(ctx, platform)
}

// awaitSpiceDB holds back an answer from a copy that is ahead of SpiceDB, which must give none that SpiceDB would not.
func (s *Store) awaitSpiceDB(ctx context.Context, in *inquiry, q relations.Question) error {
	if !in.view.alteredAfter(in.progress.applied.Load(), q) {
		return nil
	}
	return s.applyUpTo(ctx, &streamState{id: in.progress.stream, version: in.view.version})
}

// decideInMemory has SpiceDB's engine answer in this process. It reports false if the relationship cache cannot serve.
func (s *Store) decideInMemory(ctx context.Context, in *inquiry) (decided bool, err error) {
	if err := s.recall(ctx, in, len(in.open)); err != nil || in.engine == nil {
		return false, err
	}
	for _, i := range in.open {
		q := in.questions[i]
		if err := s.awaitSpiceDB(ctx, in, q); err != nil {
			return false, err
		}
		in.world.Met, _ = in.metBy(i)
		if in.answers[i], err = in.engine.Check(ctx, in.world, q); err != nil {
			return false, nil //nolint:nilerr // SpiceDB has all relationships, and answers or says why not.
		}
		s.decisions.put(q, in.world.Met, decision{versions{in.state.platform.version, in.view.version, in.era}, in.answers[i]})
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
		questions := lists.Map(open, func(i int) relations.Question { return in.questions[i] })
		fresh, err := s.ask(ctx, snap.revision, questions)
		for n, allowed := range fresh {
			if in.answers[open[n]] = allowed; questions[n].Context == nil {
				s.decisions.put(questions[n], 0, decision{snap.versions, allowed})
			}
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

// Prove returns SpiceDB's proof for the first of some questions that it allows, or nil if it allows none. Each
// allows only together with some more permissions, as in relations.Client.TraceWith.
func (s *Store) Prove(ctx context.Context, state State, questions []relations.Question, besides []string) (*relations.Proof, error) {
	if !state.tenant.live || len(questions) == 0 {
		return nil, nil
	}
	return atSnapshot(ctx, s, state, func(snap *snapshot) (*relations.Proof, error) {
		for _, q := range questions {
			proof, err := s.spicedb.TraceWith(ctx, snap.revision, state.tenant.id, snap.tenant, q, besides)
			if err == nil && proof != nil && len(proof.Path) == 0 {
				err = fmt.Errorf("SpiceDB allows %s on %s without a path to the person", q.Permission, q.Object)
			}
			if err != nil || proof != nil {
				return proof, err
			}
		}
		return nil, nil
	})
}
