// Package mail owns the wording of Ambit's mail and its delivery to an SMTP server. The queue, with
// its retries, is the directory's.
package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"slices"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/fold"
)

// SMTP is a signin.Mailer. It connects anew for each letter.
type SMTP struct {
	host, port, from string
	brand            brand.Brand
	// domain is that of the sender, if it has a dot. It is the name in the greeting.
	domain string
	// implicitTLS is set for a connection that is encrypted from its first byte.
	implicitTLS bool
	options     []gomail.Option
}

const (
	// greetingTimeout covers connecting, TLS and the password.
	greetingTimeout = 30 * time.Second
	// sendTimeout is what RFC 5321 gives a server to answer the end of a letter. To give up sooner
	// would send again what it may well deliver.
	sendTimeout = 10 * time.Minute
)

// The URL may hold a password, so no message repeats it.
var errBadURL = errors.New("--smtp-url must look like smtp://user:password@host:587 or smtps://host, " +
	"with the user and password percent-encoded, and no option but ?tls=off on smtp://")

// New checks its arguments, and connects to nothing. An smtp:// server must offer STARTTLS, unless it
// is on loopback or the URL ends in ?tls=off.
func New(serverURL, from string, b brand.Brand) (*SMTP, error) {
	u, err := url.Parse(serverURL)
	if err != nil || u.Hostname() == "" || u.Path != "" && u.Path != "/" || u.Fragment != "" {
		return nil, errBadURL
	}
	sender, err := netmail.ParseAddress(from)
	if err != nil {
		return nil, fmt.Errorf("--mail-from must be an address such as \"Ambit <access@example.com>\", not %q", from)
	}
	s, policy := &SMTP{host: u.Hostname(), port: cmp.Or(u.Port(), "587"), from: from, brand: b}, gomail.NoTLS
	switch {
	case u.Scheme == "smtps" && u.RawQuery == "":
		s.implicitTLS, s.port = true, cmp.Or(u.Port(), "465")
	case u.Scheme != "smtp" || u.RawQuery != "" && u.RawQuery != "tls=off":
		return nil, errBadURL
	case u.RawQuery == "" && s.host != "localhost" && !net.ParseIP(s.host).IsLoopback():
		policy = gomail.TLSMandatory
	}
	address := fold.AddressForMail(sender.Address)
	if domain := address[strings.LastIndexByte(address, '@')+1:]; strings.Contains(domain, ".") {
		s.domain = domain
	}
	s.options = []gomail.Option{gomail.WithTLSPolicy(policy), gomail.WithTimeout(sendTimeout)}
	if u.User != nil {
		// Whether the connection is private enough for a password was settled above.
		password, _ := u.User.Password()
		s.options = append(s.options, gomail.WithUsername(u.User.Username()), gomail.WithPassword(password),
			gomail.WithOpportunisticSMTPAuth(gomail.SMTPAuthPlainNoEnc, gomail.SMTPAuthLoginNoEnc))
	}
	return s, nil
}

// Send implements signin.Mailer.
func (s *SMTP) Send(ctx context.Context, letter signin.Letter) error {
	message, err := compose(s.from, s.brand, letter)
	if err != nil {
		return fmt.Errorf("%w: %w", signin.ErrUndeliverable, err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	impatience := time.AfterFunc(greetingTimeout, cancel)
	defer impatience.Stop()
	conn, err := s.dial(ctx)
	if err != nil {
		return err
	}
	// go-mail heeds a context only while it dials, and leaves the connection open after some failures.
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	dialled := gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return conn, nil })
	client, err := gomail.NewClient(s.host, append(slices.Clone(s.options), dialled, gomail.WithHELO(s.nameOn(conn)))...)
	if err != nil {
		return err
	}
	if err := client.DialWithContext(ctx); err != nil {
		return err
	}
	impatience.Stop()
	if err := client.Send(message); !message.IsDelivered() {
		return classify(err)
	}
	impatience.Reset(time.Second)
	_ = client.Close() // the letter is delivered, whatever becomes of the goodbye
	return nil
}

// nameOn returns a name to greet a server with. Many refuse one that is neither a full domain nor an address in brackets.
func (s *SMTP) nameOn(conn net.Conn) string {
	own := conn.LocalAddr().(*net.TCPAddr).IP
	switch {
	case s.domain != "":
		return s.domain
	case own.To4() == nil:
		return "[IPv6:" + own.String() + "]"
	}
	return "[" + own.String() + "]"
}

func (s *SMTP) dial(ctx context.Context) (net.Conn, error) {
	address := net.JoinHostPort(s.host, s.port)
	if s.implicitTLS {
		return new(tls.Dialer).DialContext(ctx, "tcp", address)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", address)
}
