package imports

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

// Users adds the people of a table, or none of them. An admin key makes them members; a
// person invites them.
func (s *Part) Users(ctx context.Context, c *request.Caller, in Input) (*Result, error) {
	return s.run(ctx, c, in, importer{
		guard:  func(v *request.View) error { return v.Permit(schema.InviteUsers) },
		layout: userLayoutIn,
		row:    personIn,
		plan:   s.planUsers,
	})
}

// userRow is a row whose cells are valid.
type userRow struct {
	*importRow
	records.Person
	offer *offer
	// member is set if the tenant has the person already. joins then has the groups that they are not yet in.
	member *records.User
	joins  []listedGroup
}

type userImport struct {
	*request.View
	*importPlan
	offers   *offers
	delivery access.Delivery
	// mayView is false for a caller who may not be told who is a member. To them, nobody is.
	mayView bool
	// The rows seen so far, by folded address and by ID.
	byEmail, byID  map[string]*userRow
	fresh, updated []*userRow
}

func (s *Part) planUsers(v *request.View, rows []*importRow, p *importPlan) error {
	offers, err := offersOf(v)
	if err != nil {
		return err
	}
	u := &userImport{View: v, importPlan: p, offers: offers, delivery: s.delivery, byEmail: map[string]*userRow{}, byID: map[string]*userRow{}}
	if u.mayView, err = v.MayViewUsers(); err != nil {
		return err
	}
	p.write = u.store
	return p.checkInChunks(rows, u.check)
}

func (u *userImport) check(chunk []*importRow) error {
	var rows []*userRow
	for _, r := range chunk {
		row := &userRow{importRow: r, Person: records.Person{Email: r.cells[0], ID: r.cells[1], Name: sheet.Prose(r.cells[2])}}
		if r.gone != "" { // its other cells are put to no use, so they can have no faults
			if row.ID = ""; input.Email("email", &row.Email) != nil {
				row.Email = ""
			}
			rows = append(rows, row)
			continue
		}
		row.offer = u.offers.read(offerCells{r.cells[3], r.cells[4], r.cells[5], r.groups})
		errs := []error{input.Email("email", &row.Email), input.Text("id", row.ID, input.MaxID), input.Text("name", row.Name, input.MaxName)}
		if sound, err := u.blame(r.number, append(errs, row.offer.faults...)...); err != nil {
			return err
		} else if sound {
			rows = append(rows, row)
		}
	}
	known, err := u.knownAmong(rows)
	if err != nil {
		return err
	}
	for _, row := range rows {
		outcome, err := u.judge(row, known)
		if sound, err := u.blame(row.number, err); err != nil {
			return err
		} else if !sound {
			continue
		}
		if outcome != Unchanged && outcome != Skipped {
			u.plan(row, outcome)
		}
		u.count(row.number, outcome, func() []string {
			if outcome == Skipped {
				return []string{row.Email, "", fmt.Sprintf("%.*s", input.MaxName, row.Name), "", "", "", ""}
			}
			a := row.offer.Access()
			if member := known.members[fold.AddressKey(row.Email)]; member != nil {
				a = records.Access{Role: member.Role, Scope: member.Scope, EnvironmentIDs: records.EnvironmentIDs(member.Environments)}
			}
			return []string{row.Email, row.ID, row.Name, a.Role, string(a.Scope), strings.Join(a.EnvironmentIDs, ", "), strings.Join(groupIDs(row.offer.groups), ", ")}
		})
	}
	return nil
}

func (u *userImport) plan(row *userRow, outcome Outcome) {
	next := step{row: row.importRow, load: rowLoad + row.offer.listed + len(row.offer.groups)}
	if outcome == Created { // an invitation takes no ID, and so keeps its place in the file
		next.id = row.ID
	}
	if u.steps = append(u.steps, next); outcome == Updated {
		u.updated = append(u.updated, row)
	} else {
		u.fresh = append(u.fresh, row)
	}
}

