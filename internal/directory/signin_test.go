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
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
)

// signInWorld is a directory whose tenant acme is owned by ada, and its database.
func signInWorld(t *testing.T, o signin.Options) (*directory.Directory, *sqldb.DB) {
	options := directorytest.Options(t, "default")
	options.SignIn = o
	d := directorytest.Start(t, options)
	_, err := d.Access.Tenants.Create(t.Context(), request.Operator(""), access.NewTenant{ID: "acme", Owner: records.Person{ID: "ada", Email: "ada@example.com"}})
	require.NoError(t, err)
	return d, options.DB
}

func TestLinksAndSignInsExpireAndAreDeleted(t *testing.T) {
	d, db := signInWorld(t, signin.Options{})
	ctx := t.Context()
	age := func(by time.Duration) {
		require.NoError(t, db.Write(ctx, func(tx sqldb.Tx) error {
			_, err := tx.Exec(ctx, "UPDATE sign_ins SET expires_at = expires_at - ?", by.Microseconds())
			return err
		}))
	}
	link, err := d.SignIn.CreateLink(ctx, signin.LinkRequest{Tenant: "acme", User: "ada"})
	require.NoError(t, err)
	begun, err := d.SignIn.BeginVerified(ctx, "ada@example.com", "", signin.Errand{})
	require.NoError(t, err)

	age(15 * time.Minute)
	_, err = d.SignIn.EnterCode(ctx, request.Presented{Token: begun.Token}, "000000")
	require.ErrorContains(t, err, "expired")
	_, err = d.SignIn.LinkProfiles(ctx, path.Base(link.URL))
	require.NoError(t, err)
	age(45 * time.Minute)
	_, err = d.SignIn.SpendLink(ctx, request.Presented{Token: path.Base(link.URL)}, signin.Errand{})
	require.ErrorContains(t, err, "expired")

	require.Eventually(t, func() bool {
		left, err := sqldb.Value[int](ctx, db, "SELECT COUNT(*) FROM sign_ins")
		return err == nil && left == 0
	}, time.Minute, 50*time.Millisecond)
}

func TestALinkNeedsAnInviterWhoCouldStillSendIt(t *testing.T) {
	d, _ := signInWorld(t, signin.Options{})
	ctx, acme := t.Context(), request.Operator("acme")
	_, err := d.Access.Users.Add(ctx, acme, records.Person{ID: "max"}, records.Access{Role: "manager"})
	require.NoError(t, err)
	session, err := d.Credentials.Sessions.Create(ctx, acme, "max", nil)
	require.NoError(t, err)
	manager, err := d.Requests.Authenticate(ctx, request.Presented{Token: session.Token})
	require.NoError(t, err)
	invitation, err := d.Access.Invitations.Send(ctx, manager, access.NewInvitation{Email: "bo@example.com", Access: records.Access{Role: "manager"}})
	require.NoError(t, err)

	_, err = d.Access.Users.Suspend(ctx, acme, "max")
	require.NoError(t, err)
	_, err = d.SignIn.Join(ctx, request.Presented{Token: path.Base(invitation.Link)}, signin.Invitee{}, signin.Errand{})
	require.ErrorContains(t, err, "could no longer send it")
}

type mailerFunc func(signin.Letter) error

func (f mailerFunc) Send(_ context.Context, letter signin.Letter) error { return f(letter) }

func TestARefusedRecipientLeavesTheQueue(t *testing.T) {
	var tries atomic.Int32
	d, db := signInWorld(t, signin.Options{Mailer: mailerFunc(func(signin.Letter) error {
		tries.Add(1)
		return signin.ErrUndeliverable
	})})
	_, err := d.Access.Invitations.Send(t.Context(), request.Operator("acme"), access.NewInvitation{Email: "bo@example.com", Access: records.Access{Role: "viewer"}})
	require.NoError(t, err)
	require.Eventually(t, func() bool {
		waiting, err := sqldb.Value[int](t.Context(), db, "SELECT COUNT(*) FROM invitations WHERE mail_due_at > 0")
		return err == nil && waiting == 0
	}, time.Minute, 50*time.Millisecond)
	require.EqualValues(t, 1, tries.Load())
}
