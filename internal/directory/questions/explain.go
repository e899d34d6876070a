package questions

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Reason is why a check is allowed or denied.
type Reason string

// The reasons to allow, and the reasons to deny. Of the latter, the first that applies is given.
const (
	ByRole         Reason = "role"
	ByResourceRole Reason = "resource_role"
	ByOwnership    Reason = "owner"
	ByGrant        Reason = "grant"
	ByPlatformRole Reason = "platform_role"
	BySupportGrant Reason = "support_grant"

	AccountInactive     Reason = "account_inactive"
	UnknownResource     Reason = "unknown_resource"
	NotAMember          Reason = "not_a_member"
	Suspended           Reason = "suspended"
	OutsideScope        Reason = "outside_scope"
	RoleLacksPermission Reason = "role_lacks_permission"
	PlanLacksFeature    Reason = "plan_lacks_feature"
	ConditionFailed     Reason = "condition_failed"
)

// Explanation is a decision with its cause.
type Explanation struct {
	Allowed bool
	Reason  Reason
	// Message is a sentence or a few that can be passed on to the person.
	Message string
	// Path has the relationships that allowed it: those from the object to the person, and then any
	// that were needed besides. It is empty for a denial.
	Path []relations.Tuple
	// Groups is set if a group holds the access. It leads from a group that the person is in up to that one.
	Groups []records.Group
	// Conditions are those that had to hold for an allow, or for ConditionFailed those that stand in the way.
	Conditions []string
	// Missing is as in a Decision.
	Missing []string
}

// Explain is Check with a cause. The verdict and the path come from SpiceDB's trace. A denial leaves
// no trace to read, so the directory's facts say what is missing.
func (s Checks) Explain(ctx context.Context, c *request.Caller, check Check) (*Explanation, error) {
	var question request.Question
	explanation, err := request.Read(ctx, s.requests, c, func(v *request.View) (_ *Explanation, err error) {
		if question, err = ask(v, check, nil); err != nil {
			return nil, err
		}
		if v.Who.User != "" {
			if err := v.Enter(); err != nil {
				return nil, err
			}
		}
		e := explainer{View: v, Question: question}
		why, err := e.explain()
		return why, cmp.Or(err, e.unnamed)
	})
	if err != nil || !check.Audit {
		return explanation, err
	}
	return explanation, s.auditDecisions(ctx, c, func(record func(request.Question, bool)) { record(question, explanation.Allowed) })
}

type explainer struct {
	*request.View
	request.Question
	member *records.User // nil if they are none
	// known is false for someone of whom the tenant knows nothing.
	known bool
	// name and thing are what to call the person and the object.
	name, thing string
	// grounds are set once a denial has been found to come of conditions.
	grounds request.Grounds
	// unnamed is the error with which a name could not be read.
	unnamed error
}

func (e *explainer) explain() (*Explanation, error) {
	proof, err := e.Prove(e.Question)
	if err != nil {
		return nil, err
	}
	if e.member, err = e.User(e.ID); err != nil && !refusal.Is(err, refusal.KindNotFound) {
		return nil, err
	}
	people, err := e.KnownPeople([]string{e.ID})
	if err != nil {
		return nil, err
	}
	e.name, e.thing, e.known = cmp.Or(people[e.ID].Called(), e.ID), e.called(e.On), len(people) > 0
	if proof == nil {
		reason, message, err := e.denial()
		return &Explanation{
			Reason: reason, Message: message, Path: []relations.Tuple{}, Conditions: e.grounds.Obstacles().Names(), Missing: e.grounds.Missing(),
		}, err
	}
	why := &Explanation{Allowed: true, Path: slices.Concat(proof.Path, proof.Conditions), Conditions: proof.Met}
	if held, chain := proof.Held(); chain == nil {
		why.Reason, why.Message = e.allowance(held)
	} else if why.Groups, err = e.groupsAlong(chain); err == nil {
		why.Reason, why.Message = e.groupAllowance(held, why.Groups)
	}
	for _, name := range proof.Met {
		why.Message += " It depends on " + request.Verdict{Condition: e.Model.Condition(name), Outcome: relations.Outcome{Holds: true}}.String()
	}
	return why, err
}

