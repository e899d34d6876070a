package relations

import (
	"context"
	"errors"
	"slices"
	"strings"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"

	"github.com/ambit-authz/ambit/internal/zedname"
)

// Proof is the part of SpiceDB's trace that allowed a check.
type Proof struct {
	// Path leads from the object to the user; its last tuple is what the user holds.
	Path []Tuple
	// Conditions are the other tuples needed: the tenant's plan, or a custom role's permission.
	Conditions []Tuple
}

// Trace answers a question about a stream that is at a position at that revision. The proof is nil
// for a denial. The error is ErrFenced if the stream moved on before the proof was whole.
func (c *Client) Trace(ctx context.Context, at Revision, stream string, position int64, q Question) (*Proof, error) {
	t := tracer{Client: c, at: at, standstill: Batch{Stream: stream, After: position, Position: position}, user: q.User}
	proof, err := t.ask(ctx, q.Object, q.Permission)
	if proof != nil {
		// The way to the plan starts as the path does.
		proof.Conditions = slices.DeleteFunc(proof.Conditions, func(t Tuple) bool { return slices.Contains(proof.Path, t) })
	}
	return proof, err
}

type tracer struct {
	*Client
	at   Revision
	user Object
	// standstill changes nothing. Writing it gives a revision that SpiceDB has cached nothing for.
	standstill Batch
	refreshes  int
}

const maxRefreshes = 32

func (t *tracer) ask(ctx context.Context, object Object, permission string) (*Proof, error) {
	response, err := t.check(ctx, t.at, Question{object, permission, t.user}, true)
	if err != nil || response.GetPermissionship() != hasPermission {
		return nil, err
	}
	return t.follow(ctx, object, response.GetDebugTrace().GetCheck())
}

// follow reads the proof from a step, on one object, that SpiceDB allowed.
func (t *tracer) follow(ctx context.Context, object Object, step *v1.CheckDebugTrace) (proof *Proof, err error) {
	name := step.GetPermission()
	switch {
	case step.GetPermissionType() == v1.CheckDebugTrace_PERMISSION_TYPE_RELATION:
		if object.Type == zedname.CustomRole || strings.HasPrefix(name, zedname.Plan("")) {
			return &Proof{Conditions: []Tuple{{object, name, everyone}}}, nil
		}
		return &Proof{Path: []Tuple{{object, name, t.user}}}, nil
	case step.GetWasCachedResult() && t.refreshes < maxRefreshes:
		t.refreshes++
		if t.at, err = t.Write(ctx, t.standstill); err != nil {
			return nil, err
		}
		return t.ask(ctx, object, name)
	}

	proof = &Proof{}
	for _, next := range step.GetSubProblems().GetTraces() {
		part, err := t.descend(ctx, object, next)
		if err != nil {
			return nil, err
		}
		// Several branches of a union may allow; one is proof enough.
		if part != nil && (part.Path == nil || proof.Path == nil) {
			proof.Path = append(proof.Path, part.Path...)
			proof.Conditions = append(proof.Conditions, part.Conditions...)
		}
	}
	if proof.Path == nil && proof.Conditions == nil {
		return nil, errors.New("SpiceDB's trace does not show what allowed " + name + " on " + object.String())
	}
	return proof, nil
}

// descend follows a sub-step of a step on an object. It returns nil if the sub-step allows nothing.
func (t *tracer) descend(ctx context.Context, from Object, step *v1.CheckDebugTrace) (proof *Proof, err error) {
	to := objectFrom(step.GetResource())
	// A step that covers several objects lists their IDs and does not say which one allowed.
	if ids := strings.Split(to.ID, ","); len(ids) > 1 {
		for i := 0; i < len(ids) && proof == nil && err == nil; i++ {
			to.ID = ids[i]
			proof, err = t.ask(ctx, to, step.GetPermission())
		}
	} else if step.GetResult() == v1.CheckDebugTrace_PERMISSIONSHIP_HAS_PERMISSION {
		proof, err = t.follow(ctx, to, step)
	}
	if proof == nil || to == from {
		return proof, err
	}
	chain := &proof.Path
	if proof.Path == nil {
		chain = &proof.Conditions
	}
	*chain = append([]Tuple{{from, relationTo(to), to}}, *chain...)
	return proof, nil
}

// relationTo names the relation that leads to an object, which a trace leaves out.
func relationTo(o Object) string {
	switch o.Type {
	case zedname.Platform, zedname.SupportGrant:
		return zedname.Staff
	case zedname.CustomRole:
		return zedname.Role
	case zedname.RoleHolders:
		if strings.HasSuffix(o.ID, holdersScoped) {
			return zedname.ScopedCustom
		}
		return zedname.Custom
	}
	return zedname.Parent
}
