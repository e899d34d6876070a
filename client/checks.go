package client

import (
	"context"
	"fmt"
	"iter"
)

// Ref names an object: a resource, an environment (Type "environment") or the tenant. The zero Ref
// is the tenant.
type Ref struct {
	Type string `json:"type"`
	ID   string `json:"id,omitempty"`
}

// Check asks whether a person has a permission on an object.
type Check struct {
	// UserID may be empty when the client is or acts for a person: it is then that person.
	UserID string `json:"user_id,omitempty"`
	// Permission is one of the model's, such as "agent.update".
	Permission string `json:"permission"`
	Resource   Ref    `json:"resource,omitzero"`
	// Audit records the decision in the audit log.
	Audit bool `json:"audit,omitempty"`
}

// Explanation is a decision and its reason.
type Explanation struct {
	Allowed bool `json:"allowed"`
	// Reason is stable, such as "role" or "outside_scope". Message is a sentence to pass on.
	Reason  string `json:"reason"`
	Message string `json:"message"`
	// Path holds the relationships that allowed it, as zed writes them.
	Path []string `json:"path"`
	// Groups is set if a group holds the access. It has the IDs from the person's own group up to that one.
	Groups []string `json:"groups"`
}

// Found is an object that [Client.LookupResources] found.
type Found struct {
	Ref
	Name string `json:"name"`
}

type decision struct {
	Allowed bool `json:"allowed"`
}

// Check reports whether a person may do something. An unknown person or object is false. With an
// error it is always false.
func (c *Client) Check(ctx context.Context, check Check) (bool, error) {
	answer, err := fetch[decision](ctx, c, post(check, "check"))
	return answer.Allowed, err
}

// CheckAll answers up to 1,000 checks on one snapshot, in order.
func (c *Client) CheckAll(ctx context.Context, checks ...Check) ([]bool, error) {
	body := struct {
		Checks []Check `json:"checks"`
	}{orEmpty(checks)}
	answers, err := fetch[[]decision](ctx, c, post(body, "check", "bulk"))
	if err != nil {
		return nil, err
	}
	if len(answers) != len(checks) {
		return nil, fmt.Errorf("%w: %d checks got %d answers", ErrUnavailable, len(checks), len(answers))
	}
	allowed := make([]bool, len(answers))
	for i, answer := range answers {
		allowed[i] = answer.Allowed
	}
	return allowed, nil
}

// orEmpty keeps a required list from being sent as null.
func orEmpty[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}

// Explain answers a check and says why.
func (c *Client) Explain(ctx context.Context, check Check) (Explanation, error) {
	return fetch[Explanation](ctx, c, post(check, "check", "explain"))
}

// lookup is the body of the three lookups, each of which takes some of these fields.
type lookup struct {
	UserID     string `json:"user_id,omitempty"`
	Permission string `json:"permission,omitempty"`
	Type       string `json:"type,omitempty"`
	Resource   Ref    `json:"resource,omitzero"`
	Limit      int    `json:"limit,omitempty"`
	Cursor     string `json:"cursor,omitempty"`
}

// LookupResources lists the objects of a type on which a person has a permission.
func (c *Client) LookupResources(ctx context.Context, userID, permission, resourceType string) iter.Seq2[Found, error] {
	return pages[Found](ctx, c, func(cursor string) request {
		return post(lookup{UserID: userID, Permission: permission, Type: resourceType, Limit: pageSize, Cursor: cursor}, "lookup", "resources")
	})
}

// LookupUsers lists the people who have a permission on an object.
func (c *Client) LookupUsers(ctx context.Context, permission string, resource Ref) iter.Seq2[Person, error] {
	return pages[Person](ctx, c, func(cursor string) request {
		return post(lookup{Permission: permission, Resource: resource, Limit: pageSize, Cursor: cursor}, "lookup", "users")
	})
}

// LookupPermissions returns what a person may do to an object: which buttons to draw.
func (c *Client) LookupPermissions(ctx context.Context, userID string, resource Ref) ([]string, error) {
	return fetch[[]string](ctx, c, post(lookup{UserID: userID, Resource: resource}, "lookup", "permissions"))
}
