package directory

import (
	"cmp"
	"context"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// The paths of the console's pages that take a link's token, which follows them.
const (
	SignInLinkPath = "/console/signin/link/"
	JoinLinkPath   = "/console/join/"
)

const (
	mailedLinkLife   = 15 * time.Minute
	operatorLinkLife = time.Hour
	// maxOpenLinks bounds the mail that strangers can have sent to an address in mailedLinkLife.
	maxOpenLinks = 5
)

var errLinkEnded = refusal.New(refusal.KindUnauthenticated, "link_ended", "This link has been used, or has expired. Ask for a new one.")

// MailSignInLink queues a link for an address. It does the same work whether or not anyone has the
// address, so that neither its answer nor its timing tells; only the sender looks.
func (d *Directory) MailSignInLink(ctx context.Context, email string) error {
	if !d.SendsMail() {
		return refusal.New(refusal.KindConflict, "no_mail", "This installation sends no mail.")
	}
	if err := input.Email("email", email); err != nil {
		return err
	}
	return refusal.Public(d.db.Write(ctx, func(tx sqldb.Tx) error {
		r := records.NewReader(ctx, tx)
		open, err := ticketTable.Count(r, records.Where("email_key = ? AND NOT begun AND expires_at > ?", input.Fold(email), r.Now))
		if err != nil || open >= maxOpenLinks {
			return err
		}
		return ticket{address: input.Fold(email)}.store(ctx, tx, "", r.Now.Add(mailedLinkLife), &r.Now)
	}))
}

// SignInLinkRequest names a member of Tenant, or with no tenant someone who has a platform role.
type SignInLinkRequest struct {
	Tenant string `json:"tenant"`
	// User is an ID, or else an address.
	User string `json:"user"`
	// ResetMFA makes them enrol again.
	ResetMFA bool `json:"reset_mfa"`
}

// SignInLink begins one sign-in. Its URL is only a path in a process that does not serve.
type SignInLink struct {
	URL       string    `json:"url"`
	ExpiresAt time.Time `json:"expires_at"`
}

// CreateSignInLink makes an operator's link, which opens one seat and no other.
func (d *Directory) CreateSignInLink(ctx context.Context, in SignInLinkRequest) (*SignInLink, error) {
	if err := cmp.Or(input.Text("tenant", in.Tenant, input.MaxTenantID), input.Required("user", in.User, input.MaxID)); err != nil {
		return nil, err
	}
	token, link := request.NewToken("link"), &SignInLink{}
	err := d.Requests.Operate(ctx, in.Tenant, func(c *request.Change) error {
		seat, err := namedSeat(c.View, in.User)
		if err != nil {
			return err
		}
		if in.ResetMFA {
			if err := resetFactor(c, seat.ID); err != nil {
				return err
			}
		}
		link.URL, link.ExpiresAt = d.PublicURL()+SignInLinkPath+token, c.Now.Add(operatorLinkLife)
		c.Record(request.UserEvent("user.login_link_created", seat.ID, nil, nil))
		return ticketFor(seat).store(ctx, c.Tx, request.StoredHash(token), link.ExpiresAt, nil)
	})
	if err != nil {
		return nil, err
	}
	return link, nil
}

func resetFactor(c *request.Change, user string) error {
	c.Record(request.UserEvent("user.mfa_reset", user, nil, nil))
	return storeFactor(c, user, secondFactor{})
}

// namedSeat finds a seat of the view's stream by its ID, or else by its address.
func namedSeat(v *request.View, name string) (*Seat, error) {
	seats, err := seatTable.All(v.Reader, records.Where("tenant_id = ? AND user_id = ?", v.Tenant, name))
	if err == nil && len(seats) == 0 {
		seats, err = seatTable.All(v.Reader, records.Where("tenant_id = ? AND email_key = ?", v.Tenant, input.Fold(name)))
	}
	switch {
	case err != nil:
		return nil, err
	case len(seats) == 1:
		return &seats[0], nil
	case len(seats) > 1:
		return nil, refusal.New(refusal.KindConflict, "ambiguous", "Several people have the address %q: give an ID.", name)
	case v.Tenant == relations.Platform:
		return nil, refusal.New(refusal.KindNotFound, "not_found", "No active account %q has a platform role. For a member, name the tenant.", name)
	}
	return nil, cmp.Or(v.RequireTenant(), error(refusal.New(refusal.KindNotFound, "not_found", "The tenant %q has no active member %q.", v.Tenant, name)))
}

// SignInLinkSeats lists what a link opens, without spending it.
func (d *Directory) SignInLinkSeats(ctx context.Context, token string) ([]Seat, error) {
	_, seats, err := ticketOf(d.Requests.Reader(ctx), token, false)
	return seats, refusal.Public(err)
}

// SpendSignInLink begins a sign-in with a link's token, which then never works again.
func (d *Directory) SpendSignInLink(ctx context.Context, presented request.Presented) (*SignIn, error) {
	t, seats, err := ticketOf(d.Requests.Reader(ctx), presented.Token, false)
	if err != nil {
		return nil, refusal.Public(err)
	}
	spend := func(tx sqldb.Tx) error { return t.spend(ctx, tx, errLinkEnded) }
	return d.replaceTicket(ctx, presented.RequestID, spend, *t, seats)
}
