package client

import (
	"context"
	"fmt"
	"iter"
	"slices"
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
	// Context tells the model's conditions about the request: &Values{"ip": address}.
	Context *Values `json:"context,omitempty"`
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
	// Conditions are those that had to hold for an allow, or that stand in the way for "condition_failed".
	Conditions []string `json:"conditions"`
	// Missing is as in a [Decision].
	Missing []string `json:"missing"`
}

// Found is an object that [Client.LookupResources] found.
type Found struct {
	Ref
	Name string `json:"name"`
}

// Decision answers a check.
type Decision struct {
	Allowed bool `json:"allowed"`
	// Missing is set if the check is denied for lack of values that a condition needs. It names them.
	Missing []string `json:"missing"`
}

// Check reports whether a person may do something. An unknown person or object is false. With an
// error it is always false.
func (c *Client) Check(ctx context.Context, check Check) (bool, error) {
	answer, err := c.Decide(ctx, check)
	return answer.Allowed, err
}

// Decide is [Client.Check] that also names the values that are missing.
func (c *Client) Decide(ctx context.Context, check Check) (Decision, error) {
	return fetch[Decision](ctx, c, post(c.inContext(check), "check").asking(check))
}

// CheckAll answers up to 1,000 checks on one snapshot, in order.
func (c *Client) CheckAll(ctx context.Context, checks ...Check) ([]bool, error) {
	answers, err := c.DecideAll(ctx, checks...)
	if err != nil {
		return nil, err
	}
	allowed := make([]bool, len(answers))
	for i, answer := range answers {
		allowed[i] = answer.Allowed
	}
	return allowed, nil
}

// DecideAll is [Client.CheckAll] that also names the values that are missing.
func (c *Client) DecideAll(ctx context.Context, checks ...Check) ([]Decision, error) {
	body := struct {
		Checks  []Check `json:"checks"`
		Context Values  `json:"context,omitempty"`
	}{orEmpty(checks), c.given}
	answers, err := fetch[[]Decision](ctx, c, post(body, "check", "bulk").asking(checks...))
	if err == nil && len(answers) != len(checks) {
		return nil, fmt.Errorf("%w: %d checks got %d answers", ErrUnavailable, len(checks), len(answers))
	}
	return answers, err
}

// asking marks a request that has an audited check.
func (r request) asking(checks ...Check) request {
	r.recorded = slices.ContainsFunc(checks, func(check Check) bool { return check.Audit })
	return r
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
	return fetch[Explanation](ctx, c, post(c.inContext(check), "check", "explain").asking(check))
}

// lookup is the body of the lookups, each of which takes some of these fields.
type lookup struct {
	UserID     string `json:"user_id,omitempty"`
	Permission string `json:"permission,omitempty"`
	Type       string `json:"type,omitempty"`
	Resource   Ref    `json:"resource,omitzero"`
	Context    Values `json:"context,omitempty"`
	Limit      int    `json:"limit,omitempty"`
	Cursor     string `json:"cursor,omitempty"`
}

// LookupResources lists the objects of a type on which a person has a permission.
func (c *Client) LookupResources(ctx context.Context, userID, permission, resourceType string) iter.Seq2[Found, error] {
	return pages[Found](ctx, c, func(cursor string) request {
		return post(lookup{UserID: userID, Permission: permission, Type: resourceType, Context: c.given, Limit: pageSize, Cursor: cursor}, "lookup", "resources")
	})
}

// LookupUsers lists the people who have a permission on an object.
func (c *Client) LookupUsers(ctx context.Context, permission string, resource Ref) iter.Seq2[Person, error] {
	return pages[Person](ctx, c, func(cursor string) request {
		return post(lookup{Permission: permission, Resource: resource, Context: c.given, Limit: pageSize, Cursor: cursor}, "lookup", "users")
	})
}

// LookupPermissions returns what a person may do to an object: which buttons to draw.
func (c *Client) LookupPermissions(ctx context.Context, userID string, resource Ref) ([]string, error) {
	return fetch[[]string](ctx, c, post(lookup{UserID: userID, Resource: resource, Context: c.given}, "lookup", "permissions"))
}
