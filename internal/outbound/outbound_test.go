package outbound_test

import (
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/outbound"
)

// Nothing is dialled here.
func TestOnlyPublicAddressesPass(t *testing.T) {
	for _, address := range []string{
		"127.0.0.1", "127.9.9.9", "0.0.0.0", "0.1.2.3", "10.0.0.1", "172.31.255.255", "192.168.1.1", "169.254.169.254", "100.100.100.200", "192.0.0.192",
		"198.18.0.1", "224.0.0.1", "255.255.255.255", "::", "::1", "::ffff:127.0.0.1", "::ffff:10.0.0.1", "::10.0.0.1", "fe80::1%eth0", "fd00:ec2::254",
		"fec0::1", "ff02::1", "64:ff9b::a00:1", "64:ff9b:1::1", "2002:a00:1::", "2001::1",
	} {
		assert.ErrorIs(t, outbound.Policy{}.Check(netip.MustParseAddr(address), true), outbound.ErrNotPublic, address)
	}
	for _, address := range []string{"8.8.8.8", "172.32.0.1", "::ffff:8.8.8.8", "64:ff9b::808:808", "2606:4700::1111"} {
		assert.NoError(t, outbound.Policy{}.Check(netip.MustParseAddr(address), true), address)
		assert.ErrorIs(t, outbound.Policy{}.Check(netip.MustParseAddr(address), false), outbound.ErrPlainHTTP, address)
	}
	office := outbound.Policy{netip.MustParsePrefix("10.1.0.0/16")}
	assert.NoError(t, office.Check(netip.MustParseAddr("::ffff:10.1.2.3"), false))
	assert.ErrorIs(t, office.Check(netip.MustParseAddr("10.2.0.1"), true), outbound.ErrNotPublic)
	for _, address := range []string{"file:///etc/passwd", "https://a:b@id.example", "http://id.example", "https://[::1]/", "https://localhost./", "https:///x"} {
		assert.Error(t, outbound.Policy{}.CheckURL(address), address)
	}
}

func TestTheClientChecksWhatANameOrARedirectLeadsTo(t *testing.T) {
	var reached atomic.Int32
	inner := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Add(1) }))
	second, err := net.Listen("tcp", "127.0.0.2:0")
	if err != nil {
		t.Skipf("this system has one loopback address: %v", err)
	}
	require.NoError(t, inner.Listener.Close())
	inner.Listener = second
	inner.Start()
	defer inner.Close()
	outer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/large" {
			_, _ = w.Write(make([]byte, outbound.MaxBody+1))
		} else {
			http.Redirect(w, r, inner.URL, http.StatusFound)
		}
	}))
	defer outer.Close()

	_, err = outbound.Fetch(t.Context(), outbound.Policy{}.Client(), strings.Replace(outer.URL, "127.0.0.1", "localhost", 1)+"/large")
	require.ErrorIs(t, err, outbound.ErrNotPublic)
	onlyOuter := outbound.Policy{netip.MustParsePrefix("127.0.0.1/32")}.Client()
	_, err = outbound.Fetch(t.Context(), onlyOuter, outer.URL)
	require.ErrorIs(t, err, outbound.ErrNotPublic)
	require.Zero(t, reached.Load())
	_, err = outbound.Fetch(t.Context(), onlyOuter, outer.URL+"/large")
	require.ErrorContains(t, err, "over the limit")

	_, err = outbound.Fetch(t.Context(), outbound.Policy{netip.MustParsePrefix("127.0.0.0/8")}.Client(), outer.URL)
	require.NoError(t, err)
	require.EqualValues(t, 1, reached.Load())
}
