package schema

import (
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
	"github.com/ambit-authz/ambit/internal/lists"
)

// AuthZEN says how the names in AuthZEN's requests and answers map to the model's.
type AuthZEN struct {
	// ShortActions makes a search answer "read" for record.read on a record.
	ShortActions bool `json:"short_actions,omitempty"`
	// SubjectTypes are the types of subject that stand for a person. If there are none, "user" does.
	SubjectTypes []string `json:"subject_types,omitempty"`
	// OnTenant lists kinds of permission that have no objects. A question about a resource of such a type is asked on the tenant.
	OnTenant []string `json:"on_tenant,omitempty"`
}

// IsPerson reports whether a type of subject stands for a person.
func (a AuthZEN) IsPerson(subjectType string) bool {
	return slices.Contains(a.SubjectTypes, subjectType) || len(a.SubjectTypes) == 0 && subjectType == "user"
}

// The values of authzen.action_names.
const fullActions, shortActions = "full", "short"

func (p *parser) authzen(n *yaml.Node) {
	m, fields := p.model, p.Fields(n, "authzen", "action_names", "subject_types", "on_tenant")
	if names := fields["action_names"]; p.Given(names, "action_names") {
		if m.AuthZEN.ShortActions = names.Value == shortActions; names.Value != shortActions && names.Value != fullActions {
			p.Unknown(names, "value", []string{fullActions, shortActions})
		}
	}
	for _, item := range p.List(fields["subject_types"], "subject_types") {
		if m.AuthZEN.SubjectTypes = append(m.AuthZEN.SubjectTypes, item.Value); item.Value == "" {
			p.Fail(item, "a subject's type cannot be empty")
		}
	}
	kinds := slices.Compact(lists.Map(m.Permissions, Permission.Kind))
	for _, item := range p.List(fields["on_tenant"], "on_tenant") {
		switch kind := item.Value; {
		case m.Type(kind) != nil || kind == Tenant || kind == Environment:
			p.Fail(item, "%s is a type of object, so questions about it are asked on those objects", yamlfile.Quoted(kind))
		case !slices.Contains(kinds, kind):
			p.Unknown(item, "kind of permission", kinds)
		}
		m.AuthZEN.OnTenant = append(m.AuthZEN.OnTenant, item.Value)
	}
}

func carriedAuthZEN(a AuthZEN) (o object) {
	if a.ShortActions {
		o.text("action_names", shortActions)
	}
	o.list("subject_types", a.SubjectTypes)
	o.list("on_tenant", a.OnTenant)
	return o
}
