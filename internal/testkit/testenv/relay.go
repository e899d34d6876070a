package testenv

import (
	"io"
	"net"
	"sync"
	"testing"
)

// Relay is an address on loopback that leads to a server. It can lead to another, as a name does
// after a failover, or go silent, as a network does.
type Relay struct {
	// Addr is the relay's own host:port.
	Addr string

	mu     sync.Mutex
	target string
	open   map[net.Conn]bool
	// mended is closed unless the relay is cut.
	mended chan struct{}
}

// StartRelay relays to a host:port until the test ends.
func StartRelay(t testing.TB, target string) *Relay {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	r := &Relay{Addr: listener.Addr().String(), target: target, open: map[net.Conn]bool{}, mended: make(chan struct{})}
	r.Mend()
	t.Cleanup(func() {
		_ = listener.Close()
		r.Mend()
		r.Reset()
	})
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go r.serve(client)
		}
	}()
	return r
}

// LeadTo sends new connections to another host:port.
func (r *Relay) LeadTo(target string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.target = target
}

// Reset closes the connections that are open.
func (r *Relay) Reset() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for conn := range r.open {
		_ = conn.Close()
	}
}

// Cut holds back all that either side sends, even that it has closed its connection.
func (r *Relay) Cut() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.mended = make(chan struct{})
}

// Mend delivers what Cut held back.
func (r *Relay) Mend() {
	r.mu.Lock()
	defer r.mu.Unlock()
	select {
	case <-r.mended:
	default:
		close(r.mended)
	}
}

// pass waits while the relay is cut, and returns its target.
func (r *Relay) pass() string {
	r.mu.Lock()
	mended := r.mended
	r.mu.Unlock()
	<-mended
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.target
}

func (r *Relay) track(conn net.Conn, open bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.open[conn] = true; !open {
		delete(r.open, conn)
	}
}

func (r *Relay) serve(client net.Conn) {
	r.track(client, true)
	defer r.track(client, false)
	server, err := net.Dial("tcp", r.pass())
	if err != nil {
		_ = client.Close()
		return
	}
	carry := func(to, from net.Conn) {
		_, _ = io.Copy(heldWriter{r, to}, from)
		r.pass()
		_ = to.Close()
	}
	go carry(server, client)
	carry(client, server)
}

type heldWriter struct {
	relay *Relay
	to    io.Writer
}

func (w heldWriter) Write(data []byte) (int, error) {
	w.relay.pass()
	return w.to.Write(data)
}
