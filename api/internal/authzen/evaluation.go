package authzen

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
)

const (
	executeAll          = "execute_all"
	denyOnFirstDeny     = "deny_on_first_deny"
	permitOnFirstPermit = "permit_on_first_permit"
)

// Decision answers one evaluation.
type Decision struct {
	Allowed bool            `json:"decision"`
	Context decisionContext `json:"context,omitzero"`
}

type decisionContext struct {
	Error itemError `json:"error,omitzero"`
	// Missing says where the request lacks values that a condition needs.
	Missing []string `json:"missing,omitempty"`
}

func (p *Point) decision(d questions.Decision) Decision {
	answer := Decision{Allowed: d.Allowed}
	for _, name := range d.Missing {
		if declared := p.model.RequestValue(name); declared != nil {
			name = declared.From
		}
		answer.Context.Missing = append(answer.Context.Missing, name)
	}
	return answer
}

type itemError struct {
	Status  int    `json:"status"`
	Message string `json:"message"`
}

// Decisions answers a request for many evaluations. One that listed none gets a plain Decision.
type Decisions struct {
	*Decision
	Evaluations []Decision `json:"evaluations,omitempty"`
}

// Evaluation answers the Access Evaluation API.
func (p *Point) Evaluation(ctx context.Context, body []byte) (*Decision, error) {
	var q question
	if err := decode(body, &q); err != nil {
		return nil, err
	}
	return p.evaluate(ctx, q)
}

func (p *Point) evaluate(ctx context.Context, q question) (*Decision, error) {
	check, err := p.check(q)
	if err != nil {
		return nil, err
	}
	var decision questions.Decision
	if check != nil {
		if decision, err = p.checks.Check(ctx, p.caller, *check); err != nil {
			return nil, p.reworded(err)
		}
	}
	p.decided(decision.Allowed)
	return new(p.decision(decision)), nil
}

// check is nil for a question that the model does not have, whose answer is false.
func (p *Point) check(q question) (*questions.Check, error) {
	if err := cmp.Or(q.Subject.requireTypeAndID("subject"), q.Action.requireName(), q.Resource.requireTypeAndID("resource")); err != nil {
		return nil, err
	}
	permission := p.permission(q)
	if permission == "" {
		return nil, nil
	}
	return &questions.Check{UserID: q.Subject.ID, Permission: permission, Resource: p.objectOf(q.Resource), Context: p.contextOf(q)}, nil
}

// Evaluations answers the Access Evaluations API.
func (p *Point) Evaluations(ctx context.Context, body []byte) (*Decisions, error) {
	var request struct {
		question
		Evaluations []question `json:"evaluations"`
		Options     struct {
			Semantic string `json:"evaluations_semantic"`
		} `json:"options"`
	}
	if err := decode(body, &request); err != nil {
		return nil, err
	}
	semantic := cmp.Or(request.Options.Semantic, executeAll)
	switch count := len(request.Evaluations); {
	case semantic != executeAll && semantic != denyOnFirstDeny && semantic != permitOnFirstPermit:
		return nil, badRequest("options.evaluations_semantic must be %s, %s or %s", executeAll, denyOnFirstDeny, permitOnFirstPermit)
	case count > questions.MaxBulk:
		return nil, badRequest("evaluations has %d items, and may have at most %d", count, questions.MaxBulk)
	case count == 0:
		decision, err := p.evaluate(ctx, request.question)
		return &Decisions{Decision: decision}, err
	}

	decisions, err := p.evaluateAll(ctx, request.Evaluations, request.question)
	if err != nil {
		return nil, err
	}
	if semantic != executeAll {
		if last := slices.IndexFunc(decisions, func(d Decision) bool { return d.Allowed == (semantic == permitOnFirstPermit) }); last >= 0 {
			decisions = decisions[:last+1]
		}
	}
	for _, decision := range decisions {
		p.decided(decision.Allowed)
	}
	return &Decisions{Evaluations: decisions}, nil
}

// evaluateAll answers every question. A faulty one is false, with its error; any other failure,
// an outage above all, fails them all.
func (p *Point) evaluateAll(ctx context.Context, asked []question, defaults question) ([]Decision, error) {
	decisions := make([]Decision, len(asked))
	var checks []questions.Check
	var answered []*Decision
	for i, q := range asked {
		if check, err := p.check(q.withDefaults(defaults)); err != nil {
			decisions[i] = faulty(err)
		} else if check != nil {
			checks, answered = append(checks, *check), append(answered, &decisions[i])
		}
	}
	answers, err := p.checks.CheckAll(ctx, p.caller, questions.Bulk{Checks: checks})
	if !isInvalid(err) {
		for i, answer := range answers {
			*answered[i] = p.decision(answer)
		}
		return decisions, err
	}
	// The directory refuses the lot for one ID that could name nothing, or one value of the wrong type, so ask them one by one.
	for i, check := range checks {
		answer, err := p.checks.Check(ctx, p.caller, check)
		if *answered[i] = p.decision(answer); isInvalid(err) {
			*answered[i] = faulty(p.reworded(err))
		} else if err != nil {
			return nil, err
		}
	}
	return decisions, nil
}

func faulty(err error) Decision {
	return Decision{Context: decisionContext{Error: itemError{Status: http.StatusBadRequest, Message: err.Error()}}}
}

func isInvalid(err error) bool { return refusal.Is(err, refusal.KindInvalid) }