// called is the name of an object, or its ID if the caller may not view it.
func (e *explainer) called(ref records.Ref) string {
	switch {
	case ref.Type == schema.Tenant:
		return "the tenant as a whole"
	case !e.TenantExists():
		return ref.ID
	}
	names, err := namesOf(e.View, ref)
	e.unnamed = cmp.Or(e.unnamed, err)
	return names.Of(ref)
}

func (e *explainer) environment(id string) string { return e.called(records.EnvironmentPlace(id).Ref) }

// placeOf is what to call the resource on which a tuple is held.
func (e *explainer) placeOf(held relations.Tuple) string {
	return e.called(records.Ref{Type: held.Object.Type, ID: held.Object.LocalID()})
}

// asRole writes a role after "is": "a manager", "an L1 analyst".
func asRole(role string) string {
	role = strings.ReplaceAll(role, "_", " ")
	if strings.ContainsAny(role[:1], "aeioAEIO") || len(role) > 1 && strings.Contains("fhlmnrsx", role[:1]) && role[1] >= '0' && role[1] <= '9' {
		return "an " + role
	}
	return "a " + role
}

// allowance tells of the tuple that the person holds.
func (e *explainer) allowance(held relations.Tuple) (Reason, string) {
	permission, on := e.Permission.Name, e.placeOf(held)
	allows := "which allows " + permission + " on " + e.thing + "."
	switch {
	case held.Object.Type == zedname.Platform:
		return ByPlatformRole, fmt.Sprintf("%s has the platform role %s, %s", e.name, held.Relation, allows)
	case held.Object.Type == zedname.SupportGrant:
		return BySupportGrant, fmt.Sprintf("%s holds a support grant as %s, %s", e.name, asRole(held.Relation), allows)
	case e.Model.Type(held.Object.Type) == nil:
		return ByRole, fmt.Sprintf("%s is %s, %s", e.name, e.standing(), allows)
	case held.Relation == zedname.Owner:
		return ByOwnership, fmt.Sprintf("%s owns %s, which allows %s on it.", e.name, on, permission)
	case held.Relation == zedname.Granted(permission):
		return ByGrant, fmt.Sprintf("%s was granted %s on %s.", e.name, permission, on)
	}
	return ByResourceRole, fmt.Sprintf("%s is %s on %s, %s", e.name, asRole(held.Relation), on, allows)
}

// standing writes the member's role and scope: "a manager in Staging only".
func (e *explainer) standing() string {
	if e.member == nil {
		return "a member"
	}
	return e.asStanding(e.member.Assignment())
}

func (e *explainer) asStanding(held records.Assignment) string {
	role, ids := asRole(held.Role), held.Environments
	switch last := len(ids) - 1; {
	case !held.Scoped:
		return role
	case last < 0:
		return role + " in no environment"
	case last == 0:
		return role + " in " + e.environment(ids[0]) + " only"
	case last < 5:
		return role + " in " + strings.Join(lists.Map(ids[:last], e.environment), ", ") + " and " + e.environment(ids[last]) + " only"
	}
	return fmt.Sprintf("%s in %d environments only", role, len(ids))
}

