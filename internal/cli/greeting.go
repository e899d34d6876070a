package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/modeldiff"
	"github.com/ambit-authz/ambit/internal/server"
)

// greet waits until the server can answer checks, and then says where it is and what to try.
// Until then the log and /readyz say what is wrong.
func (s *serving) greet(ctx context.Context, running *server.Server, out io.Writer) error {
	d := running.Directory()
	model, err := d.Questions.Models.Live(ctx)
	for ; err != nil || d.Upkeep.Ready(ctx) != nil; model, err = d.Questions.Models.Live(ctx) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(200 * time.Millisecond):
		}
	}
	if s.Model != nil && !modeldiff.Compare(model, s.Model).Empty() {
		s.Logger.Warn("the live model differs from --model, which only seeds a new installation: use `ambit model apply` to change it", "live", model.Name)
	}
	var check questions.Check
	var link *signin.Link
	if s.demo {
		if check, err = demo.Seed(ctx, d); err != nil {
			return err
		}
		if link, err = d.SignIn.CreateLink(ctx, signin.LinkRequest{Tenant: demo.Tenant, User: demo.Owner}); err != nil {
			s.Logger.Warn("cannot make a sign-in link for the demo's owner: use `ambit login-link` for someone else", "error", err)
		}
	}

	// Nothing may fail between the making of the first key and its printing.
	first, err := d.Credentials.ServiceKeys.CreateFirst(ctx)
	if err != nil {
		s.Logger.Warn("cannot tell whether a first service key is needed: if so, use `ambit keys create`", "error", err)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "Ambit is serving on %s\n\n  Model    %s\n", running.URL(), model.Name)
	if s.Embedded() {
		fmt.Fprintf(&text, "  Data     %s\n", s.Data)
	} else {
		fmt.Fprintf(&text, "  Data     PostgreSQL, and SpiceDB at %s\n", s.SpiceDBEndpoint)
	}
	if addr := running.GRPCAddr(); addr != "" {
		fmt.Fprintf(&text, "  SpiceDB  %s, for zed\n", addr)
	}
	fmt.Fprintf(&text, "  API      %s/docs\n", running.URL())
	fmt.Fprintf(&text, "  Console  %s/console\n", d.SignIn.PublicURL())
	var token string
	if first != nil {
		token = first.Token
		fmt.Fprintf(&text, "\nKeep this admin service key. It is shown only once:\n\n  %s\n", token)
	}
	if s.demo {
		if token == "" {
			if token, err = demo.Key(ctx, d.Credentials.ServiceKeys); err != nil {
				return err
			}
		}
		fmt.Fprintf(&text, "\nThe demo tenant is %s. May %s use %s on %s? Ask:\n\n  %s\n",
			demo.Tenant, check.UserID, check.Permission, check.Resource.ID, curlLine(running.URL(), token, check))
	}
	if link != nil {
		fmt.Fprintf(&text, "\nSign in to the console as its owner, %s. The link works once, within an hour:\n\n  %s\n", demo.Owner, link.URL)
	}
	_, err = fmt.Fprintln(out, text.String())
	return err
}

// curlLine needs no escaping: tokens, the demo's IDs and a model's names hold no quotes.
func curlLine(url, token string, check questions.Check) string {
	body, _ := json.Marshal(struct { // strings always marshal
		UserID     string      `json:"user_id"`
		Permission string      `json:"permission"`
		Resource   records.Ref `json:"resource"`
	}{check.UserID, check.Permission, check.Resource})
	target := url + "/api/v1/check"
	if strings.Contains(url, "[") {
		target = "-g '" + target + "'" // an IPv6 address, not a pattern
	}
	return fmt.Sprintf("curl -sS %s -H 'Authorization: Bearer %s' -H 'Ambit-Tenant: %s' -H 'Content-Type: application/json' -d '%s'",
		target, token, demo.Tenant, body)
}
