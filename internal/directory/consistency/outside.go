package consistency

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/ambit-authz/ambit/relations"
)

// Versions account for all that Ambit writes. What they miss, such as a write with zed, starts a new
// era. Each snapshot, copy and decision carries the era in which its reading began, and is void once
// its stream has been forgotten in a later one.

// NoteOutsideWrite says that something else, such as zed, wrote to SpiceDB. Nothing that was learned
// from SpiceDB before is used again.
func (s *Store) NoteOutsideWrite() { s.forget(s.platform) }

// forget voids what was learned about a stream. For the platform's, that is everything.
func (s *Store) forget(p *progress) {
	s.forgetting.Lock()
	defer s.forgetting.Unlock()
	// In this order, whoever sees the new era also sees what it voids.
	p.forgotten.Store(s.era.Load() + 1)
	s.era.Add(1)
	if p != s.platform {
		s.reset(p)
		return
	}
	for p := range s.allProgress {
		s.reset(p)
	}
}

func (s *Store) reset(p *progress) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.applied.Store(0)
	p.highest.Store(0)
	p.demand.size.Store(0)
	p.demand.retryAt.Store(0)
	p.backlog = nil
	s.copies.replace(p, nil)
}

// forgotten returns the first era in which what was learned about a stream still holds.
func (s *Store) forgotten(p *progress) int64 {
	return max(s.platform.forgotten.Load(), p.forgotten.Load())
}

// watch knows for which time every outside write has been noted.
type watch struct {
	span atomic.Pointer[watchSpan]
}

type watchSpan struct{ from, through time.Time }

// doubt is for how long an outside write could have gone unnoticed by what was read at some time.
func (w *watch) doubt(read time.Time) time.Duration {
	if span := w.span.Load(); span != nil && read.After(span.from) && span.through.After(read) {
		return time.Since(span.through)
	}
	return time.Since(read)
}

// fillAge is the greatest age of a snapshot from which to read a copy. One from before the watch began would soon be in doubt.
func (w *watch) fillAge() time.Duration {
	const recent = 10 * time.Second
	if span := w.span.Load(); span != nil {
		return min(recent, time.Since(span.from))
	}
	return recent
}

// Watch follows a SpiceDB server's writes until the context ends. From them this process learns of
// outside writes, and of the batches that other replicas have applied.
func (s *Store) Watch(ctx context.Context) {
	for warned := false; ctx.Err() == nil; {
		pause := time.Second
		if heard, err := s.watchFromNow(ctx); !heard && errors.Is(err, relations.ErrRejected) {
			if pause = time.Minute; !warned {
				s.log.Warn("SpiceDB cannot be watched, so the cached relationships in use are read again every minute; "+
					"on PostgreSQL, set track_commit_timestamp=on", "error", err)
			}
			warned = true
		}
		sleep(ctx, pause)
	}
}

// watchFromNow takes up a broken watch where it stopped, until SpiceDB refuses or too much time has passed.
func (s *Store) watchFromNow(ctx context.Context) (heard bool, err error) {
	after, err := s.spicedb.Head(ctx)
	if err != nil {
		return false, err
	}
	from := time.Now()
	s.watch.span.Store(&watchSpan{from, from})
	for {
		err := s.spicedb.Watch(ctx, after, func(news relations.News) {
			s.hear(news)
			after, heard = news.Through, true
			s.watch.span.Store(&watchSpan{from, time.Now()})
		})
		if ctx.Err() != nil || errors.Is(err, relations.ErrRejected) || time.Since(s.watch.span.Load().through) > copyLife {
			return heard, err
		}
		sleep(ctx, time.Second)
	}
}

func sleep(ctx context.Context, d time.Duration) {
	select {
	case <-time.After(d):
	case <-ctx.Done():
	}
}

func (s *Store) hear(news relations.News) {
	for stream, version := range news.Reached {
		raise(&s.progressOf(stream).applied, version)
	}
	for _, stream := range news.Edited {
		s.forget(s.progressOf(stream))
	}
}
