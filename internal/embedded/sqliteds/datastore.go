// Package sqliteds is a SpiceDB datastore in one SQLite file, for one process.
//
// Every row carries the revisions that created and deleted it, so a snapshot is a WHERE clause and no read holds a
// transaction open. Writers take turns. The head revision and the schema are kept in memory. docs/datastore.md
// describes the file.
package sqliteds

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
)

const engineName = "sqlite"

// Options configures Open. The zero value is the default.
type Options struct {
	// GCWindow is the age at which a revision stops being readable. The default is one hour.
	GCWindow time.Duration
	// GCInterval is the time between garbage collections. The default is one minute.
	GCInterval time.Duration
	// Logger receives faults of the background work. Nil discards them.
	Logger *slog.Logger
}

// Datastore implements datastore.Datastore. Its methods are safe for concurrent use.
type Datastore struct {
	file   *file
	window time.Duration

	// writeTurn holds a value while someone uses file.writer or replaces head.
	writeTurn chan struct{}
	head      atomic.Pointer[head]
	// floor is the oldest revision of which garbage collection has left every row.
	floor       atomic.Int64
	olderSchema atomic.Pointer[schemaSpan]

	gcRan      atomic.Bool
	life       context.Context // ends at Close
	stop       context.CancelFunc
	background sync.WaitGroup
	closing    sync.Once
	closed     error
}

var _ datastore.Datastore = (*Datastore)(nil)

// Open opens the datastore at path, creating the file if it is missing. It refuses a file that is already open, one
// that is not a datastore, and one in a newer format. The context bounds the opening only.
func Open(ctx context.Context, path string, opts Options) (*Datastore, error) {
	f, err := openFile(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("open datastore %s: %w", path, err)
	}
	d := &Datastore{file: f, window: cmp.Or(opts.GCWindow, time.Hour), writeTurn: make(chan struct{}, 1)}
	d.life, d.stop = context.WithCancel(context.Background())
	if err := d.restore(ctx); err != nil {
		_ = d.Close() // The first error is the cause.
		return nil, fmt.Errorf("open datastore %s: %w", path, err)
	}
	d.background.Go(func() {
		d.collectEvery(cmp.Or(opts.GCInterval, time.Minute), cmp.Or(opts.Logger, slog.New(slog.DiscardHandler)))
	})
	return d, nil
}

// restore loads what is kept in memory. None of it grows with the number of relationships.
func (d *Datastore) restore(ctx context.Context) error {
	var floor, written revision
	const query = `SELECT floor, coalesce((SELECT max(revision) FROM changes), floor) FROM datastore`
	if _, err := d.file.readers.row(ctx, query, nil, &floor, &written); err != nil {
		return err
	}
	schema, err := loadSchema(ctx, d.file.readers, written)
	if err != nil {
		return err
	}
	d.floor.Store(int64(floor))
	d.head.Store(&head{
		revision:    max(written, revisionAt(time.Now())),
		schema:      schema,
		schemaSince: written,
		replaced:    make(chan struct{}),
	})
	return nil
}

// Close ends watches and garbage collection, waits for the write in progress and closes the file.
func (d *Datastore) Close() error {
	d.closing.Do(func() {
		d.stop()
		d.background.Wait()
		d.writeTurn <- struct{}{}
		d.closed = d.file.close()
	})
	return d.closed
}

// MetricsID names the kind of datastore.
func (*Datastore) MetricsID() (string, error) { return engineName, nil }

// UniqueID is the random ID that the file was given when it was created.
func (d *Datastore) UniqueID(context.Context) (string, error) { return d.file.id, nil }

// ReadyState is ready until Close.
func (d *Datastore) ReadyState(context.Context) (datastore.ReadyState, error) {
	if d.life.Err() != nil {
		return datastore.ReadyState{}, errClosed
	}
	return datastore.ReadyState{IsReady: true}, nil
}

// Features is the same as OfflineFeatures.
func (d *Datastore) Features(context.Context) (*datastore.Features, error) {
	return d.OfflineFeatures()
}

// OfflineFeatures lists what this datastore supports.
func (*Datastore) OfflineFeatures() (*datastore.Features, error) {
	unsupported := datastore.Feature{Status: datastore.FeatureUnsupported}
	return &datastore.Features{
		Watch:                   datastore.Feature{Status: datastore.FeatureSupported},
		ContinuousCheckpointing: unsupported,
		WatchEmitsImmediately:   unsupported,
		IntegrityData:           unsupported,
	}, nil
}

// Statistics counts the relationships, which reads them all.
func (d *Datastore) Statistics(ctx context.Context) (datastore.Stats, error) {
	r := d.reader(d.head.Load().revision)
	count, err := r.count(ctx, datastore.RelationshipsFilter{})
	if err != nil {
		return datastore.Stats{}, err
	}
	namespaces, err := r.LegacyListAllNamespaces(ctx)
	if err != nil {
		return datastore.Stats{}, err
	}
	return datastore.Stats{
		UniqueID:                   d.file.id,
		EstimatedRelationshipCount: uint64(count),
		ObjectTypeStatistics:       datastore.ComputeObjectTypeStats(namespaces),
	}, nil
}
