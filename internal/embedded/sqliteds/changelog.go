package sqliteds

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	core "github.com/authzed/spicedb/pkg/proto/core/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"
)

// logPartBytes bounds the memory that a transaction of any size spends on its change log.
const logPartBytes = 256 << 10

// changeLog is the part of a transaction's entry in the changes table that is not stored yet. Every commit leaves an
// entry, if only an empty one: the table is what Watch reads, and its last row is the last revision written.
type changeLog struct {
	part    int
	updates bytes.Buffer // length-prefixed core.RelationTupleUpdate messages
}

// record notes a change to a relationship, for watchers. It runs inside do.
func (t *transaction) record(ctx context.Context, update tuple.RelationshipUpdate) error {
	entry := &core.RelationTupleUpdate{Operation: core.RelationTupleUpdate_TOUCH, Tuple: update.Relationship.ToCoreTuple()}
	if update.Operation == tuple.UpdateOperationDelete {
		entry.Operation = core.RelationTupleUpdate_DELETE
	}
	if _, err := protodelim.MarshalTo(&t.log.updates, entry); err != nil {
		return fmt.Errorf("encode a change: %w", err)
	}
	if t.log.updates.Len() < logPartBytes {
		return nil
	}
	return t.flushLog(ctx, nil)
}

// flushLog runs inside do.
func (t *transaction) flushLog(ctx context.Context, metadata *structpb.Struct) error {
	encoded, err := proto.Marshal(metadata)
	if err != nil {
		return fmt.Errorf("encode the transaction's metadata: %w", err)
	}
	_, err = t.db.exec(ctx, `INSERT INTO changes VALUES (?, ?, ?, ?)`, t.revision, t.log.part, encoded, t.log.updates.Bytes())
	t.log.part++
	t.log.updates.Reset()
	return err
}

// loggedRevision is one transaction's entry, with its parts joined.
type loggedRevision struct {
	revision          revision
	metadata, updates []byte
}

// readLog returns the next whole entries in (after, upTo]: at least one if there is any.
func readLog(ctx context.Context, db *statements, after, upTo revision) ([]loggedRevision, error) {
	var (
		entries []loggedRevision
		part    loggedRevision
		size    int
	)
	const query = `SELECT revision, metadata, updates FROM changes WHERE revision > ? AND revision <= ? ORDER BY revision, part`
	err := db.each(ctx, query, []any{after, upTo}, []any{&part.revision, &part.metadata, &part.updates}, func() (bool, error) {
		if n := len(entries); n > 0 && entries[n-1].revision == part.revision {
			entries[n-1].metadata = part.metadata
			entries[n-1].updates = append(entries[n-1].updates, part.updates...)
		} else if n < pageSize && size < logPartBytes {
			entries = append(entries, part)
		} else {
			return false, nil
		}
		size += len(part.updates)
		return true, nil
	})
	return entries, err
}

// netUpdates decodes the entry's updates, keeping the last for each relationship.
func (l loggedRevision) netUpdates() ([]tuple.RelationshipUpdate, error) {
	var updates []tuple.RelationshipUpdate
	position := map[tuple.RelationshipReference]int{}
	for encoded := bytes.NewReader(l.updates); ; {
		var entry core.RelationTupleUpdate
		if err := protodelim.UnmarshalFrom(encoded, &entry); errors.Is(err, io.EOF) {
			return updates, nil
		} else if err != nil {
			return nil, fmt.Errorf("decode a change at revision %s: %w", l.revision, err)
		}
		update := tuple.Touch(tuple.FromCoreRelationTuple(entry.GetTuple()))
		if entry.GetOperation() == core.RelationTupleUpdate_DELETE {
			update.Operation = tuple.UpdateOperationDelete
		}
		if i, seen := position[update.Relationship.RelationshipReference]; seen {
			updates[i] = update
			continue
		}
		position[update.Relationship.RelationshipReference] = len(updates)
		updates = append(updates, update)
	}
}
