package questions

import (
	"cmp"
	"context"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// Filter describes the objects of a type on which a person has a permission, so that a product can select them from its own
// tables. An object is among them if and only if one of the fields takes it in.
type Filter struct {
	All bool
	// Environments take in what lies in them at any depth, and Outside what lies in none.
	Environments []string
	Outside      bool
	// Within are resources that take in what lies in them at any depth, but not themselves.
	Within []records.Ref
	IDs    []string
}

// Filter costs what the person holds, however many objects there are.
func (s Lookups) Filter(ctx context.Context, c *request.Caller, userID, permission, objectType string, given request.Context) (Filter, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (f Filter, err error) {
		who, err := subjectIn(v, userID, given)
		if err == nil && objectType != schema.Environment {
			_, err = v.ResourceType("type", objectType)
		}
		if err != nil {
			return f, err
		}
		wanted, err := v.AskedPermission(permission, objectType)
		if err == nil && who.ID != v.Who.User {
			err = requireWholeView(v, wanted, objectType)
		}
		if err != nil {
			return f, err
		}
		reach, err := v.ReachOf(who, wanted)
		if f.All = reach.All; err != nil || f.All {
			return f, err
		}
		environments := lists.Distinct(lists.Without(reach.Environments, []string{""}))
		if objectType == schema.Environment {
			return Filter{IDs: environments}, nil
		}
		f.Environments, f.Outside = environments, slices.Contains(reach.Environments, "")
		if reach.Holder != nil {
			f.Within, f.IDs, err = heldResources(v, request.Question{Subject: who, Permission: wanted}, reach, objectType)
		}
		return f, err
	})
}

// requireWholeView refuses a caller whom someone else's filter could tell of objects that they may not list.
func requireWholeView(v *request.View, wanted *schema.Permission, objectType string) error {
	if narrowed, err := keepListable(v, new(records.Filter), wanted, objectType); err != nil || !narrowed {
		return err
	}
	return refusal.Forbidden("A filter for someone else needs the right to view every %s. /lookup/resources lists those that you may view.", objectType)
}

// heldResources returns what the resource roles, ownership and grants of a reach's holder and their groups add to its environments.
func heldResources(v *request.View, q request.Question, reach records.Reach, objectType string) (within []records.Ref, ids []string, err error) {
	own, err := v.HoldingsOf(reach.Holder.ID)
	if err != nil {
		return nil, nil, err
	}
	shared, err := v.HoldingsOfGroups(reach.Groups...)
	if err != nil {
		return nil, nil, err
	}
	scope, containers := reach.Holder.Assignment(), typesAbove(v.Model, objectType)
	// inside says of each candidate whether the holding also counts for what lies in it.
	inside := map[records.Ref]bool{}
	for _, h := range append(own, shared...) {
		passesDown := h.Role != "" && slices.Contains(containers, h.Type)
		if (passesDown || h.Type == objectType) && scope.Includes(h.Environment) && !slices.Contains(reach.Environments, h.Environment) &&
			v.RightsOf(h).Give(reach.Permission, reach.Conditions) {
			inside[h.Ref] = inside[h.Ref] || passesDown
		}
	}
	candidates := make([]request.Question, 0, len(inside))
	for q.On = range inside {
		candidates = append(candidates, q)
	}
	slices.SortFunc(candidates, func(a, b request.Question) int {
		return cmp.Or(cmp.Compare(a.On.Type, b.On.Type), cmp.Compare(a.On.ID, b.On.ID))
	})
	allowed, err := v.AnswerAll(candidates)
	if err != nil {
		return nil, nil, err
	}
	for _, confirmed := range lists.Keep(candidates, allowed) {
		if inside[confirmed.On] {
			within = append(within, confirmed.On)
		}
		if confirmed.On.Type == objectType {
			ids = append(ids, confirmed.On.ID)
		}
	}
	return within, ids, nil
}

// typesAbove lists the resource types in which one of a type can lie, at any depth.
func typesAbove(m *schema.Model, name string) []string {
	above := slices.Clone(m.Type(name).Parents)
	for i := 0; i < len(above); i++ {
		if t := m.Type(above[i]); t != nil {
			above = append(above, lists.Without(t.Parents, above)...)
		}
	}
	return above
}
