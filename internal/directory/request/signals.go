package request

import "sync"

// signal wakes all who wait for it.
type signal struct {
	mu   sync.Mutex
	next chan struct{}
}

func (s *signal) wait() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.next == nil {
		s.next = make(chan struct{})
	}
	return s.next
}

func (s *signal) raise() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.next != nil {
		close(s.next)
		s.next = nil
	}
}

// NextCommit is closed when this process next commits a change. Other replicas' changes must be looked for.
func (r *Runner) NextCommit() <-chan struct{} { return r.commits.wait() }

// NextDelivery is NextCommit for a change that has something for a webhook.
func (r *Runner) NextDelivery() <-chan struct{} { return r.deliveries.wait() }
