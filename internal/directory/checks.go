package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// MaxBulk is the most checks in one CheckAll.
const MaxBulk = 1000

// Check asks whether a person has a permission on an object. An empty UserID is the caller.
type Check struct {
	UserID     string
	Permission string
	Resource   records.Ref
	// Audit records the decision in the audit log before it is returned.
	Audit bool
}

// subject is the person that a question is about.
type subject struct {
	id string
	// users are those in SpiceDB whose rights add up to theirs.
	users []relations.Object
	// narrowed, unless nil, is all that counts: the caller asks about themselves with a narrowed key.
	narrowed []string
}

func (s subject) counts(p *schema.Permission) bool {
	return s.narrowed == nil || slices.Contains(s.narrowed, p.Name)
}

// ownSubject is the caller, with only the rights that their credential carries.
func (v *view) ownSubject() subject { return subject{v.who.user, v.subjects(passing), v.who.narrowed} }

// mayAskAboutOthers lets in service keys, and people who may view users.
func (v *view) mayAskAboutOthers() error {
	if v.Tenant == relations.Platform {
		return errNoTenant
	}
	if v.who.user == "" {
		return nil
	}
	return v.permit(schema.ViewUsers)
}

func (v *view) subject(id string) (subject, error) {
	if v.who.user != "" && (id == "" || id == v.who.user) && v.Tenant != relations.Platform {
		return v.ownSubject(), nil
	}
	if err := cmp.Or(v.mayAskAboutOthers(), input.Required("user_id", id, input.MaxID)); err != nil {
		return subject{}, err
	}
	return subject{id: id, users: []relations.Object{relations.UserOf(id, relations.Whole)}}, nil
}

// asked is a Check that has passed its guard and is well formed.
type asked struct {
	subject
	permission *schema.Permission
	on         records.Ref
}

func (v *view) ask(check Check) (a asked, err error) {
	if a.subject, err = v.subject(check.UserID); err != nil {
		return a, err
	}
	if a.on, err = v.AskedObject(check.Resource); err != nil {
		return a, err
	}
	a.permission, err = v.AskedPermission(check.Permission, a.on.Type)
	return a, err
}

// Check returns SpiceDB's decision. An unknown tenant, person or object allows nothing.
func (d *Directory) Check(ctx context.Context, c *Caller, check Check) (bool, error) {
	if check.Audit {
		answers, err := d.checkAll(ctx, c, []Check{check}, func(_ int, err error) error { return err })
		return err == nil && answers[0], err
	}
	return read(ctx, d, c, func(v *view) (bool, error) {
		a, err := v.ask(check)
		if err != nil || !a.counts(a.permission) {
			return false, err
		}
		return v.decideAny(v.Object(a.on), zedname.Permission(a.permission.Name), a.users)
	})
}

// CheckAll answers up to MaxBulk checks on one snapshot, in order. One bad check fails them all.
func (d *Directory) CheckAll(ctx context.Context, c *Caller, checks []Check) ([]bool, error) {
	return d.checkAll(ctx, c, checks, func(i int, err error) error {
		if e, ok := errors.AsType[*refusal.Error](err); ok && e.Kind == refusal.KindInvalid && len(e.Details) == 1 {
			return refusal.Invalid(fmt.Sprintf("checks[%d].%s", i, e.Details[0].Field), "%s", e.Details[0].Message)
		}
		return err
	})
}

func (d *Directory) checkAll(ctx context.Context, c *Caller, checks []Check, blame func(int, error) error) ([]bool, error) {
	if len(checks) > MaxBulk {
		return nil, refusal.Invalid("checks", "has %d items, and may have at most %d", len(checks), MaxBulk)
	}
	all := make([]asked, len(checks))
	answers, err := read(ctx, d, c, func(v *view) (answers []bool, err error) {
		for i, check := range checks {
			if all[i], err = v.ask(check); err != nil {
				return nil, blame(i, err)
			}
		}
		return v.answer(all)
	})
	if err != nil || !slices.ContainsFunc(checks, func(check Check) bool { return check.Audit }) {
		return answers, err
	}
	return answers, d.auditDecisions(ctx, c, func(record func(asked, bool)) {
		for i, check := range checks {
			if check.Audit {
				record(all[i], answers[i])
			}
		}
	})
}

// answer decides questions on one snapshot.
func (v *view) answer(all []asked) ([]bool, error) {
	questions := make([]relations.Question, 0, len(all))
	owners := make([]int, 0, len(all))
	for i, a := range all {
		if a.counts(a.permission) {
			for _, user := range a.users {
				questions = append(questions, relations.Question{Object: v.Object(a.on), Permission: zedname.Permission(a.permission.Name), User: user})
				owners = append(owners, i)
			}
		}
	}
	decided, err := v.decideAll(questions)
	if err != nil {
		return nil, err
	}
	answers := make([]bool, len(all))
	for i, allowed := range decided {
		answers[owners[i]] = answers[owners[i]] || allowed
	}
	return answers, nil
}

// auditDecisions records decisions. A tenant that does not exist has no log to record them in.
func (d *Directory) auditDecisions(ctx context.Context, c *Caller, each func(record func(asked, bool))) error {
	type state struct {
		Permission string `json:"permission"`
		Allowed    bool   `json:"allowed"`
	}
	return perform(ctx, d, c, func(c *change) (err error) {
		if c.who.user != "" {
			err = c.enter()
		} else if !c.state.Live() {
			err = errNoChange
		}
		each(func(a asked, allowed bool) {
			if err != nil {
				return
			}
			kind := "check.denied"
			if allowed {
				kind = "check.allowed"
			}
			at, failed := c.locate(a.on)
			if failed != nil && !refusal.Is(failed, refusal.KindNotFound) {
				err = failed
			}
			c.record(event{kind: kind, user: a.id, target: a.on, environment: at.Environment, after: state{a.permission.Name, allowed}})
		})
		return err
	})
}

// decideAll has SpiceDB answer questions in order, all on one snapshot.
func (v *view) decideAll(questions []relations.Question) ([]bool, error) {
	return v.d.store.CheckAll(v.Ctx, v.state, questions)
}

// usersWith returns the sorted IDs of everyone who has a permission on an object.
func (v *view) usersWith(permission *schema.Permission, on records.Ref) ([]string, error) {
	return v.d.store.Users(v.Ctx, v.state, v.Object(on), zedname.Permission(permission.Name))
}

// prove returns SpiceDB's proof of an answer that allows, and nil for one that denies.
func (v *view) prove(a asked) (*relations.Proof, error) {
	if !a.counts(a.permission) {
		return nil, nil
	}
	return v.d.store.Prove(v.Ctx, v.state, lists.Map(a.users, func(user relations.Object) relations.Question {
		return relations.Question{Object: v.Object(a.on), Permission: zedname.Permission(a.permission.Name), User: user}
	}))
}