func (e *explainer) denial() (Reason, string, error) {
	if e.known || e.Who.User == "" || e.MayDoEverything() {
		if inactive, err := e.Exists("FROM accounts WHERE id = ? AND NOT active", e.ID); err != nil || inactive {
			return AccountInactive, fmt.Sprintf("The account of %s is deactivated.", e.name), err
		}
	}
	if known, err := e.Knows(e.On); err != nil || !known {
		return UnknownResource, fmt.Sprintf("%s has access to no %s %s.", e.name, e.On.Type, e.On.ID), err
	}
	at, err := e.Locate(e.On)
	if refusal.Is(err, refusal.KindNotFound) {
		return UnknownResource, e.absence(), nil
	} else if err != nil {
		return "", "", err
	}
	p := e.Permission
	if !e.Counts(p) {
		return RoleLacksPermission, fmt.Sprintf("This API key of %s leaves out %s.", e.name, p.Name), nil
	}
	if p.Feature != "" || p.Conditional {
		if grounds, err := e.Grounds(e.Question); err != nil {
			return "", "", err
		} else if grounds.Held() {
			return e.holderDenial(grounds)
		}
	}
	switch {
	case e.member == nil:
		return NotAMember, fmt.Sprintf("%s is not a member of this tenant.", e.name), nil
	case e.member.Suspended:
		return Suspended, fmt.Sprintf("%s is suspended in this tenant.", e.name), nil
	}
	return e.memberDenial(at)
}

// absence says which of the tenant and the object does not exist.
func (e *explainer) absence() string {
	switch {
	case !e.TenantExists():
		return fmt.Sprintf("There is no tenant %s.", e.Tenant)
	case e.On.Type == schema.Tenant:
		return fmt.Sprintf("The question is asked in the tenant %s, and cannot be about another tenant, %s.", e.Tenant, e.On.ID)
	}
	return fmt.Sprintf("There is no %s %s in this tenant.", e.On.Type, e.On.ID)
}

// holderDenial tells why a person cannot use a permission that they hold.
func (e *explainer) holderDenial(grounds request.Grounds) (Reason, string, error) {
	p := e.Permission
	if grounds.Allowed() {
		return "", "", request.ErrOvertaken
	}
	if grounds.OnPlan {
		e.grounds = grounds
		return ConditionFailed, grounds.Obstruction(e.name, p.Name), nil
	}
	t, err := e.CurrentTenant()
	if err != nil {
		return "", "", err
	}
	return PlanLacksFeature, fmt.Sprintf("%s needs the feature %s, which the %s plan does not include.", p.Name, p.Feature, t.Plan), nil
}

// idleOwnership returns a sentence about the person's ownership of the object, if it lacks the tenant role that it needs.
func (e *explainer) idleOwnership() (string, error) {
	t := e.Model.Type(e.On.Type)
	if t == nil || t.OwnerRoles == nil || !t.OwnerRights().Mention(e.Permission.Name) {
		return "", nil
	}
	r, err := e.Resource(e.On)
	if err != nil || r.OwnerID != e.ID {
		return "", err
	}
	return fmt.Sprintf(" They own %s, but that counts only for %s.", e.thing, strings.Join(lists.Map(t.OwnerRoles, asRole), " or ")), nil
}

func (e *explainer) memberDenial(at records.Place) (Reason, string, error) {
	held, err := e.AssignmentOf(e.member)
	p, is := e.Permission, e.name+" is "+e.standing()
	if err != nil || !held.Includes(at.Environment) || held.Rights.Mention(p.Name) && !held.AppliesIn(p, at.Environment) {
		return OutsideScope, is + e.elsewhere(at) + ".", err
	}
	reason, message, err := e.groupDenial(at, fmt.Sprintf("%s, a role that does not include %s", is, p.Name))
	ownership, failed := e.idleOwnership()
	return reason, message + ownership, cmp.Or(err, failed)
}

// elsewhere ends a sentence about a role that does not apply at a place.
func (e *explainer) elsewhere(at records.Place) string {
	switch {
	case at.Type == schema.Tenant:
		return fmt.Sprintf(", which does not allow %s on %s", e.Permission.Name, e.thing)
	case at.Type == schema.Environment:
		return ", not in " + e.thing
	case at.Environment == "":
		return fmt.Sprintf("; %s is in no environment", e.thing)
	}
	return fmt.Sprintf("; %s is in %s", e.thing, e.environment(at.Environment))
}
