package sqliteds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/structpb"
)

const (
	defaultWatchBuffer = 128
	// defaultWatchPatience is how long a watcher may leave its buffer full. A slow one holds nothing up.
	defaultWatchPatience = 30 * time.Second
)

// Watch sends the changes of each revision after the given one, in order. When it ends, it sends the reason on the
// second channel and closes the first.
func (d *Datastore) Watch(ctx context.Context, after datastore.Revision, opts datastore.WatchOptions) (<-chan datastore.RevisionChanges, <-chan error) {
	changes := make(chan datastore.RevisionChanges, cmp.Or(opts.WatchBufferLength, defaultWatchBuffer))
	ended := make(chan error, 1)
	end := func(err error) {
		if ctx.Err() != nil {
			err = datastore.NewWatchCanceledErr()
		}
		ended <- err
		close(changes)
	}
	if opts.EmissionStrategy == datastore.EmitImmediatelyStrategy {
		end(errors.New("emit immediately strategy is unsupported in SQLite"))
		return changes, ended
	}
	w := watcher{store: d, opts: opts, changes: changes, seen: ownRevision(after)}
	go func() { end(w.run(ctx)) }()
	return changes, ended
}

type watcher struct {
	store   *Datastore
	opts    datastore.WatchOptions
	changes chan<- datastore.RevisionChanges
	seen    revision
}

func (w *watcher) wants(content datastore.WatchContent) bool { return w.opts.Content&content != 0 }

func (w *watcher) run(ctx context.Context) error {
	for {
		h := w.store.head.Load()
		for w.seen < h.revision {
			if err := w.advance(ctx, h.revision); err != nil {
				return err
			}
		}
		select {
		case <-h.replaced:
		case <-w.store.life.Done():
			return errClosed
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// advance sends the next few revisions up to head.
func (w *watcher) advance(ctx context.Context, head revision) error {
	var entries []loggedRevision
	err := snapshot{w.store, w.seen}.read(ctx, func(db *statements, after revision) (err error) {
		entries, err = readLog(ctx, db, after, head)
		return err
	})
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return w.reach(ctx, head)
	}
	for _, entry := range entries {
		if err := w.sendEntry(ctx, entry); err != nil {
			return err
		}
		if err := w.reach(ctx, entry.revision); err != nil {
			return err
		}
	}
	return nil
}

func (w *watcher) reach(ctx context.Context, rev revision) error {
	w.seen = rev
	if !w.wants(datastore.WatchCheckpoints) {
		return nil
	}
	return w.send(ctx, datastore.RevisionChanges{Revision: rev, IsCheckpoint: true})
}

func (w *watcher) sendEntry(ctx context.Context, entry loggedRevision) (err error) {
	change := datastore.RevisionChanges{Revision: entry.revision}
	if w.wants(datastore.WatchRelationships) {
		if limit := w.opts.MaximumBufferedChangesByteSize; limit > 0 && uint64(len(entry.updates)) > limit {
			return datastore.NewMaximumChangesSizeExceededError(limit)
		}
		if change.RelationshipChanges, err = entry.netUpdates(); err != nil {
			return err
		}
	}
	if w.wants(datastore.WatchSchema) {
		if err := w.addSchemaChanges(ctx, &change, entry.revision); err != nil {
			return err
		}
	}
	if len(change.RelationshipChanges)+len(change.ChangedDefinitions)+len(change.DeletedNamespaces)+len(change.DeletedCaveats) == 0 {
		return nil
	}
	if len(entry.metadata) > 0 {
		change.Metadatas = []*structpb.Struct{{}}
		if err := proto.Unmarshal(entry.metadata, change.Metadatas[0]); err != nil {
			return fmt.Errorf("decode the metadata of revision %s: %w", entry.revision, err)
		}
	}
	return w.send(ctx, change)
}

func (w *watcher) addSchemaChanges(ctx context.Context, change *datastore.RevisionChanges, at revision) error {
	before, err := w.store.schemaAt(ctx, w.seen)
	if err != nil {
		return err
	}
	after, err := w.store.schemaAt(ctx, at)
	if err != nil || after == before {
		return err
	}
	change.ChangedDefinitions = append(writtenAt(after.namespaces, at), writtenAt(after.caveats, at)...)
	change.DeletedNamespaces = dropped(before.namespaces, after.namespaces)
	change.DeletedCaveats = dropped(before.caveats, after.caveats)
	return nil
}

func writtenAt[D datastore.SchemaDefinition](definitions map[string]datastore.RevisionedDefinition[D], at revision) (written []datastore.SchemaDefinition) {
	for _, name := range slices.Sorted(maps.Keys(definitions)) {
		if def := definitions[name]; at.Equal(def.LastWrittenRevision) {
			written = append(written, def.Definition)
		}
	}
	return written
}

func dropped[D any](before, after map[string]D) (names []string) {
	for _, name := range slices.Sorted(maps.Keys(before)) {
		if _, kept := after[name]; !kept {
			names = append(names, name)
		}
	}
	return names
}

func (w *watcher) send(ctx context.Context, change datastore.RevisionChanges) error {
	select {
	case w.changes <- change:
		return nil
	default:
	}
	select {
	case w.changes <- change:
		return nil
	case <-time.After(cmp.Or(w.opts.WatchBufferWriteTimeout, defaultWatchPatience)):
		return datastore.NewWatchDisconnectedErr()
	case <-w.store.life.Done():
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	}
}
