package request

import (
	"bytes"
	"context"
	"errors"
	"iter"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Answer is what a request that changes something was answered.
type Answer struct {
	Status int
	Body   []byte
}

// Repeatable is a request that its caller may send again.
type Repeatable struct {
	// Token is the caller's own, and Key their name for the request.
	Token, Key string
	// Digest sums up the whole request, so that another can be told from it.
	Digest func() ([]byte, error)
	// Handle runs the use case with a caller, and returns the answer without sending it.
	Handle func(*Caller) (Answer, error)
}

var (
	errAnswered     = errors.New("another request with this key was answered first")
	errOtherRequest = refusal.New(refusal.KindInvalid, "idempotency_mismatch",
		"This Idempotency-Key was used for another request in the last 24 hours. Give each change a key of its own.")
)

// Once handles a request, unless the same caller's request with that key has succeeded in the last day. It then returns
// that one's answer, and repeated is true. The answer is committed together with the change, so of several requests that
// race on any replicas, one makes its change and the others roll back.
func (r *Runner) Once(ctx context.Context, c *Caller, in Repeatable) (_ Answer, repeated bool, _ error) {
	slot := slotOf(c.key, in.Token, in.Key)
	first, err := slot.read(ctx, r.db, r.Now())
	if err != nil {
		return Answer{}, false, refusal.Public(err)
	}
	if first == nil {
		answer, failed := r.answerFirst(ctx, c, in, slot)
		if failed == nil {
			return answer, false, nil
		}
		// It may have failed because a request that raced it came first.
		if first, err = slot.read(ctx, r.db, r.Now()); err != nil || first == nil {
			if errors.Is(failed, errAnswered) {
				failed = refusal.Public(failed)
			}
			return Answer{}, false, failed
		}
	}
	digest, err := in.Digest()
	if err != nil {
		return Answer{}, false, err
	}
	if !bytes.Equal(digest, first.Digest) {
		return Answer{}, false, errOtherRequest
	}
	if first.Stream != nil && r.store.CatchUp(ctx, *first.Stream) != nil {
		c.pending.Store(true)
	}
	return first.Answer, true, nil
}

// Repeater returns a caller for a credential that has ended, if the request with this key is what ended it, as a refresh does
// its session. Otherwise it returns nil. Once gives that caller the first answer, and every use case refuses them.
func (r *Runner) Repeater(ctx context.Context, presented Presented, key string) *Caller {
	c := callerOf(presented)
	if first, _ := slotOf(c.key, presented.Token, key).read(ctx, r.db, r.Now()); first == nil || !first.EndedCredential {
		return nil
	}
	return c
}

func (r *Runner) answerFirst(ctx context.Context, c *Caller, in Repeatable, slot slot) (Answer, error) {
	h := &hold{}
	defer h.abandon()
	held := &Caller{key: c.key, requestID: c.requestID, remote: c.remote, first: c.first, pending: c.pending, hold: h}
	answer, err := in.Handle(held)
	if err != nil {
		return answer, err
	}
	kept := remembered{Answer: answer, Stream: h.stream}
	if kept.Digest, err = in.Digest(); err != nil {
		return answer, err
	}
	store := func(tx sqldb.Tx) error {
		if c.Kind() != AdminKey { // No route ends a service key.
			_, err := loadIdentity(ctx, tx, c.key, r.Now())
			kept.EndedCredential = errors.Is(err, errBadToken)
		}
		return slot.write(ctx, tx, kept, r.Now())
	}
	if !h.open() { // There was nothing to change.
		return answer, refusal.Public(r.db.Write(ctx, store))
	}
	committed, err := h.commit(store)
	if err == nil {
		r.apply(ctx, c, committed)
	}
	return answer, refusal.Public(err)
}

// hold keeps a change's transaction open after its use case has returned, until its answer is known. A transaction is a
// function that must return to commit, so it waits in a coroutine.
type hold struct {
	// stream is nil unless the change alters relationships.
	stream *string
	resume func() (struct{}, bool)
	stop   func()
	// last is the transaction's last step. committed and err are how it ended.
	last      func(sqldb.Tx) error
	committed consistency.Committed
	err       error
}

var errNotHeld = errors.New("the change could not be kept open for its answer")

func (h *hold) open() bool { return h.resume != nil }

// begin is Runner.commit, except that a change which succeeds is left open.
func (h *hold) begin(ctx context.Context, r *Runner, stream string, fn func(*Change) error) error {
	if h.open() {
		return errNotHeld
	}
	resume, stop := iter.Pull(func(wait func(struct{}) bool) {
		h.committed, h.err = r.commit(ctx, stream, func(c *Change) error {
			if h.last != nil { // The database asks for another run, whose result might not be the one that was answered.
				return errNotHeld
			}
			if err := fn(c); err != nil {
				return err
			}
			if h.stream = nil; c.outbox.AltersRelationships() {
				h.stream = &stream
			}
			if !wait(struct{}{}) {
				return errNotHeld
			}
			return h.last(c.Tx)
		})
	})
	if _, waiting := resume(); waiting {
		h.resume, h.stop = resume, stop
	}
	return h.err
}

func (h *hold) commit(last func(sqldb.Tx) error) (consistency.Committed, error) {
	h.last = last
	h.resume()
	return h.committed, h.err
}

// abandon rolls back a change that is still open.
func (h *hold) abandon() {
	if h.open() {
		h.stop()
	}
}
