package relations

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/ambit-authz/ambit/internal/zedname"
)

// MaxBatch is the most updates in a Batch: SpiceDB's 1,000, less the two that move the fence.
const MaxBatch = 998

const fenceUpdates = 2

// Batch is one write to SpiceDB. It lands only while its stream's sequence tuple is at After, and
// moves that tuple to Position, so a write that arrives late or twice does nothing.
type Batch struct {
	Stream          string
	After, Position int64
	Updates         []Update
}

// ErrFenced says that the stream was not at the batch's After position.
var ErrFenced = errors.New("the stream is at another position in SpiceDB")

func sequenceOf(stream string) Object {
	if stream == Platform {
		return Object{zedname.Sequence, zedname.PlatformStream}
	}
	return Object{zedname.Sequence, zedname.Escape(stream)}
}

// Fence is the sequence tuple of a stream at a position.
func Fence(stream string, position int64) Tuple {
	return related(sequenceOf(stream), zedname.At, Object{zedname.Step, strconv.FormatInt(position, 10)})
}

func fenceFilter(stream string) *v1.RelationshipFilter {
	return &v1.RelationshipFilter{
		ResourceType: zedname.Sequence, OptionalResourceId: sequenceOf(stream).ID, OptionalRelation: zedname.At,
	}
}

func fenceFilterAt(stream string, position int64) *v1.RelationshipFilter {
	filter, step := fenceFilter(stream), Fence(stream, position).Subject
	filter.OptionalSubjectFilter = &v1.SubjectFilter{SubjectType: step.Type, OptionalSubjectId: step.ID}
	return filter
}

// Write applies a batch, and returns a revision that includes it. Batches of different streams that
// are written at the same time may share one call to SpiceDB.
//
// If the server's limit on a call is too low for the batch, it takes several calls. Between them the
// stream is at an odd position: After, or the next if After is even. To finish a batch that stopped
// there, write all of it again with that position as After.
func (c *Client) Write(ctx context.Context, b Batch) (Revision, error) {
	for {
		limit := c.maxUpdates.Load()
		piece, room := b, max(1, int(limit)-fenceUpdates)
		if len(b.Updates) > room {
			if piece.Updates = b.Updates[:room]; b.Position != b.After {
				piece.Position = b.After | 1
			}
		}
		revision, err := c.writeOnce(ctx, piece)
		if learnLimit(&c.maxUpdates, err, "maximum_updates_allowed"); errors.Is(err, ErrRejected) && c.maxUpdates.Load() < limit {
			continue
		}
		if b.After, b.Updates = piece.Position, b.Updates[len(piece.Updates):]; err != nil || len(b.Updates) == 0 {
			return revision, err
		}
	}
}

// WriteFirst applies at least the first of some batches of one stream, each of which follows the last.
// As many as fit in one small call land together. It returns the position that they reach.
func (c *Client) WriteFirst(ctx context.Context, batches []Batch) (int64, error) {
	if joined := join(batches, min(maxSharedUpdates, int(c.maxUpdates.Load()))-fenceUpdates); joined.Position != batches[0].Position {
		// Joined batches are never sent in pieces: whoever finished those would know only the first batch.
		if _, err := c.writeOnce(ctx, joined); !errors.Is(err, ErrRejected) {
			return joined.Position, err
		}
	}
	_, err := c.Write(ctx, batches[0])
	return batches[0].Position, err
}

// join returns one batch with the effect of the first, and of as many more as keep it within some number of updates.
func join(batches []Batch, room int) Batch {
	joined := batches[0]
	for _, next := range batches[1:] {
		if len(joined.Updates)+len(next.Updates) > room {
			break
		}
		// SpiceDB refuses a call that names a tuple twice.
		kept := slices.DeleteFunc(slices.Clone(joined.Updates), func(earlier Update) bool {
			return slices.ContainsFunc(next.Updates, func(later Update) bool { return later.Bare() == earlier.Bare() })
		})
		joined.Position, joined.Updates = next.Position, append(kept, next.Updates...)
	}
	return joined
}

func (c *Client) writeOnce(ctx context.Context, b Batch) (Revision, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	return c.writes.write(ctx, b)
}

// addTo puts the batch, with its fence, in a request.
func (b Batch) addTo(request *v1.WriteRelationshipsRequest) {
	fence := &v1.Precondition{Operation: v1.Precondition_OPERATION_MUST_NOT_MATCH, Filter: fenceFilter(b.Stream)}
	request.OptionalPreconditions = append(request.OptionalPreconditions, fence)
	request.Updates = append(request.Updates, Update{Tuple: Fence(b.Stream, b.Position)}.proto())
	if b.After != 0 {
		fence.Operation, fence.Filter = v1.Precondition_OPERATION_MUST_MATCH, fenceFilterAt(b.Stream, b.After)
		if b.After != b.Position {
			request.Updates = append(request.Updates, Update{Tuple: Fence(b.Stream, b.After), Delete: true}.proto())
		}
	}
	for _, update := range b.Updates {
		request.Updates = append(request.Updates, update.proto())
	}
}

// maxSends is how often a call is sent that SpiceDB's database undid.
const maxSends = 3

// undone reports whether SpiceDB's database may have ended a write in favour of another. SpiceDB reports a
// deadlock as an internal error, and a conflict that outlasted its own retries as aborted.
func undone(err error) bool {
	return status.Code(err) == codes.Internal || status.Code(err) == codes.Aborted
}

// send applies all of the batches in one call, or none.
func (c *Client) send(ctx context.Context, batches ...Batch) (Revision, error) {
	request := &v1.WriteRelationshipsRequest{}
	// Replicas that send the same batches must lock their rows in the same order.
	for _, b := range slices.SortedFunc(slices.Values(batches), func(a, b Batch) int { return cmp.Compare(a.Stream, b.Stream) }) {
		b.addTo(request)
	}
	response, err := c.permissions.WriteRelationships(ctx, request)
	// If the write landed after all, the fence stops it from landing twice.
	for sends := 1; sends < maxSends && undone(err); sends++ {
		response, err = c.permissions.WriteRelationships(ctx, request)
	}
	if reasonOf(err).GetReason() == v1.ErrorReason_ERROR_REASON_WRITE_OR_DELETE_PRECONDITION_FAILURE.String() {
		return "", ErrFenced
	}
	return Revision(response.GetWrittenAt().GetToken()), failure(err)
}

// Position reads where a stream is, and the revision that was read. A stream that was never
// written is at zero, with no revision.
func (c *Client) Position(ctx context.Context, at Revision, stream string) (position int64, read Revision, err error) {
	read, err = c.read(ctx, at, fenceFilter(stream), func(t Tuple, _ Expiry) {
		if n, err := strconv.ParseInt(t.Subject.ID, 10, 64); err == nil {
			position = max(position, n)
		}
	})
	return position, read, err
}

// IsAt reports whether a stream is at a position, and if so the revision that was read. It costs one
// lookup, whereas Position reads past every old sequence tuple that SpiceDB has yet to collect.
func (c *Client) IsAt(ctx context.Context, at Revision, stream string, position int64) (there bool, read Revision, err error) {
	read, err = c.read(ctx, at, fenceFilterAt(stream, position), func(Tuple, Expiry) { there = true })
	return there, read, err
}

// Unfence deletes a stream's sequence tuples, so that repair can start it at a new position.
func (c *Client) Unfence(ctx context.Context, stream string) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	_, err := c.permissions.DeleteRelationships(ctx, &v1.DeleteRelationshipsRequest{RelationshipFilter: fenceFilter(stream)})
	return failure(err)
}
