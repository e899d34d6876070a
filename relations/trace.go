package relations

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// Proof is the part of SpiceDB's trace that allowed a check.
type Proof struct {
	// Path leads from the object to the user; its last tuple is what the user holds.
	Path []Tuple
	// Conditions are the other tuples needed: the tenant's plan or settings, a custom role's permission, or the
	// membership that gives the user reach for what a group holds, or the role that their ownership needs.
	Conditions []Tuple

	// unbounded is true while the path leads through a group, and nothing yet shows that the user has reach.
	unbounded bool
}

// Held returns the tuple of the path that gives the access, and the IDs of the groups through which the user has it:
// from their own up to the one that holds it.
func (p *Proof) Held() (held Tuple, groups []string) {
	for _, held = range slices.Backward(p.Path) {
		switch {
		case held.Subject == everyone:
			return held, []string{Everyone}
		case held.IsForGroup():
			groups = append(groups, held.Subject.LocalID())
		}
		if held.IsForGroup() && held.Object.Type != zedname.Group {
			return held, groups
		}
	}
	return p.Path[len(p.Path)-1], nil
}

// Trace answers a question about a stream that is at a position at that revision. The proof is nil
// for a denial. The error is ErrFenced if the stream moved on before the proof was whole.
func (c *Client) Trace(ctx context.Context, at Revision, stream string, position int64, q Question) (*Proof, error) {
	return c.TraceWith(ctx, at, stream, position, q, nil)
}

// TraceWith is Trace for a question that allows only together with some more permissions on its object, which hold
// for every user or for none: features and conditions.
func (c *Client) TraceWith(ctx context.Context, at Revision, stream string, position int64, q Question, besides []string) (*Proof, error) {
	t := tracer{Client: c, at: at, standstill: Batch{Stream: stream, After: position, Position: position}, user: q.User, context: q.Context}
	proof, err := t.ask(ctx, q.Object, q.Permission)
	for i := 0; i < len(besides) && proof != nil; i++ {
		more, err := t.ask(ctx, q.Object, besides[i])
		if more == nil {
			return nil, err
		}
		proof.Conditions = append(proof.Conditions, more.Conditions...)
	}
	if proof != nil {
		// The ways to the plan and to a membership start as the path does.
		shown := slices.Clone(proof.Path)
		proof.Conditions = slices.DeleteFunc(proof.Conditions, func(t Tuple) bool {
			shown = append(shown, t)
			return slices.Index(shown, t) < len(shown)-1
		})
	}
	return proof, err
}

type tracer struct {
	*Client
	at      Revision
	user    Object
	context *Context
	// standstill changes nothing. Writing it gives a revision that SpiceDB has cached nothing for.
	standstill Batch
	refreshes  int
}

const maxRefreshes = 32

func (t *tracer) ask(ctx context.Context, object Object, permission string) (*Proof, error) {
	response, err := t.check(ctx, t.at, Question{object, permission, t.user, t.context}, true)
	if err != nil || response.GetPermissionship() != hasPermission {
		return nil, err
	}
	return t.follow(ctx, object, response.GetDebugTrace().GetCheck())
}

// follow reads the proof from a step, on one object, that SpiceDB allowed.
func (t *tracer) follow(ctx context.Context, object Object, step *v1.CheckDebugTrace) (proof *Proof, err error) {
	name, isRelation := step.GetPermission(), step.GetPermissionType() == v1.CheckDebugTrace_PERMISSION_TYPE_RELATION
	if isRelation {
		if step.GetCaveatEvaluationInfo() != nil {
			return &Proof{Conditions: []Tuple{related(object, name, everyone)}}, nil
		}
		if proof, err := t.direct(ctx, object, name); proof != nil || err != nil {
			return proof, err
		}
	}
	if step.GetWasCachedResult() && t.refreshes < maxRefreshes {
		t.refreshes++
		if t.at, err = t.Write(ctx, t.standstill); err != nil {
			return nil, err
		}
		return t.ask(ctx, object, name)
	}

	var found branches
	for _, next := range step.GetSubProblems().GetTraces() {
		to, part, err := t.descend(ctx, next)
		switch {
		case err != nil:
			return nil, err
		case part == nil:
			continue
		case isRelation:
			part.startWith(relatedToMembers(object, name, to))
			part.unbounded = true
		case to != object:
			part.startWith(related(object, relationTo(to), to))
		case name == zedname.OwnerInRole && next.GetPermission() != zedname.Owner:
			part = &Proof{Conditions: slices.Concat(part.Path, part.Conditions)}
		}
		found.add(next.GetPermission(), part)
	}
	if proof = found.proof(); proof.Path == nil && proof.Conditions == nil {
		return nil, errors.New("SpiceDB's trace does not show what allowed " + name + " on " + object.String())
	}
	return proof, nil
}

