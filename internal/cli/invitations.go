package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// sentInvitation has what only the sender of an invitation is told.
type sentInvitation struct {
	*records.Invitation
	Token  string `json:"token"`
	Mailed bool   `json:"mailed"`
}

func sendInvitation(s access.Invitations, ctx context.Context, c *request.Caller, in access.NewInvitation) (sentInvitation, error) {
	sent, err := s.Send(ctx, c, in)
	if err != nil {
		return sentInvitation{}, err
	}
	return sentInvitation{sent, sent.Token, sent.Mailed}, nil
}

var (
	invite           = defineUseCase("invitations.send", invitationsOf, sendInvitation)
	inviteByMail     = defineUseCase("invitations.mail", mailedInvitationsOf, sendInvitation)
	listInvitations  = defineList("invitations.list", invitationsOf, access.Invitations.List)
	revokeInvitation = defineRemoval("invitations.revoke", "invitation", invitationsOf, access.Invitations.Revoke)
)

func invitationsCommand() *cobra.Command {
	revoke := revokeInvitation.inTenant(&cobra.Command{
		Use: "revoke --tenant ID INVITATION_ID", Short: "Stop an invitation from being accepted", Args: arguments(1, 1),
	}, firstArgument, ended("Revoked the invitation %s."))
	return group("invitations", `List and revoke the invitations that "ambit users invite" and others have sent`, listInvitationsCommand(), revoke)
}

func inviteCommand() *cobra.Command {
	var in access.NewInvitation
	var tenant string
	cmd := &cobra.Command{
		Use:   "invite --tenant ID EMAIL",
		Short: "Invite a person by their address, and print the token that accepts the invitation",
		Long: `Invite a person by their address, and print the token with which your backend accepts the invitation for them.

A running embedded server that has --smtp-url also mails them a link. With replicas, or while the server is stopped,
add --mail to leave the mail for a server to send.`,
		Example: "  ambit users invite --tenant acme jane@example.com --role manager --environments staging",
		Args:    arguments(1, 1),
	}
	assigned := assignmentFlags(cmd)
	cmd.Flags().StringSliceVar(&in.GroupIDs, "groups", nil, "`IDs` of the groups that the person joins; repeat it, or use commas")
	expiresFlag(cmd, &in.ExpiresAt)
	mail := cmd.Flags().Bool("mail", false, "queue the invitation's mail, for a server with --smtp-url to send")
	keepOnTheCommandLine(cmd)
	tenantFlag(cmd, &tenant)
	return operateBy(cmd, func(s session, in access.NewInvitation) (sentInvitation, error) {
		if *mail {
			return inviteByMail.in(&tenant)(s, in)
		}
		return invite.in(&tenant)(s, in)
	}, func(args []string) (_ access.NewInvitation, err error) {
		in.Email = args[0]
		in.Access, err = assigned.access()
		return in, err
	}, func(p *page, sent sentInvitation) {
		delivery := "No mail is sent."
		if sent.Mailed {
			delivery = "A mail is queued."
		}
		cmd.PrintErrf("Invited %s with %s. %s The token is shown only once, and works%s\n",
			sent.Email, describeRole(sent.Role, sent.Scope, sent.Environments), delivery, until(&sent.ExpiresAt))
		p.row(sent.Token)
	})
}

func listInvitationsCommand() *cobra.Command {
	var status records.InvitationStatus
	cmd := &cobra.Command{Use: "list --tenant ID", Short: "List a tenant's invitations", Args: arguments(0, 0)}
	cmd.Flags().StringVar((*string)(&status), "status", string(records.InvitationPending), "list the invitations with this `status`: pending, accepted, revoked, expired or all")
	return listInvitations.inTenant(cmd, fromFlags(&status), table([]string{"ID", "EMAIL", "ROLE", "ENVIRONMENTS", "STATUS", "EXPIRES", "MAIL"}, func(i records.Invitation) []string {
		return []string{i.ID, i.Email, i.Role, scopeCell(i.Scope, i.Environments), string(i.Status), moment(&i.ExpiresAt), orDash(string(i.MailStatus))}
	}))
}
