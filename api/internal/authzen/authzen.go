// Package authzen owns the messages of the OpenID AuthZEN Authorization API 1.0, and their
// translation into the directory's checks and lookups.
package authzen

import (
	"context"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// The default paths of the endpoints, under a base URL.
const (
	EvaluationPath     = "/access/v1/evaluation"
	EvaluationsPath    = "/access/v1/evaluations"
	SubjectSearchPath  = "/access/v1/search/subject"
	ResourceSearchPath = "/access/v1/search/resource"
	ActionSearchPath   = "/access/v1/search/action"
)

// userType is the only type of subject.
const userType = "user"

// Metadata is the discovery document.
type Metadata struct {
	DecisionPoint  string `json:"policy_decision_point"`
	Evaluation     string `json:"access_evaluation_endpoint"`
	Evaluations    string `json:"access_evaluations_endpoint"`
	SubjectSearch  string `json:"search_subject_endpoint"`
	ResourceSearch string `json:"search_resource_endpoint"`
	ActionSearch   string `json:"search_action_endpoint"`
}

// Describe returns the discovery document of the decision point at a base URL.
func Describe(base string) Metadata {
	return Metadata{
		DecisionPoint: base, Evaluation: base + EvaluationPath, Evaluations: base + EvaluationsPath,
		SubjectSearch: base + SubjectSearchPath, ResourceSearch: base + ResourceSearchPath, ActionSearch: base + ActionSearchPath,
	}
}

// Point is a policy decision point for one request. Its methods take a request's body and return
// the answer's. Their errors are the directory's.
type Point struct {
	checks  questions.Checks
	lookups questions.Lookups
	caller  *request.Caller
	model   *schema.Model
	decided func(allowed bool)
}

// Open returns the decision point of the caller's tenant. It reports each decision to decided.
func Open(ctx context.Context, part questions.Part, caller *request.Caller, decided func(allowed bool)) (*Point, error) {
	if caller.Tenant() == "" {
		return nil, badRequest("Name the tenant in the Ambit-Tenant header, or use the base URL /tenants/{id}")
	}
	model, err := part.Models.Live(ctx)
	if err != nil {
		return nil, err
	}
	return &Point{checks: part.Checks, lookups: part.Lookups, caller: caller, model: model, decided: decided}, nil
}

// permission returns the permission that a question asks, by its full name or as a bare action of
// the resource's type. It is empty if the model has no such question.
func (p *Point) permission(q question) string {
	permission := p.model.Permission(q.Action.Name)
	if permission == nil {
		permission = p.model.Permission(q.Resource.Type + "." + q.Action.Name)
	}
	if permission == nil || q.Subject.Type != userType || !p.model.Askable(permission, q.Resource.Type) {
		return ""
	}
	return permission.Name
}

func (e *entity) ref() records.Ref { return records.Ref{Type: e.Type, ID: e.ID} }
