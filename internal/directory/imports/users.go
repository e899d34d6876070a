package imports

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/sheet"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/schema"
)

var userLayout = sheet.Layout{
	Columns: []sheet.Column{
		{Name: "email", Aliases: []string{"email address", "mail"}},
		{Name: "id", Aliases: []string{"user id"}},
		{Name: "name", Aliases: []string{"full name", "display name"}},
		{Name: "role", Aliases: []string{"role name", "roles"}},
		{Name: "access_scope", Aliases: []string{"scope"}},
		{Name: "environments", Aliases: []string{"environment", "environment ids", "environment id", "envs", "env"}},
	},
	Least: 1,
	IsKey: func(cell string) bool { return strings.Contains(cell, "@") && !strings.Contains(cell, " ") },
}

// Users adds the people of a table, or none of them. An admin key makes them members; a
// person invites them.
func (s *Part) Users(ctx context.Context, c *request.Caller, in Input) (*Result, error) {
	return s.run(ctx, c, in, importer{
		guard:  func(v *request.View) error { return v.Permit(schema.InviteUsers) },
		layout: func(*schema.Model) sheet.Layout { return userLayout },
		plan:   s.planUsers,
	})
}

// userRow is a row whose cells are valid.
type userRow struct {
	number int
	records.Person
	offer *offer
}

type userImport struct {
	*request.View
	*importPlan
	offers   *offers
	delivery access.Delivery
	// The rows seen so far, by folded address and by ID.
	byEmail, byID map[string]*userRow
	fresh         []*userRow
}

func (s *Part) planUsers(v *request.View, rows []importRow, p *importPlan) error {
	offers, err := offersOf(v)
	if err != nil {
		return err
	}
	u := &userImport{View: v, importPlan: p, offers: offers, delivery: s.delivery, byEmail: map[string]*userRow{}, byID: map[string]*userRow{}}
	p.write = u.invite
	if v.Who.Unrestricted() {
		p.write = u.add
	}
	return inChunks(p, "Checking rows", rows, u.check)
}

func (u *userImport) check(chunk []importRow) error {
	var rows []*userRow
	for _, r := range chunk {
		row := &userRow{number: r.number, Person: records.Person{Email: r.cells[0], ID: r.cells[1], Name: sheet.Prose(r.cells[2])}}
		row.offer = u.offers.read(offerCells{r.cells[3], r.cells[4], r.cells[5]})
		errs := []error{input.Email("email", row.Email), input.Text("id", row.ID, input.MaxID), input.Text("name", row.Name, input.MaxName)}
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
		if outcome != Unchanged {
			u.fresh = append(u.fresh, row)
		}
		u.count(row.number, outcome, func() []string {
			a := row.offer.Access()
			if member := known.members[input.Fold(row.Email)]; member != nil {
				a = records.Access{Role: member.Role, Scope: member.Scope, EnvironmentIDs: records.EnvironmentIDs(member.Environments)}
			}
			return []string{row.Email, row.ID, row.Name, a.Role, string(a.Scope), strings.Join(a.EnvironmentIDs, ", ")}
		})
	}
	return nil
}

// knownPeople is what the tenant holds about the people in some rows. Addresses are folded.
type knownPeople struct {
	members     map[string]*records.User
	ids         map[string]bool
	invitations map[string]*records.Invitation
}

func (u *userImport) knownAmong(rows []*userRow) (knownPeople, error) {
	known := knownPeople{map[string]*records.User{}, map[string]bool{}, map[string]*records.Invitation{}}
	addresses := sqldb.List(lists.Map(rows, func(r *userRow) string { return input.Fold(r.Email) }))
	members, err := records.Users.Unordered(u.Reader, records.Where("email_key IN list(?) AND tenant_id = ?", addresses, u.Tenant))
	if err := cmp.Or(err, u.WithEnvironments(members)); err != nil {
		return known, err
	}
	for i := range members {
		known.members[input.Fold(members[i].Email)] = &members[i]
	}
	ids, err := u.Column("SELECT user_id FROM members WHERE tenant_id = ? AND user_id IN list(?)", u.Tenant, sqldb.List(lists.Map(rows, func(r *userRow) string { return r.ID })))
	for _, id := range ids {
		known.ids[id] = true
	}
	if err != nil || u.Who.Unrestricted() {
		return known, err
	}
	invitations, err := records.Invitations.Unordered(u.Reader, u.PendingInvitations().And("email_key IN list(?)", addresses))
	err = cmp.Or(err, u.CompleteInvitations(invitations))
	for i := range invitations {
		if invitations[i].Status == records.InvitationPending {
			known.invitations[input.Fold(invitations[i].Email)] = &invitations[i]
		}
	}
	return known, err
}

func (u *userImport) judge(row *userRow, known knownPeople) (Outcome, error) {
	address, direct := input.Fold(row.Email), u.Who.Unrestricted()
	if first := u.byEmail[address]; first != nil {
		if first.ID != row.ID || first.Name != row.Name || !first.offer.Equal(row.offer.Assignment) {
			return "", refusal.Invalid("email", "is %q, as in row %d, which says something else: keep one of the two", row.Email, first.number)
		}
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
		return Unchanged, u.offers.compare(row.offer, member)
	case direct && known.ids[row.ID]:
		return "", contradicts("email", "is %q, but the member %q has another address", row.Email, row.ID)
	case row.offer.refused != nil:
		return "", row.offer.refused
	case direct:
		return Created, nil
	}
	pending := known.invitations[address]
	switch {
	case pending == nil:
		return Invited, nil
	case row.offer.Equal(pending.Assignment()):
		return Unchanged, nil
	}
	return Invited, inColumn("email", authority.CoverInvitation(u.View, pending))
}

func (u *userImport) add(c *request.Change) error {
	return writeInChunks(c, u.importPlan, u.fresh, func(rows []*userRow) error {
		return access.InsertMembers(c, lists.Map(rows, func(r *userRow) access.CheckedMember {
			return access.CheckedMember{Person: records.Person{ID: records.IDOrNew(r.ID), Email: r.Email, Name: r.Name}, Assignment: r.offer.Assignment}
		}))
	})
}

func (u *userImport) invite(c *request.Change) error {
	return writeInChunks(c, u.importPlan, u.fresh, func(rows []*userRow) error {
		invitations := lists.Map(rows, func(r *userRow) access.CheckedInvitation {
			return access.CheckedInvitation{ID: records.NewID(), Email: r.Email, Assignment: r.offer.Assignment}
		})
		tokens, err := u.delivery.SendInvitations(c, invitations, "user.invited")
		if err == nil && c.Who.Kind == request.AdminKey {
			u.Invitations = slices.Grow(u.Invitations, len(tokens))
			for i, token := range tokens {
				u.Invitations = append(u.Invitations, IssuedInvitation{invitations[i].ID, invitations[i].Email, token})
			}
		}
		return err
	})
}
