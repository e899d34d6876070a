package directory_test

import (
	"context"
	"path"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/directorytest"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// signInWorld is a directory whose tenant acme is owned by ada, and its database.
func signInWorld(t *testing.T, o directory.SignInOptions) (*directory.Directory, *sqldb.DB) {
	options := directorytest.Options(t, "default")
	options.SignIn = o
	d := directorytest.Start(t, options)
	_, err := d.Access.Tenants.Create(t.Context(), request.Operator(""), access.NewTenant{ID: "acme", Owner: records.Person{ID: "ada", Email: "ada@example.com"}})
	require.NoError(t, err)
	return d, options.DB
}

func TestLinksAndSignInsExpireAndAreDeleted(t *testing.T) {
	d, db := signInWorld(t, directory.SignInOptions{})
	ctx := t.Context()
	age := func(by time.Duration) {
		require.NoError(t, db.Write(ctx, func(tx sqldb.Tx) error {
			_, err := tx.Exec(ctx, "UPDATE sign_ins SET expires_at = expires_at - ?", by.Microseconds())
			return err
		}))
	}
	link, err := d.CreateSignInLink(ctx, directory.SignInLinkRequest{Tenant: "acme", User: "ada"})
	require.NoError(t, err)
	begun, err := d.SignInAs(ctx, "ada@example.com", "")
	require.NoError(t, err)

	age(15 * time.Minute)
	_, err = d.EnterCode(ctx, request.Presented{Token: begun.Token}, "000000")
	require.ErrorContains(t, err, "expired")
	_, err = d.SignInLinkSeats(ctx, path.Base(link.URL))
	require.NoError(t, err)
	age(45 * time.Minute)
	_, err = d.SpendSignInLink(ctx, request.Presented{Token: path.Base(link.URL)})
	require.ErrorContains(t, err, "expired")

	require.Eventually(t, func() bool {
		left, err := sqldb.Value[int](ctx, db, "SELECT COUNT(*) FROM sign_ins")
		return err == nil && left == 0
	}, time.Minute, 50*time.Millisecond)
}

func TestALinkNeedsAnInviterWhoCouldStillSendIt(t *testing.T) {
	d, _ := signInWorld(t, directory.SignInOptions{})
	ctx, acme := t.Context(), request.Operator("acme")
	_, err := d.Access.Users.Add(ctx, acme, records.Person{ID: "max"}, records.Access{Role: "manager"})
	require.NoError(t, err)
	session, err := d.Credentials.Sessions.Create(ctx, acme, "max", nil)
	require.NoError(t, err)
	manager, err := d.Requests.Authenticate(ctx, request.Presented{Token: session.Token})
	require.NoError(t, err)
	invitation, err := d.Access.Invitations.Send(ctx, manager, access.NewInvitation{Email: "bo@example.com", Access: records.Access{Role: "manager"}})
	require.NoError(t, err)

	require.NoError(t, d.Access.Users.Remove(ctx, acme, "max"))
	_, err = d.Join(ctx, request.Presented{Token: path.Base(invitation.Link)}, directory.Joiner{})
	require.ErrorContains(t, err, "could no longer send it")
}

type mailerFunc func(directory.Letter) error

func (f mailerFunc) Send(_ context.Context, letter directory.Letter) error { return f(letter) }

func TestARefusedRecipientLeavesTheQueue(t *testing.T) {
	var tries atomic.Int32
	d, db := signInWorld(t, directory.SignInOptions{Mailer: mailerFunc(func(directory.Letter) error {
		tries.Add(1)
		return directory.ErrUndeliverable
	})})
	_, err := d.Access.Invitations.Send(t.Context(), request.Operator("acme"), access.NewInvitation{Email: "bo@example.com", Access: records.Access{Role: "viewer"}})
	require.NoError(t, err)
	require.Eventually(t, func() bool {
		waiting, err := sqldb.Value[int](t.Context(), db, "SELECT COUNT(*) FROM invitations WHERE mail_due_at > 0")
		return err == nil && waiting == 0
	}, time.Minute, 50*time.Millisecond)
	require.EqualValues(t, 1, tries.Load())
}
