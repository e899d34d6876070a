// Package modeltest owns `ambit model test`: a file that states one tenant and all that is allowed in
// it, and the run that builds the tenant in a real directory and asks SpiceDB everything.
package modeltest

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// tenantID is the tenant that a test builds.
const tenantID = "test"

// Explained is how many of a result's mismatches get a Reason and a Message.
const Explained = 100

// Test is a test file that has been read.
type Test struct {
	// Model is the model under test.
	Model *schema.Model

	file    string
	steps   []step
	people  []string
	objects []records.Ref
	// all has the top of the file, and then each of its cases.
	all []situation
}

// situation is one context, and all that is allowed in it.
type situation struct {
	// name is empty for the top of the file.
	name    string
	context request.Context
	// stated has the checks that the file allows or denies. The rest must be denied.
	stated map[cell]statement
}

// cell is a check without its context.
type cell struct {
	person, permission string
	object             records.Ref
}

// step makes one of the file's facts true.
type step struct {
	at *yaml.Node
	do func(context.Context, access.Part, *request.Caller) error
}

type statement struct {
	allowed bool
	line    int
}

// Result is the outcome of one file.
type Result struct {
	File       string     `json:"file"`
	People     int        `json:"people"`
	Objects    int        `json:"objects"`
	Cases      int        `json:"cases,omitempty"`
	Checks     int        `json:"checks"`
	Allowed    int        `json:"allowed"`
	Mismatches []Mismatch `json:"mismatches"`
}

// Mismatch is a check that SpiceDB answers otherwise than the file.
type Mismatch struct {
	// Case is empty for the top of the file.
	Case       string `json:"case,omitempty"`
	Person     string `json:"person"`
	Permission string `json:"permission"`
	Object     string `json:"object"`
	// Allowed is SpiceDB's answer.
	Allowed bool `json:"allowed"`
	// Line is where the file states the opposite, or 0 if it says nothing.
	Line    int              `json:"line,omitempty"`
	Reason  questions.Reason `json:"reason,omitempty"`
	Message string           `json:"message,omitempty"`
}

// Run builds the test's tenant in an empty directory that has its Model, and checks every permission
// that can be asked, for every person on every object, in each case.
func (t *Test) Run(ctx context.Context, part access.Part, ask questions.Checks) (*Result, error) {
	operator := request.Operator(tenantID)
	for _, s := range t.steps {
		err := s.do(ctx, part, operator)
		if refused, ok := errors.AsType[*refusal.Error](err); ok && refused.Kind != refusal.KindUnavailable {
			return nil, fmt.Errorf("%s:%d:%d: %w", t.file, s.at.Line, s.at.Column, err)
		} else if err != nil {
			return nil, err
		}
	}
	result := &Result{File: t.file, People: len(t.people), Objects: len(t.objects), Cases: len(t.all) - 1, Mismatches: []Mismatch{}}
	all := t.checks()
	for _, s := range t.all {
		for _, person := range t.people {
			for i := range all {
				all[i].UserID = person
			}
			for checks := range slices.Chunk(all, questions.MaxBulk) {
				if err := s.compare(ctx, ask, checks, result); err != nil {
					return nil, err
				}
			}
		}
	}
	return result, nil
}

// checks lists the checks of one person.
func (t *Test) checks() []questions.Check {
	var checks []questions.Check
	for _, object := range t.objects {
		for i, permission := range t.Model.Permissions {
			if t.Model.Askable(&t.Model.Permissions[i], object.Type) {
				checks = append(checks, questions.Check{Permission: permission.Name, Resource: object})
			}
		}
	}
	return checks
}

func (s situation) compare(ctx context.Context, ask questions.Checks, checks []questions.Check, result *Result) error {
	operator := request.Operator(tenantID)
	answers, err := ask.CheckAll(ctx, operator, questions.Bulk{Checks: checks, Shared: s.context})
	if err != nil {
		return err
	}
	for i, check := range checks {
		allowed := answers[i].Allowed
		if result.Checks++; allowed {
			result.Allowed++
		}
		stated := s.stated[cell{check.UserID, check.Permission, check.Resource}]
		if allowed == stated.allowed {
			continue
		}
		m := Mismatch{Case: s.name, Person: check.UserID, Permission: check.Permission, Object: nameOf(check.Resource), Allowed: allowed, Line: stated.line}
		if len(result.Mismatches) < Explained {
			check.Context = s.context
			why, err := ask.Explain(ctx, operator, check)
			if err != nil {
				return err
			}
			m.Reason, m.Message = why.Reason, why.Message
		}
		result.Mismatches = append(result.Mismatches, m)
	}
	return nil
}

var theTenant = records.Ref{Type: schema.Tenant, ID: tenantID}

// nameOf writes an object as a test file does.
func nameOf(object records.Ref) string {
	if object == theTenant {
		return schema.Tenant
	}
	return object.Type + ":" + object.ID
}
