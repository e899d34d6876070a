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

// News is one write that SpiceDB took, or only a sign that the watch is alive.
type News struct {
	// Through is the revision from which a new watch would miss nothing.
	Through Revision
	// Reached has the new position of each stream whose batch landed.
	Reached map[string]int64
	// Edited are the streams whose tuples changed without a batch, so not through Ambit.
	// A tuple that belongs to no stream counts as the platform's.
	Edited []string
}

// Head returns SpiceDB's newest revision. It needs a schema.
func (c *Client) Head(ctx context.Context) (Revision, error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	response, err := c.schemas.ReadSchema(ctx, &v1.ReadSchemaRequest{})
	return Revision(response.GetReadAt().GetToken()), failure(err)
}

// Watch passes on each write after a revision, in order, and returns only with an error. That is
// ErrRejected if SpiceDB cannot watch from the revision, or at all.
func (c *Client) Watch(ctx context.Context, after Revision, visit func(News)) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stream, err := c.watches.Watch(ctx, &v1.WatchRequest{
		OptionalStartCursor: &v1.ZedToken{Token: string(after)},
		OptionalUpdateKinds: []v1.WatchKind{v1.WatchKind_WATCH_KIND_INCLUDE_RELATIONSHIP_UPDATES, v1.WatchKind_WATCH_KIND_INCLUDE_CHECKPOINTS},
	})
	if err != nil {
		return failure(err)
	}
	err = receive(stream, func(response *v1.WatchResponse) error { visit(newsFrom(response)); return nil })
	if status.Code(err) == codes.Unimplemented { // The service is left out if the datastore cannot be watched.
		return rejection{status.Convert(err)}
	}
	return cmp.Or(err, errors.New("SpiceDB ended the watch"))
}

func newsFrom(response *v1.WatchResponse) News {
	news := News{Through: Revision(response.GetChangesThrough().GetToken()), Reached: map[string]int64{}}
	for _, update := range response.GetUpdates() {
		t := updateFrom(update.GetRelationship()).Tuple
		stream, ok := t.Stream()
		if !ok {
			stream = Platform
		}
		position, err := strconv.ParseInt(t.Subject.ID, 10, 64)
		if ok && err == nil && t.Object.Type == zedname.Sequence && update.GetOperation() != v1.RelationshipUpdate_OPERATION_DELETE {
			news.Reached[stream] = position
		} else if !slices.Contains(news.Edited, stream) {
			news.Edited = append(news.Edited, stream)
		}
	}
	news.Edited = slices.DeleteFunc(news.Edited, func(stream string) bool { return news.Reached[stream] != 0 })
	return news
}