// knownPeople is what the tenant holds about the people in some rows. Addresses are folded.
type knownPeople struct {
	members     map[string]*records.User
	ids         map[string]bool
	invitations map[string]*records.Invitation
	// belongings are those of the members, by ID, if any row names a group.
	belongings map[string][]records.Belonging
}

func (u *userImport) knownAmong(rows []*userRow) (knownPeople, error) {
	known := knownPeople{map[string]*records.User{}, map[string]bool{}, map[string]*records.Invitation{}, nil}
	addresses := sqldb.List(lists.Map(rows, func(r *userRow) string { return fold.AddressKey(r.Email) }))
	if u.mayView {
		members, err := records.Users.Unordered(u.Reader, records.Where("email_key IN list(?) AND tenant_id = ?", addresses, u.Tenant))
		if err := cmp.Or(err, u.WithEnvironments(members)); err != nil {
			return known, err
		}
		for i := range members {
			known.members[fold.AddressKey(members[i].Email)] = &members[i]
		}
		if u.offers.groups != nil {
			if known.belongings, err = u.Belongings(lists.Map(members, records.Users.KeyOf)...); err != nil {
				return known, err
			}
		}
	}
	if u.Who.Unrestricted() {
		named := lists.Map(rows, func(r *userRow) string { return r.ID })
		ids, err := u.Column("SELECT user_id FROM members WHERE tenant_id = ? AND user_id IN list(?)", u.Tenant, sqldb.List(named))
		if err != nil {
			return known, err
		}
		for _, id := range ids {
			known.ids[id] = true
		}
	}
	invitations, err := records.Invitations.Unordered(u.Reader, u.PendingInvitations().And("email_key IN list(?)", addresses))
	err = cmp.Or(err, u.CompleteInvitations(invitations))
	for i := range invitations {
		if invitations[i].Status == records.InvitationPending {
			known.invitations[fold.AddressKey(invitations[i].Email)] = &invitations[i]
		}
	}
	return known, err
}

func (u *userImport) judge(row *userRow, known knownPeople) (Outcome, error) {
	address, direct := fold.AddressKey(row.Email), u.Who.Unrestricted()
	switch first := u.byEmail[address]; {
	case first != nil && !first.agreesWith(row):
		return "", refusal.Invalid("email", "is %q, as in row %d, which says something else: keep one of the two", row.Email, first.number)
	case row.gone != "":
		if address != "" {
			u.byEmail[address] = row
		}
		u.warnOfSkipped(row, known)
		return Skipped, nil
	case first != nil:
		return Unchanged, nil
	}
	if first := u.byID[row.ID]; first != nil {
		return "", refusal.Invalid("id", "is %q, as in row %d, which has another address: keep one of the two", row.ID, first.number)
	}
	if u.byEmail[address] = row; row.ID != "" {
		u.byID[row.ID] = row
	}

	// An invitation has no ID, so a person's import cannot tell which one its member came to have.
	switch member := known.members[address]; {
	case member != nil && direct && row.ID != "" && row.ID != member.ID:
		return "", contradicts("id", "is %q, but the member with this address is %q", row.ID, member.ID)
	case member != nil:
		return u.judgeMember(row, member, known.belongings[member.ID])
	case direct && known.ids[row.ID]:
		return "", contradicts("email", "is %q, but the member %q has another address", row.Email, row.ID)
	case row.offer.refused != nil:
		return "", row.offer.refused
	case direct:
		return Created, nil
	}
	return u.judgeInvitation(row, known.invitations[address])
}

// judgeMember puts a member in those of the row's groups that they are not in themselves.
func (u *userImport) judgeMember(row *userRow, member *records.User, belongings []records.Belonging) (Outcome, error) {
	row.member, row.joins = member, slices.DeleteFunc(slices.Clone(row.offer.groups), func(g listedGroup) bool {
		return slices.ContainsFunc(belongings, func(b records.Belonging) bool { return b.Direct && b.GroupID == g.id })
	})
	if err := row.offer.compare(member); err != nil || len(row.joins) == 0 {
		return Unchanged, err
	}
	return Updated, u.offers.coverGroups(row.joins)
}

