package request

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Subject is the person that a question is about.
type Subject struct {
	ID string
	// Users are those in SpiceDB whose rights add up to theirs.
	Users []relations.Object
	// narrowed, unless nil, is all that counts: the caller asks about themselves with a narrowed key.
	narrowed []string
	// asMember says whether a membership would be among those rights.
	asMember bool
}

// SubjectOf is a person with all their rights.
func SubjectOf(id string) Subject {
	return Subject{ID: id, Users: []relations.Object{relations.UserOf(id, relations.Whole)}, asMember: true}
}

// Counts is false for a permission that the subject's narrowed key leaves out.
func (s Subject) Counts(p *schema.Permission) bool {
	return s.narrowed == nil || slices.Contains(s.narrowed, p.Name)
}

// OwnSubject is the caller, with only the rights that their credential carries.
func (v *View) OwnSubject() Subject {
	return Subject{v.Who.User, v.subjects(withSupport), v.Who.Narrowed, v.Who.ActsAsMember()}
}

// Question asks whether a person has a permission on an object. It is well formed, and the caller may ask it.
type Question struct {
	Subject
	Permission *schema.Permission
	On         records.Ref
}

// Answer has SpiceDB decide a question.
func (v *View) Answer(q Question) (bool, error) {
	if !q.Counts(q.Permission) {
		return false, nil
	}
	return v.DecideAny(v.Object(q.On), zedname.Permission(q.Permission.Name), q.Users)
}

// AnswerAll decides questions on one snapshot.
func (v *View) AnswerAll(all []Question) ([]bool, error) {
	questions := make([]relations.Question, 0, len(all))
	owners := make([]int, 0, len(all))
	for i, q := range all {
		if q.Counts(q.Permission) {
			for _, user := range q.Users {
				questions = append(questions, relations.Question{Object: v.Object(q.On), Permission: zedname.Permission(q.Permission.Name), User: user})
				owners = append(owners, i)
			}
		}
	}
	decided, err := v.DecideAll(questions)
	if err != nil {
		return nil, err
	}
	answers := make([]bool, len(all))
	for i, allowed := range decided {
		answers[owners[i]] = answers[owners[i]] || allowed
	}
	return answers, nil
}

// DecideAny reports whether any of some users has a permission, named as in the schema, on an object.
func (v *View) DecideAny(object relations.Object, permission string, users []relations.Object) (bool, error) {
	for _, user := range users {
		if allowed, err := v.store.Check(v.Ctx, v.state, relations.Question{Object: object, Permission: permission, User: user}); err != nil || allowed {
			return allowed, err
		}
	}
	return false, nil
}

// DecideAll has SpiceDB answer questions in order, all on one snapshot.
func (v *View) DecideAll(questions []relations.Question) ([]bool, error) {
	return v.store.CheckAll(v.Ctx, v.state, questions)
}

// UsersWith returns the sorted IDs of everyone who has a permission on an object.
func (v *View) UsersWith(permission *schema.Permission, on records.Ref) ([]string, error) {
	return v.store.Users(v.Ctx, v.state, v.Object(on), zedname.Permission(permission.Name))
}

// Prove returns SpiceDB's proof of an answer that allows, and nil for one that denies.
func (v *View) Prove(q Question) (*relations.Proof, error) {
	if !q.Counts(q.Permission) {
		return nil, nil
	}
	return v.store.Prove(v.Ctx, v.state, lists.Map(q.Users, func(user relations.Object) relations.Question {
		return relations.Question{Object: v.Object(q.On), Permission: zedname.Permission(q.Permission.Name), User: user}
	}))
}

// OnAnyPlan is the name in the schema of a permission, less any condition on the plan.
func OnAnyPlan(p *schema.Permission) string {
	if p.Feature != "" {
		return zedname.AnyPlan(p.Name)
	}
	return zedname.Permission(p.Name)
}
