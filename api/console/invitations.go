package console

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

type pendingInvitation struct {
	records.Invitation
	Changeable bool
}

func (v *visit) pendingInvitations(offer *questions.Offer) (rows[pendingInvitation], error) {
	t := v.table("invitations", records.ByName)
	list, err := v.access.Invitations.List(v.ctx, v.caller, records.InvitationPending, t.page())
	return rowsAs(t, list, func(i records.Invitation) pendingInvitation {
		return pendingInvitation{i, v.May(schema.InviteUsers) && offer.Includes(i.Role, i.Scope, i.Environments)}
	}), err
}

type invitePage struct {
	Access accessFields
	// Groups is nil unless the inviter may put someone in a group.
	Groups *picker
}

func invitation(v *visit) error {
	if err := offered(v.May(schema.InviteUsers)); err != nil {
		return err
	}
	offer, err := v.offer()
	if err != nil {
		return err
	}
	page := invitePage{Access: accessFields{Offer: offer, Chosen: v.firstChoice("invite", offer, v.Model.DefaultRole)}}
	if page.Groups = v.joinableGroupPicker("group"); page.Groups != nil {
		page.Groups.Label, page.Groups.Several = "Groups", true
		page.Groups.orNone("Add a group by its name or ID")
	}
	return v.render("invite", page)
}

func invite(v *visit) (err error) {
	in := access.NewInvitation{Email: v.Field("email"), Access: v.postedAccess()}
	if inNoEnvironment(in.Access) {
		return errNoEnvironment
	}
	if in.GroupIDs, err = v.groupPicker("group", "Groups").readAll(); err != nil {
		return err
	}
	if v.isOwnerRole(in.Role) && !v.confirmed() {
		return v.askAboutOwner(in.Email)
	}
	return v.deliver(func(c *request.Caller) (*records.Invitation, error) { return v.access.Invitations.Send(v.ctx, c, in) })
}

func resendInvitation(v *visit) error {
	return v.deliver(func(c *request.Caller) (*records.Invitation, error) {
		return v.access.Invitations.Resend(v.ctx, c, v.posted("invitation"))
	})
}

// sentInvitation has a Link if no mail will carry it.
type sentInvitation struct {
	Email, Link string
	ExpiresAt   time.Time
}

// deliver sends an invitation once, since sending it again would end the link that the person has just copied.
func (v *visit) deliver(send func(*request.Caller) (*records.Invitation, error)) error {
	sent, err := once(v, func(c *request.Caller) (sentInvitation, error) {
		i, err := send(c)
		if err != nil {
			return sentInvitation{}, err
		}
		return sentInvitation{i.Email, i.Link, i.ExpiresAt}, nil
	})
	if err != nil || sent.Link == "" {
		return v.done(err, v.URL("/team"), "An invitation is on its way to "+sent.Email+".")
	}
	return v.render("invited", sent)
}

func revokeInvitation(v *visit) error {
	return v.done(v.access.Invitations.Revoke(v.ctx, v.caller, v.posted("invitation")), v.Here(), "The invitation is revoked.")
}
