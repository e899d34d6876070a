// Package deadline owns a context whose timer starts only when something waits on it. A check that
// is answered from memory never waits, and so does not pay for one.
package deadline

import (
	"context"
	"sync"
	"time"
)

// Context behaves as the result of context.WithDeadline does.
type Context struct {
	parent context.Context
	at     time.Time

	mu       sync.Mutex
	released bool
	// timed is nil until the first call of Done, or until there is an error to keep.
	timed  context.Context
	cancel context.CancelFunc
}

// New returns a context that ends at a time, with its parent, or on Release, whichever is first.
func New(parent context.Context, at time.Time) *Context {
	return &Context{parent: parent, at: at}
}

// Release ends the context and frees its timer.
func (c *Context) Release() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.released = true
	if c.cancel != nil {
		c.cancel()
	}
}

// Deadline implements context.Context.
func (c *Context) Deadline() (time.Time, bool) {
	if at, ok := c.parent.Deadline(); ok && at.Before(c.at) {
		return at, true
	}
	return c.at, true
}

// Done implements context.Context.
func (c *Context) Done() <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.arm().Done()
}

// Err implements context.Context.
func (c *Context) Err() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.timed == nil && !c.released && c.parent.Err() == nil && time.Until(c.at) > 0 {
		return nil
	}
	return c.arm().Err()
}

// Value implements context.Context. It asks the timed context once there is one, which is how
// package context attaches children to it without a goroutine for each.
func (c *Context) Value(key any) any {
	c.mu.Lock()
	holder := c.timed
	c.mu.Unlock()
	if holder == nil {
		holder = c.parent
	}
	return holder.Value(key)
}

// arm needs mu held.
func (c *Context) arm() context.Context {
	if c.timed == nil {
		c.timed, c.cancel = context.WithDeadline(c.parent, c.at)
		if c.released {
			c.cancel()
		}
	}
	return c.timed
}
