package request

import (
	"errors"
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
	// Context is the one in which conditions are asked. If it is nil, it is that of Ambit's own guards.
	Context *relations.Context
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
	return Subject{ID: v.Who.User, Users: v.subjects(withSupport), narrowed: v.Who.Narrowed, asMember: v.Who.ActsAsMember()}
}

// Question asks whether a person has a permission on an object. It is well formed, and the caller may ask it.
type Question struct {
	Subject
	Permission *schema.Permission
	On         records.Ref
}

// contextOf is nil for a question on which no condition bears.
func (v *View) contextOf(q Question) *relations.Context {
	switch {
	case !q.Permission.Conditional:
		return nil
	case q.Context != nil:
		return q.Context
	}
	return v.guardContext()
}

// inSchema is a question about one of its subject's users.
func (v *View) inSchema(q Question, user relations.Object) relations.Question {
	return relations.Question{Object: v.Object(q.On), Permission: zedname.Permission(q.Permission.Name), User: user, Context: v.contextOf(q)}
}

// Answer has SpiceDB decide a question.
func (v *View) Answer(q Question) (allowed bool, err error) {
	for i := 0; i < len(q.Users) && q.Counts(q.Permission) && !allowed && err == nil; i++ {
		allowed, err = v.check(q.On, v.inSchema(q, q.Users[i]))
	}
	if errors.Is(err, relations.ErrExpression) {
		return v.answerInParts(q)
	}
	return allowed, err
}

// answerInParts takes a condition whose expression fails as one that does not hold. SpiceDB gives up on the whole question.
func (v *View) answerInParts(q Question) (bool, error) {
	grounds, err := v.Grounds(q)
	return err == nil && grounds.Allowed(), err
}

// AnswerAll decides questions on one snapshot.
func (v *View) AnswerAll(all []Question) ([]bool, error) {
	questions := make([]relations.Question, 0, len(all))
	owners := make([]int, 0, len(all))
	for i, q := range all {
		if q.Counts(q.Permission) {
			for _, user := range q.Users {
				questions, owners = append(questions, v.inSchema(q, user)), append(owners, i)
			}
		}
	}
	decided, err := v.checkAll(questions, func(i int) records.Ref { return all[owners[i]].On })
	answers := make([]bool, len(all))
	if errors.Is(err, relations.ErrExpression) {
		for i, q := range all {
			if answers[i], err = v.Answer(q); err != nil {
				return nil, err
			}
		}
		return answers, nil
	} else if err != nil {
		return nil, err
	}
	for i, allowed := range decided {
		answers[owners[i]] = answers[owners[i]] || allowed
	}
	return answers, nil
}

// decideEach reports, for each of some permissions that are named as in the schema, whether any of some users has it on an object.
func (v *View) decideEach(on records.Ref, permissions []string, users []relations.Object) ([]bool, error) {
	object := v.Object(on)
	var questions []relations.Question
	for _, permission := range permissions {
		for _, user := range users {
			questions = append(questions, relations.Question{Object: object, Permission: permission, User: user})
		}
	}
	decided, err := v.checkAll(questions, func(int) records.Ref { return on })
	answers := make([]bool, len(permissions))
	for i, allowed := range decided {
		answers[i/len(users)] = answers[i/len(users)] || allowed
	}
	return answers, err
}

// decideAny is decideEach for a caller who needs just one of the permissions.
func (v *View) decideAny(on records.Ref, permissions []string, users []relations.Object) (bool, error) {
	answers, err := v.decideEach(on, permissions, users)
	return err == nil && slices.Contains(answers, true), err
}

// UsersWith returns the sorted IDs of everyone who has a permission on an object, in a context.
func (v *View) UsersWith(p *schema.Permission, on records.Ref, in *relations.Context) (ids []string, err error) {
	if !p.Conditional {
		return v.store.Users(v.Ctx, v.state, v.Object(on), zedname.Permission(p.Name))
	}
	t, err := v.termsOf(p, in)
	for _, f := range t.forms(p) {
		if err == nil {
			var holders []string
			holders, err = v.store.Users(v.Ctx, v.state, v.Object(on), f.name())
			ids = append(ids, holders...)
		}
	}
	return lists.Distinct(ids), err
}

// Proof is SpiceDB's proof of an answer that allows.
type Proof struct {
	*relations.Proof
	// Met names the conditions that had to hold.
	Met []string
}

// Prove returns nil for an answer that denies.
func (v *View) Prove(q Question) (*Proof, error) {
	if !q.Counts(q.Permission) {
		return nil, nil
	}
	if !q.Permission.Conditional {
		return v.prove(q, zedname.Permission(q.Permission.Name), nil, nil)
	}
	t, err := v.termsOf(q.Permission, q.Context)
	if err != nil {
		return nil, err
	}
	var feature []string
	if q.Permission.Feature != "" {
		feature = []string{zedname.Feature(q.Permission.Feature)}
	}
	for _, f := range t.forms(q.Permission) {
		conditions := lists.Without(lists.Distinct(append(t.required.Names(), f.condition)), []string{""})
		if proof, err := v.prove(q, f.name(), feature, conditions); proof != nil || err != nil {
			return proof, err
		}
	}
	return nil, nil
}

func (v *View) prove(q Question, permission string, feature, conditions []string) (*Proof, error) {
	proof, err := v.store.Prove(v.Ctx, v.state, lists.Map(q.Users, func(user relations.Object) relations.Question {
		asked := v.inSchema(q, user)
		asked.Permission = permission
		return asked
	}), slices.Concat(feature, lists.Map(conditions, zedname.Condition)))
	if proof == nil {
		return nil, err
	}
	return &Proof{proof, conditions}, err
}
