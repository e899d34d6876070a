// Package signintest owns what stands around Ambit in a test of signing in: a mail server and
// identity providers on loopback, and an authenticator app.
package signintest

import (
	"bytes"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"net/textproto"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"
)

// Mailbox is an SMTP server that demands a password, and keeps what it is sent. It knows every
// address but those that start with "nobody".
type Mailbox struct {
	// URL is a value for --smtp-url.
	URL string

	mu       sync.Mutex
	unread   []delivery
	down     bool
	deferred int
}

const mailUser, mailPassword = "ambit", "the-mail-password"

type delivery struct {
	to  string
	raw []byte
}

// Mail is a message, decoded. Link is the first URL in its Text.
type Mail struct {
	Header              mail.Header
	Subject, Text, Link string
	// HTML is empty for plain text alone. Inline has the pictures that it shows, by their Content-ID.
	HTML   string
	Inline map[string][]byte
}

// StartMailbox runs a Mailbox until the test ends.
func StartMailbox(t testing.TB) *Mailbox {
	t.Helper()
	return StartTLSMailbox(t, "smtp", nil)
}

// StartTLSMailbox runs a Mailbox that takes its password only over TLS: after STARTTLS for the
// scheme smtp, and from the start for smtps.
func StartTLSMailbox(t testing.TB, scheme string, config *tls.Config) *Mailbox {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	if scheme == "smtps" {
		listener = tls.NewListener(listener, config)
	}
	m := &Mailbox{URL: scheme + "://" + mailUser + ":" + mailPassword + "@" + listener.Addr().String()}
	server := smtp.NewServer(smtp.BackendFunc(m.greet))
	server.TLSConfig, server.AllowInsecureAuth = config, config == nil
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { _, _ = server.Close(), listener.Close() })
	return m
}

// SetDown makes the server turn every client away for now, or stop doing so.
func (m *Mailbox) SetDown(down bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.down = down
}

// Deferred counts the times that a client was turned away.
func (m *Mailbox) Deferred() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.deferred
}

// Unread lists the recipient of each message that Next has not returned.
func (m *Mailbox) Unread() (recipients []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, d := range m.unread {
		recipients = append(recipients, d.to)
	}
	return recipients
}

var firstURL = regexp.MustCompile(`https?://\S+`)

// Next waits for the oldest unread message to an address.
func (m *Mailbox) Next(t testing.TB, address string) Mail {
	t.Helper()
	var raw []byte
	require.Eventually(t, func() bool {
		m.mu.Lock()
		defer m.mu.Unlock()
		i := slices.IndexFunc(m.unread, func(d delivery) bool { return d.to == address })
		if i >= 0 {
			raw = m.unread[i].raw
			m.unread = slices.Delete(m.unread, i, i+1)
		}
		return i >= 0
	}, 90*time.Second, 20*time.Millisecond, "no mail came for %s", address)

	message, err := mail.ReadMessage(bytes.NewReader(raw))
	require.NoError(t, err)
	subject, err := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	require.NoError(t, err)
	read := Mail{Header: message.Header, Subject: subject, Inline: map[string][]byte{}}
	read.take(t, textproto.MIMEHeader(message.Header), message.Body)
	read.Link = firstURL.FindString(read.Text)
	return read
}

// take decodes one part of a message, and the parts in it.
func (m *Mail) take(t testing.TB, header textproto.MIMEHeader, body io.Reader) {
	kind, parameters, err := mime.ParseMediaType(header.Get("Content-Type"))
	require.NoError(t, err)
	if strings.HasPrefix(kind, "multipart/") {
		for parts := multipart.NewReader(body, parameters["boundary"]); ; {
			part, err := parts.NextRawPart()
			if errors.Is(err, io.EOF) {
				return
			}
			require.NoError(t, err)
			m.take(t, part.Header, part)
		}
	}
	decoder := map[string]io.Reader{"quoted-printable": quotedprintable.NewReader(body), "base64": base64.NewDecoder(base64.StdEncoding, body)}[header.Get("Content-Transfer-Encoding")]
	require.NotNil(t, decoder, "a part is sent without an encoding")
	content, err := io.ReadAll(decoder)
	require.NoError(t, err)
	switch kind {
	case "text/plain":
		m.Text = string(content)
	case "text/html":
		m.HTML = string(content)
	default:
		m.Inline[strings.Trim(header.Get("Content-ID"), "<>")] = content
	}
}

func (m *Mailbox) greet(*smtp.Conn) (smtp.Session, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.down {
		m.deferred++
		return nil, &smtp.SMTPError{Code: 421, Message: "down for now"}
	}
	return &session{mailbox: m}, nil
}

// session implements smtp.AuthSession.
type session struct {
	mailbox  *Mailbox
	admitted bool
	to       []string
}

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		if s.admitted = user == mailUser && password == mailPassword; !s.admitted {
			return smtp.ErrAuthFailed
		}
		return nil
	}), nil
}

func (s *session) Mail(string, *smtp.MailOptions) error {
	if !s.admitted {
		return smtp.ErrAuthRequired
	}
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if strings.HasPrefix(to, "nobody") {
		return &smtp.SMTPError{Code: 550, Message: "no such mailbox"}
	}
	s.to = append(s.to, to)
	return nil
}

func (s *session) Data(r io.Reader) error {
	raw, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	s.mailbox.mu.Lock()
	defer s.mailbox.mu.Unlock()
	for _, to := range s.to {
		s.mailbox.unread = append(s.mailbox.unread, delivery{to, raw})
	}
	return nil
}

func (s *session) Reset() { s.to = nil }

func (s *session) Logout() error { return nil }
