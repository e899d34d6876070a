// Package throttle owns the counting of failures by client address, in a fixed amount of memory.
package throttle

import (
	"hash/maphash"
	"net/netip"
	"sync"
	"time"
)

// Clients whose addresses hash alike share a slot, and so an allowance.
const slots = 1 << 14

// Throttle allows each client a burst of failures, and then one for each interval that passes.
// It is safe for concurrent use.
type Throttle struct {
	burst    int
	interval time.Duration
	seed     maphash.Seed
	start    time.Time

	mu sync.Mutex
	// rested is the time, from start, at which each slot has its whole allowance again.
	rested [slots]time.Duration
}

// New returns a Throttle in which every client has its whole allowance.
func New(burst int, interval time.Duration) *Throttle {
	return &Throttle{burst: burst, interval: interval, seed: maphash.MakeSeed(), start: time.Now()}
}

// Allow counts a failure from a host:port address, and reports whether it is within the allowance.
func (t *Throttle) Allow(remoteAddr string) bool {
	slot := &t.rested[maphash.Comparable(t.seed, client(remoteAddr))%slots]
	t.mu.Lock()
	defer t.mu.Unlock()
	now := time.Since(t.start)
	rested := max(*slot, now) + t.interval
	if rested-now > time.Duration(t.burst)*t.interval {
		return false
	}
	*slot = rested
	return true
}

// client is an IPv4 address, or the /64 of an IPv6 one, since a single host may hold all of that.
// Peers that have no IP address are one client.
func client(remoteAddr string) netip.Addr {
	peer, _ := netip.ParseAddrPort(remoteAddr)
	address := peer.Addr().Unmap()
	if address.Is6() {
		return netip.PrefixFrom(address, 64).Masked().Addr()
	}
	return address
}
