package console

import (
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/schema"
)

type pendingInvitation struct {
	records.Invitation
	Changeable bool
}

func (v *visit) pendingInvitations(offer *questions.Offer) (rows[pendingInvitation], error) {
	list, err := v.access.Invitations.List(v.ctx, v.caller, records.InvitationPending, v.cursor("invitations"))
	return rowsAs(v, "invitations", list, func(i records.Invitation) pendingInvitation {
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
	if page.Groups, err = v.joinableGroups(); err != nil {
		return err
	}
	return v.render("invite", page)
}

func invite(v *visit) error {
	return v.deliver(v.access.Invitations.Send(v.ctx, v.caller, access.NewInvitation{Email: v.Field("email"), Access: v.postedAccess(), GroupIDs: v.postedAll("group")}))
}

func resendInvitation(v *visit) error {
	return v.deliver(v.access.Invitations.Resend(v.ctx, v.caller, v.posted("invitation")))
}

// deliver shows the link of an invitation that no mail will carry.
func (v *visit) deliver(sent *records.Invitation, err error) error {
	if err != nil {
		return err
	}
	if sent.Link != "" {
		return v.render("invited", sent)
	}
	return v.done(nil, v.URL("/team"), "An invitation is on its way to "+sent.Email+".")
}

func revokeInvitation(v *visit) error {
	return v.done(v.access.Invitations.Revoke(v.ctx, v.caller, v.posted("invitation")), v.Here(), "The invitation is revoked.")
}