// judgeInvitation takes the invitation that is pending for the row's address, or nil.
func (u *userImport) judgeInvitation(row *userRow, pending *records.Invitation) (Outcome, error) {
	groups := row.offer.groups
	if slices.ContainsFunc(groups, func(g listedGroup) bool { return g.until != 0 }) {
		return "", refusal.Invalid("groups", "has a deadline, which an invitation cannot carry: add the person to that group once they have joined")
	}
	switch err := cmp.Or(access.RefuseEmptyScope(row.offer.Assignment), u.offers.coverGroups(groups)); {
	case err != nil || pending == nil:
		return Invited, err
	case row.offer.Equal(pending.Assignment()) && (len(groups) == 0 || slices.Equal(groupIDs(groups), pending.GroupIDs)):
		return Unchanged, nil
	}
	return Invited, inColumn("email", u.offers.CoverOffer(pending.Assignment(), pending.GroupIDs))
}

func (r *userRow) agreesWith(other *userRow) bool {
	if r.gone != "" || other.gone != "" {
		return r.gone != "" && other.gone != ""
	}
	return r.ID == other.ID && r.Name == other.Name && r.offer.Equal(other.offer.Assignment) && slices.Equal(r.offer.groups, other.offer.groups)
}

// warnOfSkipped says who is left out, and whether the tenant still has them: an import takes nothing away.
func (u *userImport) warnOfSkipped(row *userRow, known knownPeople) {
	who, address := cmp.Or(row.Email, "the person in it"), fold.AddressKey(row.Email)
	switch member := known.members[address]; {
	case member != nil && member.Status == records.StatusActive && address != "":
		u.retained.add("Row %d is skipped, since its %s, but %s is still an active member: suspend or remove them.", row.number, row.gone, who)
	case known.invitations[address] != nil:
		u.retained.add("Row %d is skipped, since its %s, but %s still has a pending invitation: revoke it.", row.number, row.gone, who)
	default:
		u.leftOut.add("Row %d is skipped, since its %s: %s gets no access.", row.number, row.gone, who)
	}
}

func (u *userImport) store(c *request.Change) error {
	err := writeInChunks(c, u.updated, func(rows []*userRow) error {
		return access.InsertGroupMembers(c, slices.Concat(lists.Map(rows, func(r *userRow) []access.Joining { return joiningsOf(r.member.ID, r.joins) })...))
	})
	switch {
	case err != nil:
		return err
	case u.Who.Unrestricted():
		return u.add(c)
	}
	return u.invite(c)
}

func (u *userImport) add(c *request.Change) error {
	return writeInChunks(c, u.fresh, func(rows []*userRow) error {
		var joinings []access.Joining
		members := lists.Map(rows, func(r *userRow) access.CheckedMember {
			person := records.Person{ID: records.IDOrNew(r.ID), Email: r.Email, Name: r.Name}
			joinings = append(joinings, joiningsOf(person.ID, r.offer.groups)...)
			return access.CheckedMember{Person: person, Assignment: r.offer.Assignment}
		})
		if err := access.InsertMembers(c, members); err != nil {
			return err
		}
		return access.InsertGroupMembers(c, joinings)
	})
}

func (u *userImport) invite(c *request.Change) error {
	return writeInChunks(c, u.fresh, func(rows []*userRow) error {
		invitations := lists.Map(rows, func(r *userRow) access.CheckedInvitation {
			return access.CheckedInvitation{ID: c.NewID(), Email: r.Email, Assignment: r.offer.Assignment, Groups: groupIDs(r.offer.groups)}
		})
		tokens, err := u.delivery.SendInvitations(c, invitations, events.UserInvited)
		if err == nil && c.Who.Kind == request.AdminKey {
			u.Invitations = slices.Grow(u.Invitations, len(tokens))
			for i, token := range tokens {
				u.Invitations = append(u.Invitations, IssuedInvitation{invitations[i].ID, invitations[i].Email, token})
			}
		}
		return err
	})
}
