package mail

import (
	"context"
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

func send(ctx context.Context, t *testing.T, serverURL, to string) error {
	t.Helper()
	s, err := New(serverURL, "ambit@example.com", brand.Brand{})
	require.NoError(t, err)
	s.host = "127.0.0.1" // so that a URL may name a host that is not on loopback
	return s.Send(ctx, signin.Letter{To: to, Link: "https://access.example.com/link"})
}

func TestABadURLIsRefusedWithoutItsPassword(t *testing.T) {
	for _, bad := range []string{
		"u:hunter2@host:587", "http://u:hunter2@host", "smtp://u:hunter2@", "smtp://u:hunter2/x@host", "smtp://u:hunter2@host:port",
		"smtp://u:hunter2@host?tls=maybe", "smtps://u:hunter2@host?tls=off", "smtp://u:1#hunter2@host",
	} {
		_, err := New(bad, "ambit@example.com", brand.Brand{})
		require.ErrorContains(t, err, "--smtp-url", bad)
		require.NotContains(t, err.Error(), "hunter2")
	}
	_, err := New("smtp://host", "Ambit", brand.Brand{})
	require.ErrorContains(t, err, "--mail-from")
}

func TestOnlyARefusedRecipientIsFinal(t *testing.T) {
	box := signintest.StartMailbox(t)
	require.ErrorIs(t, send(t.Context(), t, box.URL, "nobody@example.com"), signin.ErrUndeliverable)
	err := send(t.Context(), t, strings.Replace(box.URL, "@", "-mistyped@", 1), "ada@example.com")
	require.ErrorContains(t, err, "535")
	require.NotErrorIs(t, err, signin.ErrUndeliverable)
	require.NotContains(t, err.Error(), "mistyped")
}

func TestARemoteServerMustOfferTLS(t *testing.T) {
	box := signintest.StartMailbox(t)
	remote := strings.Replace(box.URL, "127.0.0.1", "mail.example.com", 1)
	require.ErrorContains(t, send(t.Context(), t, remote, "ada@example.com"), "STARTTLS")
	require.NoError(t, send(t.Context(), t, remote+"?tls=off", "bo@example.com"))
	require.Equal(t, []string{"bo@example.com"}, box.Unread())
}

func TestSendEndsWithItsContext(t *testing.T) {
	silent, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer silent.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		if conn, err := silent.Accept(); err == nil {
			defer conn.Close()
			_, _ = conn.Write([]byte("220 ready\r\n"))
			_, _ = conn.Read(make([]byte, 512)) // the client has dialled, and waits for an answer
			cancel()
			<-t.Context().Done()
		}
	}()
	require.ErrorIs(t, send(ctx, t, "smtp://"+silent.Addr().String(), "ada@example.com"), net.ErrClosed)
}

func TestOnlyWordsAboutTheRecipientEndALetter(t *testing.T) {
	for reply, final := range map[string]bool{
		"550 5.1.1 <sender@example.com>: Recipient address rejected: User unknown": true,
		"556 5.1.10 Recipient address has null MX":                                 true,
		"550 Requested action not taken: mailbox unavailable":                      true,
		"550 5.1.0 <ambit@example.com>: Sender address rejected":                   false,
		"550 5.7.54 SMTP; Unable to relay recipient in non-accepted domain":        false,
		"550 Sender verify failed":                                                 false,
		"550 relay not permitted":                                                  false,
		"553 5.7.1 Sender address rejected: not owned by user":                     false,
		"554 5.7.1 Access denied":                                                  false,
		"552 5.2.2 Mailbox full":                                                   false,
		"450 4.1.1 Recipient address rejected: unverified address":                 false,
	} {
		code, err := strconv.Atoi(reply[:3])
		require.NoError(t, err)
		require.Equal(t, final, blamesRecipient(code, reply), reply)
	}
}

func TestASubjectHasATenantsNameAsTyped(t *testing.T) {
	box := signintest.StartMailbox(t)
	s, err := New(box.URL, "ambit@example.com", brand.Brand{})
	require.NoError(t, err)
	for _, name := range []string{"=?utf-8?q?A=0D=0AB?=", "Müller =?utf-8?b?QQ==?= & Söhne, with a name that needs several lines in a header"} {
		require.NoError(t, s.Send(t.Context(), signin.Letter{To: "uwe@bücher.example", Welcome: &signin.Welcome{TenantName: name}}))
		require.Equal(t, "You are invited to join "+name, box.Next(t, "uwe@xn--bcher-kva.example").Subject)
	}
}
