// Package authzen owns the messages of the OpenID AuthZEN Authorization API 1.0, and their
// translation into the directory's checks and lookups.
package authzen

import (
	"context"
	"slices"
	"strings"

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
	// values are those that the model's conditions take from a request.
	values  []schema.RequestValue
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
	return &Point{checks: part.Checks, lookups: part.Lookups, caller: caller, model: model, values: model.RequestValues(), decided: decided}, nil
}

// permission returns the permission that a question asks, by its full name or as a bare action of
// the resource's type, in any letter case. It is empty if the model has no such question.
func (p *Point) permission(q question) string {
	name := strings.ToLower(q.Action.Name)
	permission := p.model.Permission(name)
	if permission == nil {
		permission = p.model.Permission(q.Resource.Type + "." + name)
	}
	if permission == nil || !p.model.AuthZEN.IsPerson(q.Subject.Type) || !p.askable(permission, q.Resource) {
		return ""
	}
	return permission.Name
}

func (p *Point) askable(permission *schema.Permission, on *entity) bool {
	if p.onTenant(on) {
		return permission.Kind() == on.Type
	}
	return p.model.Askable(permission, on.Type)
}

// onTenant is true of a resource whose type is a kind that has no objects.
func (p *Point) onTenant(resource *entity) bool {
	return slices.Contains(p.model.AuthZEN.OnTenant, resource.Type)
}

// objectOf returns the object on which a question about a resource is asked.
func (p *Point) objectOf(resource *entity) records.Ref {
	if p.onTenant(resource) {
		return records.Ref{}
	}
	return records.Ref{Type: resource.Type, ID: resource.ID}
}
