package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/server"
)

var loginLinkOperation = server.Define("login-link", signInOf, func(ctx context.Context, job server.Job[*signin.Part], in signin.LinkRequest) (*signin.Link, error) {
	return job.Part.CreateLink(ctx, in)
})

func loginLinkCommand() *cobra.Command {
	var in signin.LinkRequest
	var publicURL string
	cmd := &cobra.Command{
		Use:   "login-link USER",
		Short: "Print a link that signs someone in to the console once",
		Long: `Print a link that signs someone in to the console. It works once, within an hour.

USER is an ID or an address: of a member of --tenant, or without it of someone who has a platform role.`,
		Example: "  ambit login-link --tenant acme ada",
		Args:    arguments(1, 1),
	}
	cmd.Flags().StringVar(&in.Tenant, "tenant", "", "`ID` of the tenant")
	cmd.Flags().BoolVar(&in.ResetMFA, "reset-mfa", false, "also forget the person's second factor there, so that they enrol again")
	publicURLFlag(cmd, &publicURL)
	return opensData(cmd, func(s session, args []string) error {
		base := "http://" + defaultListen
		if publicURL != "" {
			parsed, err := server.ParsePublicURL(publicURL)
			if err != nil {
				return misuse(cmd, err)
			}
			base = parsed.String()
		}
		in.User = args[0]
		link, err := perform(s, loginLinkOperation, in, server.Streams{})
		if err != nil {
			return err
		}
		// A server that runs the command knows its own address.
		if served, token, _ := strings.Cut(link.URL, signin.LinkPath); served == "" || publicURL != "" {
			link.URL = base + signin.LinkPath + token
		}
		return show(cmd, link, func(p *page) { p.row(link.URL) })
	})
}

func publicURLFlag(cmd *cobra.Command, publicURL *string) {
	cmd.Flags().StringVar(publicURL, "public-url", "", "`URL` at which browsers reach Ambit, for links and single sign-on, if not that of --listen")
}

// signInFlags gives a command the flags that say how people get into the console, and how it looks.
func signInFlags(cmd *cobra.Command, s *server.SignIn) {
	publicURLFlag(cmd, &s.PublicURL)
	flags := cmd.Flags()
	flags.StringVar(&s.SMTPURL, "smtp-url", "", "`URL` of the mail server for invitations and sign-in links, such as smtp://user:password@host:587")
	flags.StringVar(&s.MailFrom, "mail-from", "", "`address` that mail comes from, if not ambit@ and the host of --public-url")
	flags.StringVar(&s.OIDC.Issuer, "oidc-issuer", "", "issuer `URL` of an OpenID Connect provider; turns on single sign-on")
	flags.StringVar(&s.OIDC.ClientID, "oidc-client-id", "", "Ambit's client `ID` at --oidc-issuer")
	flags.StringVar(&s.OIDC.ClientSecret, "oidc-client-secret", "", "Ambit's client `secret` at --oidc-issuer")
	flags.StringSliceVar(&s.ReturnURLs, "return-url", nil, "`URL` of your product to which a person may be sent back, exactly as it will be asked for; repeat it, or use commas")
	flags.BoolVar(&s.SignUp, "allow-sign-up", false, "let anyone who proves an address by mail create a tenant and own it")
	flags.BoolVar(&s.OptionalMFA, "optional-mfa", false, "ask nobody to enrol a second factor; those who have one still need it")
	flags.StringVar(&s.Brand.Name, "brand-name", "", "`name` of your product, which the console and the mail show in place of Ambit")
	flags.StringVar(&s.Brand.Accent, "brand-color", "", "accent `colour` of the console and the mail, in hexadecimal, such as 0b6e4f")
	flags.StringVar(&s.Brand.LogoFile, "brand-logo", "", "PNG, JPEG or SVG `file` with the logo for the console and the mail")
	flags.Var((*networks)(&s.ProviderNetworks), "sso-allow-network", "private address or `CIDR` at which a tenant's identity provider may be reached, also without TLS; repeat it, or use commas")
}
