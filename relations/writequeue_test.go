package relations

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"
)

// slowWrites is a queue whose calls take 10 ms, but for the streams named for a fault.
type slowWrites struct {
	writeQueue
	record sync.Mutex
	calls  []string
}

func newSlowWrites() *slowWrites {
	s := &slowWrites{}
	s.patience = writePatience
	s.send = func(ctx context.Context, batches ...Batch) (Revision, error) {
		var streams []string
		for _, b := range batches {
			streams = append(streams, b.Stream)
		}
		s.record.Lock()
		s.calls = append(s.calls, strings.Join(streams, "+"))
		s.record.Unlock()
		time.Sleep(10 * time.Millisecond)
		switch {
		case slices.Contains(streams, "fenced"):
			return "", ErrFenced
		case slices.Contains(streams, "rejected"):
			return "", ErrRejected
		case slices.Contains(streams, "stuck"):
			<-ctx.Done()
			return "", ctx.Err()
		}
		return Revision(strings.Join(streams, "+")), nil
	}
	return s
}

// writeAll starts the writes in order at one instant, and returns what became of each.
func (s *slowWrites) writeAll(batches ...Batch) ([]Revision, []error) {
	revisions, failures := make([]Revision, len(batches)), make([]error, len(batches))
	var writers sync.WaitGroup
	for i, b := range batches {
		writers.Go(func() { revisions[i], failures[i] = s.write(context.Background(), b) })
		synctest.Wait()
	}
	writers.Wait()
	return revisions, failures
}

func TestWaitingBatchesShareACallUnlessLargeOrOfOneStream(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newSlowWrites()
		revisions, failures := s.writeAll(Batch{Stream: "a"}, Batch{Stream: "b"}, Batch{Stream: "large", Updates: make([]Update, MaxBatch)},
			Batch{Stream: "b"}, Batch{Stream: "c"})
		require.NoError(t, errors.Join(failures...))
		require.Equal(t, []string{"a", "b+c", "large", "b"}, s.calls)
		require.Equal(t, []Revision{"a", "b+c", "large", "b", "b+c"}, revisions)
	})
}

func TestARefusalIsBlamedOnItsOwnBatch(t *testing.T) {
	for stream, refusal := range map[string]error{"fenced": ErrFenced, "rejected": ErrRejected} {
		synctest.Test(t, func(t *testing.T) {
			revisions, failures := newSlowWrites().writeAll(Batch{Stream: "a"}, Batch{Stream: stream}, Batch{Stream: "b"})
			require.Equal(t, []error{nil, refusal, nil}, failures)
			require.Equal(t, []Revision{"a", "", "b"}, revisions)
		})
	}
}

func TestAStuckCallDelaysOthersOnlyBriefly(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, start := newSlowWrites(), time.Now()
		stuck := s.join(Batch{Stream: "stuck"})
		synctest.Wait()
		_, err := s.write(t.Context(), Batch{Stream: "a"})
		require.NoError(t, err)
		require.Equal(t, writePatience+10*time.Millisecond, time.Since(start))
		<-stuck.done
		require.ErrorIs(t, stuck.err, context.DeadlineExceeded)
	})
}
