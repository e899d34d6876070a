package authority

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Judge implements request.Judge. It compares the facts before and after a mutation, and refuses it unless
// the caller, as they were before it, covers everything that is different.
//
// The rule has two exceptions. Whoever creates a resource may give it an owner and take its first role,
// and staff who have the power to may open a tenant for support.
func Judge(caller *request.View) (func(request.Mutation) error, error) {
	a, err := Of(caller)
	return a.judge, err
}

func (a *Authority) judge(m request.Mutation) error {
	a.recall(m.Before)
	if err := a.coverSurplus(surplus{m.After, m.Before, true}); err != nil {
		return err
	}
	if err := cmp.Or(a.coverSupportGrants(m), a.coverMoves(m)); err != nil || m.Sweeping {
		return err
	}
	if err := a.coverSurplus(surplus{m.Before, m.After, false}); err != nil {
		return err
	}
	return a.spareStronger(m.Before, m.After)
}

// surplus is the access in one state of some facts that another lacks. It is given if the first is the
// later, and otherwise taken away.
type surplus struct {
	in, notIn *records.Facts
	given     bool
}

// needed returns how long the caller must hold a part of a surplus that lasts until some time.
func (a *Authority) needed(s surplus, lasts relations.Expiry) relations.Expiry {
	if s.given {
		return lasts
	}
	return a.now()
}

func (a *Authority) coverSurplus(s surplus) error {
	until := a.needed(s, forGood)
	for id, member := range s.in.Members {
		if more, some := beyond(member, s.notIn.Members[id]); some {
			within, _ := s.extentOf(id)
			if err := cmp.Or(a.coverUntil(more, until), a.coverGroup(records.Everyone, within, until)); err != nil {
				return err
			}
		}
	}
	for id, offer := range s.in.Invitations {
		if other := s.notIn.Invitations[id]; offer.ExpiresAt.After(a.Now) && (other == nil || widens(offer, other)) {
			if err := a.coverOffer(offer.Assignment, offer.Groups, until); err != nil {
				return err
			}
		}
	}
	for name, permissions := range s.in.Roles {
		if other, there := s.notIn.Roles[name]; !there || !slices.Equal(permissions, other) {
			if err := a.coverRole(name, permissions, until); err != nil {
				return err
			}
		}
	}
	if err := cmp.Or(a.coverGroupSurplus(s), a.coverOwnerships(s)); err != nil {
		return err
	}
	return a.meet(a.surplusHoldings(s))
}

// CoverOffer refuses a caller who could not make someone a member, with a role and in some groups.
func (a *Authority) CoverOffer(role records.Assignment, groups []string) error {
	return a.coverOffer(role, groups, forGood)
}

func (a *Authority) coverOffer(role records.Assignment, groups []string, until relations.Expiry) error {
	err := cmp.Or(a.coverUntil(role, until), a.coverGroup(records.Everyone, extent{scope: role}, until))
	for i := 0; i < len(groups) && err == nil; i++ {
		err = a.coverGroup(groups[i], wholeTenant, until)
	}
	return err
}

// beyond returns what one membership has that another, which may be nil, lacks. A suspended member
// counts as holding their role, since they will once they are reinstated.
func beyond(m, other *records.Membership) (more records.Assignment, some bool) {
	if other == nil || m.Suspended != other.Suspended {
		return m.Assignment, true
	}
	return wider(m.Assignment, other.Assignment)
}

func wider(held, other records.Assignment) (more records.Assignment, some bool) {
	if !held.SameRole(other) || !held.Scoped && other.Scoped {
		return held, true
	}
	held.Environments = lists.Without(held.Environments, other.Environments)
	return held, other.Scoped && len(held.Environments) > 0
}

func widens(offer, other *records.Offer) bool {
	_, some := wider(offer.Assignment, other.Assignment)
	return some || len(lists.Without(offer.Groups, other.Groups)) > 0 || offer.ExpiresAt.After(other.ExpiresAt)
}

// holdingID tells one holding from another, wherever its resource lies.
type holdingID struct {
	holder        records.Holder
	on            records.Ref
	role, granted string
	expires       relations.Expiry
}

func idOf(h records.Holding) holdingID {
	return holdingID{h.Holder, h.Ref, h.Role, strings.Join(h.Granted, " "), h.Expires}
}

// surplusHoldings returns what the caller needs for the holdings that differ, and for those that a
// change to their holder or their resource brings into effect or ends.
func (a *Authority) surplusHoldings(s surplus) (needs []need) {
	if len(s.in.Holdings) == 0 {
		return nil
	}
	others := make(map[holdingID]records.Holding, len(s.notIn.Holdings))
	for _, h := range s.notIn.Holdings {
		others[idOf(h)] = h
	}
	for _, h := range s.in.Holdings {
		if other, there := others[idOf(h)]; there && s.takesEffect(h, other) || !there && !s.isIncidental(h) {
			needs = append(needs, a.needsOf(h, a.needed(s, h.Expires))...)
		}
	}
	return needs
}

// takesEffect reports whether a holding that is in both states is part of the surplus all the same. One
// that a move puts out of reach is not: whoever may move a resource may also delete it.
func (s surplus) takesEffect(h, other records.Holding) bool {
	holder, otherwise := s.in.Member(h.User), s.notIn.Member(h.User)
	switch {
	case h.Group != "": // coverMoves judges those that a move brings within a member's reach.
		return false
	case !holder.Includes(h.Environment):
		return false
	case !otherwise.Includes(other.Environment):
		return s.given || h.Environment == other.Environment
	}
	// To change someone's role, or to suspend them, the caller must hold as much as they do in all.
	return holder.Suspended != otherwise.Suspended || !holder.SameRole(otherwise.Assignment)
}

// isIncidental is true for a creator's holding on a new resource, and for one out of the reach of a member who is removed.
func (s surplus) isIncidental(h records.Holding) bool {
	if s.given {
		_, exists := s.in.Resources[h.Ref]
		_, existed := s.notIn.Resources[h.Ref]
		return exists && !existed
	}
	return s.removes(h.User) && !s.in.Members[h.User].Includes(h.Environment)
}

// coverRole refuses a caller who lacks some permissions anywhere that a custom role is held or offered.
func (a *Authority) coverRole(name string, permissions []string, until relations.Expiry) error {
	held, err := a.ExtentOf(name)
	if err != nil {
		return err
	}
	held.Rights = schema.Outright(permissions)
	return a.coverUntil(held, until)
}

// coverSupportGrants judges those that are new. A tenant may end any.
func (a *Authority) coverSupportGrants(m request.Mutation) error {
	for id, g := range m.After.SupportGrants {
		if _, old := m.Before.SupportGrants[id]; !old && !a.HasPower(schema.Support) {
			if err := a.Cover(records.Assignment{Role: g.Role}); err != nil {
				return err
			}
		}
	}
	return nil
}
