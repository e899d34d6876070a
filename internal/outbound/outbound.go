// Package outbound owns the fetching of URLs that a tenant supplies. It connects only to public addresses over HTTPS, and to
// the networks that the operator allows, so that a tenant cannot use Ambit to reach what only Ambit can.
package outbound

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"syscall"
	"time"
)

const (
	// MaxBody is the most that is read of an answer.
	MaxBody = 1 << 20
	timeout = 10 * time.Second
)

// The ways in which a Policy refuses an address.
var (
	ErrNotPublic = errors.New("the address is not a public one, and the operator has not allowed it with --sso-allow-network")
	ErrPlainHTTP = errors.New("the URL must begin with https://")
)

// reserved are the ranges that netip takes for global unicast, but that the internet does not route, or that carry an
// IPv4 address of any kind. They are from IANA's registries of special-purpose addresses.
var reserved = []netip.Prefix{
	netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("192.0.0.0/24"),
	netip.MustParsePrefix("192.0.2.0/24"), netip.MustParsePrefix("198.18.0.0/15"), netip.MustParsePrefix("198.51.100.0/24"),
	netip.MustParsePrefix("203.0.113.0/24"), netip.MustParsePrefix("240.0.0.0/4"),
	netip.MustParsePrefix("168.63.129.16/32"), // Azure's service for its own machines
	netip.MustParsePrefix("2001::/23"), netip.MustParsePrefix("2001:db8::/32"), netip.MustParsePrefix("2002::/16"),
}

var (
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	// nat64 is how a network without IPv4 reaches the IPv4 address in the last four bytes.
	nat64 = netip.MustParsePrefix("64:ff9b::/96")
)

func isPublic(address netip.Addr) bool {
	if nat64.Contains(address) {
		address = netip.AddrFrom4([4]byte(address.AsSlice()[12:]))
	}
	return address.IsGlobalUnicast() && !address.IsPrivate() && (address.Is4() || globalIPv6.Contains(address)) &&
		!slices.ContainsFunc(reserved, func(p netip.Prefix) bool { return p.Contains(address) })
}

// Policy lists the networks that may be reached although they are not public. They may also be reached without TLS.
type Policy []netip.Prefix

// Check refuses an address that may not be dialled, with TLS or without.
func (p Policy) Check(address netip.Addr, secure bool) error {
	address = address.Unmap().WithZone("")
	switch {
	case slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) }):
		return nil
	case !isPublic(address):
		return ErrNotPublic
	case !secure:
		return ErrPlainHTTP
	}
	return nil
}

// CheckURL refuses what can be seen to fail without looking a name up. The client checks each address as it dials.
func (p Policy) CheckURL(text string) error {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" || u.User != nil || strings.ContainsAny(text, " #") {
		return errors.New("the URL must look like https://id.example.com/path, without a password, spaces or a fragment")
	}
	host := u.Hostname()
	if strings.EqualFold(strings.TrimSuffix(host, "."), "localhost") {
		host = "127.0.0.1"
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return p.Check(address, u.Scheme == "https")
	}
	if u.Scheme == "http" && len(p) == 0 {
		return ErrPlainHTTP
	}
	return nil
}

// Client returns a client that keeps to the policy, also after redirects. It uses no proxy, which would hide the address.
func (p Policy) Client() *http.Client {
	return &http.Client{Timeout: timeout, Transport: transport{p.dialling(true), p.dialling(false)}}
}

func (p Policy) dialling(secure bool) *http.Transport {
	dialer := &net.Dialer{Control: func(_, resolved string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(resolved)
		if err != nil {
			return err
		}
		return p.Check(target.Addr(), secure)
	}}
	return &http.Transport{
		DisableKeepAlives: true, MaxResponseHeaderBytes: 64 << 10,
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := dialer.DialContext(ctx, network, address)
			// The dialer's own errors name the operator's resolver, and what a private name stands for.
			if _, unknown := errors.AsType[*net.DNSError](err); unknown {
				return nil, errors.New("the host's name cannot be found")
			} else if errors.Is(err, ErrNotPublic) {
				return nil, ErrNotPublic
			}
			return conn, err
		},
	}
}

type transport struct{ secure, plain *http.Transport }

func (t transport) RoundTrip(r *http.Request) (*http.Response, error) {
	next := t.plain
	if r.URL.Scheme == "https" {
		next = t.secure
	}
	answer, err := next.RoundTrip(r)
	if err == nil {
		answer.Body = http.MaxBytesReader(nil, answer.Body, MaxBody)
	}
	return answer, err
}

// Fetch returns the body at a URL.
func Fetch(ctx context.Context, client *http.Client, address string) ([]byte, error) {
	r, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	answer, err := client.Do(r)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return nil, failed.Err // The outer error quotes the URL, which may hold a secret.
	} else if err != nil {
		return nil, err
	}
	defer answer.Body.Close()
	if answer.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server answered %d", answer.StatusCode)
	}
	body, err := io.ReadAll(answer.Body)
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		err = fmt.Errorf("the answer is over the limit of %d MiB", MaxBody>>20)
	}
	return body, err
}