// direct returns the proof of a relation that allowed, or nil if it did so through a group that is in it.
func (t *tracer) direct(ctx context.Context, object Object, relation string) (*Proof, error) {
	switch {
	case object.Type == zedname.CustomRole || object.Type == schema.Tenant && strings.HasPrefix(relation, zedname.Plan("")):
		return &Proof{Conditions: []Tuple{related(object, relation, everyone)}}, nil
	case object.Type != zedname.Group && !strings.HasPrefix(relation, zedname.ForGroups("")):
		return &Proof{Path: []Tuple{related(object, relation, t.user)}}, nil
	}
	// A model may use such names for its own types and roles, and a trace does not say who is in a relation.
	for _, subject := range []Object{t.user, everyone} {
		var proof *Proof
		_, err := t.read(ctx, t.at, &v1.RelationshipFilter{
			ResourceType: object.Type, OptionalResourceId: object.ID, OptionalRelation: relation,
			OptionalSubjectFilter: &v1.SubjectFilter{SubjectType: subject.Type, OptionalSubjectId: subject.ID},
		}, func(held Tuple, _ Expiry) { proof = &Proof{Path: []Tuple{held}, unbounded: subject == everyone} })
		if proof != nil || err != nil {
			return proof, err
		}
	}
	return nil, nil
}

// descend follows a sub-step, and returns the object that it allowed on. The proof is nil if it allows nothing.
func (t *tracer) descend(ctx context.Context, step *v1.CheckDebugTrace) (on Object, proof *Proof, err error) {
	on = objectFrom(step.GetResource())
	ids := strings.Split(on.ID, ",")
	if len(ids) == 1 {
		if step.GetResult() == v1.CheckDebugTrace_PERMISSIONSHIP_HAS_PERMISSION || step.GetCaveatEvaluationInfo().GetResult() == v1.CaveatEvalInfo_RESULT_TRUE {
			proof, err = t.follow(ctx, on, step)
		}
		return on, proof, err
	}
	// A step that covers several objects lists their IDs and does not say which one allowed.
	slices.Sort(ids)
	allowed, err := t.CheckAll(ctx, t.at, lists.Map(ids, func(id string) Question {
		return Question{Object{on.Type, id}, step.GetPermission(), t.user, t.context}
	}))
	if first := slices.Index(allowed, true); first >= 0 {
		on.ID = ids[first]
		proof, err = t.ask(ctx, on, step.GetPermission())
	}
	return on, proof, err
}

func (p *Proof) startWith(link Tuple) {
	chain := &p.Path
	if p.Path == nil {
		chain = &p.Conditions
	}
	*chain = append([]Tuple{link}, *chain...)
}

// branches are the sub-steps of one step that allowed. Of several in a union, one is proof enough. A trace shows no
// operators, so it may have either half of the intersection of a group and reach without the other.
type branches struct {
	bounded, unbounded, reach *Proof
	conditions                []Tuple
}

func (b *branches) add(name string, part *Proof) {
	switch {
	case part.Path == nil:
		b.conditions = append(b.conditions, part.Conditions...)
	case name == zedname.InReach || name == zedname.WithScopeAll || name == zedname.InScope:
		b.reach = cmp.Or(b.reach, part)
	case part.unbounded:
		b.unbounded = cmp.Or(b.unbounded, part)
	default:
		b.bounded = cmp.Or(b.bounded, part)
	}
}

func (b *branches) proof() *Proof {
	proof := cmp.Or(b.bounded, b.unbounded, b.reach, &Proof{})
	if proof.unbounded && b.reach != nil {
		proof.Conditions, proof.unbounded = append(proof.Conditions, b.reach.Path...), false
	}
	proof.Conditions = append(proof.Conditions, b.conditions...)
	return proof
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
