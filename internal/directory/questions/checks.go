package questions

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
)

// Checks decide whether a person has a permission, and say why.
type Checks struct{ requests *request.Runner }

// MaxBulk is the most checks in one CheckAll.
const MaxBulk = 1000

// Check asks whether a person has a permission on an object. An empty UserID is the caller.
type Check struct {
	UserID     string
	Permission string
	Resource   records.Ref
	Context    request.Context
	// Audit records the decision in the audit log before it is returned.
	Audit bool
}

// Decision answers a Check.
type Decision struct {
	Allowed bool
	// Missing is set for a denial that a value for a condition could have prevented. It names the absent values.
	Missing []string
}

// subjectIn returns the person that a question is about, in its context.
func subjectIn(v *request.View, id string, given request.Context) (who request.Subject, err error) {
	if who, err = subjectOf(v, id); err == nil {
		who.Context, err = v.Complete(given)
	}
	return who, err
}

func subjectOf(v *request.View, id string) (request.Subject, error) {
	if v.Who.User != "" && (id == "" || id == v.Who.User) && v.Tenant != relations.Platform {
		return v.OwnSubject(), nil
	}
	if err := cmp.Or(v.MayAskAboutOthers(), input.Required("user_id", id, input.MaxID)); err != nil {
		return request.Subject{}, err
	}
	return request.SubjectOf(id), nil
}

// ask checks a question. Its own context is laid over one that it shares with others, which may be nil.
func ask(v *request.View, check Check, shared *request.Shared) (a request.Question, err error) {
	if a.Subject, err = subjectOf(v, check.UserID); err != nil {
		return a, err
	}
	if a.On, err = v.AskedObject(check.Resource); err != nil {
		return a, err
	}
	if a.Permission, err = v.AskedPermission(check.Permission, a.On.Type); err != nil {
		return a, err
	}
	if a.Permission.Conditional || !check.Context.IsZero() {
		if a.Context, err = v.CompleteOver(shared, check.Context); err != nil {
			return a, err
		}
	}
	return a, mayAskOn(v, a.ID, a.On)
}

// mayAskOn refuses a person who asks what someone else may do on an object that they do not know of
// themselves. The answer would tell them that it exists.
func mayAskOn(v *request.View, about string, on records.Ref) error {
	if v.Who.User == "" || about == v.Who.User {
		return nil
	}
	return v.RequireKnown(on)
}

// Check returns SpiceDB's decision. An unknown tenant, person or object allows nothing.
func (s Checks) Check(ctx context.Context, c *request.Caller, check Check) (Decision, error) {
	if check.Audit {
		answers, err := s.checkAll(ctx, c, Bulk{Checks: []Check{check}}, func(_ int, err error) error { return err })
		if err != nil {
			return Decision{}, err
		}
		return answers[0], nil
	}
	return request.Read(ctx, s.requests, c, func(v *request.View) (Decision, error) {
		a, err := ask(v, check, nil)
		if err != nil {
			return Decision{}, err
		}
		allowed, err := v.Answer(a)
		if err != nil {
			return Decision{}, err
		}
		return decisionOf(v, a, allowed)
	})
}

func decisionOf(v *request.View, q request.Question, allowed bool) (d Decision, err error) {
	if d.Allowed = allowed; !allowed {
		d.Missing, err = v.Missing(q)
	}
	return d, err
}

// Bulk is several checks. Shared gives each of them the values that its own context lacks.
type Bulk struct {
	Checks []Check
	Shared request.Context
}

// CheckAll answers up to MaxBulk checks on one snapshot, in order. One bad check fails them all.
func (s Checks) CheckAll(ctx context.Context, c *request.Caller, bulk Bulk) ([]Decision, error) {
	return s.checkAll(ctx, c, bulk, func(i int, err error) error {
		if e, ok := errors.AsType[*refusal.Error](err); ok && e.Kind == refusal.KindInvalid && len(e.Details) == 1 {
			return refusal.Invalid(fmt.Sprintf("checks[%d].%s", i, e.Details[0].Field), "%s", e.Details[0].Message)
		}
		return err
	})
}

func (s Checks) checkAll(ctx context.Context, c *request.Caller, bulk Bulk, blame func(int, error) error) ([]Decision, error) {
	checks := bulk.Checks
	if len(checks) > MaxBulk {
		return nil, refusal.Invalid("checks", "has %d items, and may have at most %d", len(checks), MaxBulk)
	}
	all := make([]request.Question, len(checks))
	answers, err := request.Read(ctx, s.requests, c, func(v *request.View) (answers []Decision, err error) {
		shared, err := v.Share(bulk.Shared)
		if err != nil {
			return nil, err
		}
		for i, check := range checks {
			if all[i], err = ask(v, check, shared); err != nil {
				return nil, blame(i, err)
			}
		}
		allowed, err := v.AnswerAll(all)
		answers = make([]Decision, len(all))
		for i := 0; i < len(all) && err == nil; i++ {
			answers[i], err = decisionOf(v, all[i], allowed[i])
		}
		return answers, err
	})
	if err != nil || !slices.ContainsFunc(checks, func(check Check) bool { return check.Audit }) {
		return answers, err
	}
	return answers, s.auditDecisions(ctx, c, func(record func(request.Question, bool)) {
		for i, check := range checks {
			if check.Audit {
				record(all[i], answers[i].Allowed)
			}
		}
	})
}

// auditDecisions records decisions. A tenant that does not exist has no log to record them in.
func (s Checks) auditDecisions(ctx context.Context, c *request.Caller, each func(record func(request.Question, bool))) error {
	return request.Perform(ctx, s.requests, c, func(c *request.Change) (err error) {
		if c.Who.User != "" {
			err = c.Enter()
		} else if !c.TenantExists() {
			err = request.ErrNoChange
		}
		each(func(a request.Question, allowed bool) {
			if err != nil {
				return
			}
			kind := events.CheckDenied
			if allowed {
				kind = events.CheckAllowed
			}
			at, failed := c.Locate(a.On)
			if failed != nil && !refusal.Is(failed, refusal.KindNotFound) {
				err = failed
			}
			decision := events.Decision{Permission: a.Permission.Name, Allowed: allowed}
			c.Record(request.Event{Type: kind, UserID: a.ID, Target: a.On, EnvironmentID: at.Environment, After: decision})
		})
		return err
	})
}
