package authority

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// Member is a member whom the caller is about to change.
type Member struct {
	*records.User
	Held records.Assignment
}

// MemberFor passes the guard of an operation, and returns the member that it is for.
func MemberFor(c *request.Change, operation schema.Operation, id string) (Member, error) {
	if err := c.Permit(operation); err != nil {
		return Member{}, err
	}
	return MemberOf(c.View, id)
}

// MemberOf returns a member, or a NotFound error.
func MemberOf(v *request.View, id string) (Member, error) {
	u, err := v.User(id)
	if err != nil {
		return Member{}, err
	}
	held, err := v.AssignmentOf(u)
	return Member{u, held}, err
}

// CoveredMemberFor is MemberFor for an operation on a member's means of signing in. That changes no fact
// for Judge to see, and yet concerns all that the member holds.
func CoveredMemberFor(c *request.Change, operation schema.Operation, id string) (Member, error) {
	t, err := MemberFor(c, operation, id)
	if err != nil {
		return t, err
	}
	a, err := Of(c.View)
	if err != nil {
		return t, err
	}
	refusals, err := a.CoverMembers(*t.User)
	return t, cmp.Or(err, refusals[id])
}

// CoverMembers returns, by ID, a refusal for each of some members who holds more than the caller: by their
// role and scope, or by what they own, were given or get from their groups within that scope.
func (a *Authority) CoverMembers(users ...records.User) (map[string]error, error) {
	refusals, members := map[string]error{}, map[string]records.Assignment{}
	var open []string
	for _, u := range users {
		id := u.ID
		members[id] = u.Assignment()
		refusals[id] = a.coverUntil(members[id], a.now())
		if covered, err := request.Passes(refusals[id]); err != nil {
			return nil, err
		} else if covered && !a.coversEverything {
			open = append(open, id)
		}
	}
	needs, err := a.needsOfMembers(open, members)
	if err != nil {
		return nil, err
	}
	belongings, err := a.Belongings(open...)
	if err != nil {
		return nil, err
	}
	for _, id := range open {
		refusals[id] = a.meet(needs[id])
		for _, b := range belongings[id] {
			if b.Direct && refusals[id] == nil {
				refusals[id] = a.coverGroup(b.GroupID, extent{scope: members[id]}, a.now())
			}
		}
		if _, err := request.Passes(refusals[id]); err != nil {
			return nil, err
		}
	}
	return refusals, nil
}

// needsOfMembers returns, by ID, what the caller needs to cover what some members own or were given within their scopes.
func (a *Authority) needsOfMembers(ids []string, scopes map[string]records.Assignment) (map[string][]need, error) {
	if a.coversEveryHolding() {
		return nil, nil
	}
	holdings, err := a.HoldingsOf(ids...)
	needs := map[string][]need{}
	for _, h := range holdings {
		if scopes[h.User].Includes(h.Environment) {
			needs[h.User] = append(needs[h.User], a.needsOf(h, a.now())...)
		}
	}
	return needs, err
}

// coversEveryHolding reports whether the caller's roles alone give all that anyone could own or be given.
func (a *Authority) coversEveryHolding() bool {
	lacks := func(rights schema.Rights) bool { return !a.holdsEverywhere(rights) }
	return a.coversEverything || !slices.ContainsFunc(a.Model.Types, func(t schema.ResourceType) bool {
		return lacks(t.OwnerRights()) || lacks(schema.Outright(t.Grantable)) || slices.ContainsFunc(t.Roles, func(r schema.Role) bool { return lacks(r.Rights()) })
	})
}
