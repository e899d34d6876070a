package console

import (
	"slices"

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

// accessFields are the fields that choose a role and a scope.
type accessFields struct {
	*questions.Offer
	Chosen records.Access
}

// Scopable reports whether there is a scope to choose.
func (f accessFields) Scopable() bool {
	return f.Chosen.Scope == records.ScopeScoped ||
		len(f.Environments) > 0 && slices.ContainsFunc(f.Roles, func(r records.Role) bool { return r.Scopable })
}

// Has reports whether an environment is chosen.
func (f accessFields) Has(environment string) bool {
	return slices.Contains(f.Chosen.EnvironmentIDs, environment)
}

func (v *visit) postedAccess() records.Access {
	a := records.Access{Role: v.posted("role"), Scope: records.ScopeAll}
	if v.Field("scope") == string(records.ScopeScoped) {
		a.Scope, a.EnvironmentIDs = records.ScopeScoped, v.postedAll("environment")
	}
	return a
}

func invitation(v *visit) error {
	if err := offered(v.May(schema.InviteUsers)); err != nil {
		return err
	}
	offer, err := v.offer()
	if err != nil {
		return err
	}
	fields := accessFields{offer, records.Access{Role: v.Model.DefaultRole, Scope: records.ScopeAll}}
	if v.Sent("invite") {
		fields.Chosen = v.postedAccess()
	} else if !offer.Everywhere {
		fields.Chosen.Scope, fields.Chosen.EnvironmentIDs = records.ScopeScoped, records.EnvironmentIDs(offer.Environments)
	}
	return v.render("invite", fields)
}

func invite(v *visit) error {
	return v.deliver(v.access.Invitations.Send(v.ctx, v.caller, access.NewInvitation{Email: v.Field("email"), Access: v.postedAccess()}))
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
