package sqliteds

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/datastore/options"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/require"
)

// tryWrite touches each relationship in turn, or deletes it if it begins with "-".
func tryWrite(ctx context.Context, d datastore.Datastore, rels ...string) (datastore.Revision, error) {
	var updates []tuple.RelationshipUpdate
	for _, text := range rels {
		if text, deleted := strings.CutPrefix(text, "-"); deleted {
			updates = append(updates, tuple.Delete(tuple.MustParse(text)))
		} else {
			updates = append(updates, tuple.Touch(tuple.MustParse(text)))
		}
	}
	return d.ReadWriteTx(ctx, func(ctx context.Context, tx datastore.ReadWriteTransaction) error {
		return tx.WriteRelationships(ctx, updates)
	})
}

func write(t *testing.T, d datastore.Datastore, rels ...string) datastore.Revision {
	t.Helper()
	rev, err := tryWrite(t.Context(), d, rels...)
	require.NoError(t, err)
	return rev
}

func headOf(t *testing.T, d datastore.Datastore) datastore.Revision {
	t.Helper()
	head, err := d.HeadRevision(t.Context())
	require.NoError(t, err)
	return head.Revision
}

func tryQuery(ctx context.Context, d datastore.Datastore, at datastore.Revision, filter datastore.RelationshipsFilter, opts ...options.QueryOptionsOption) ([]string, error) {
	rels, err := d.SnapshotReader(at).QueryRelationships(ctx, filter, opts...)
	if err != nil {
		return nil, err
	}
	var found []string
	for rel, err := range rels {
		if err != nil {
			return nil, err
		}
		found = append(found, tuple.MustString(rel))
	}
	return found, nil
}

func query(t *testing.T, d datastore.Datastore, at datastore.Revision, filter datastore.RelationshipsFilter, opts ...options.QueryOptionsOption) []string {
	t.Helper()
	found, err := tryQuery(t.Context(), d, at, filter, opts...)
	require.NoError(t, err)
	return found
}

func viewersOf(ids ...string) datastore.RelationshipsFilter {
	return datastore.RelationshipsFilter{OptionalResourceType: "doc", OptionalResourceIds: ids, OptionalResourceRelation: "viewer"}
}

// viewerProbe is the query that a check makes of a relation that allows the wildcard.
func viewerProbe(id, user string) datastore.RelationshipsFilter {
	filter := viewersOf(id)
	for _, subject := range []string{user, tuple.PublicWildcard} {
		filter.OptionalSubjectsSelectors = append(filter.OptionalSubjectsSelectors, datastore.SubjectsSelector{
			OptionalSubjectType: "user",
			OptionalSubjectIds:  []string{subject},
			RelationFilter:      datastore.SubjectRelationFilter{IncludeEllipsisRelation: true},
		})
	}
	return filter
}

func numbered(format string, count int) []string {
	texts := make([]string, count)
	for i := range texts {
		texts[i] = fmt.Sprintf(format, i)
	}
	return texts
}

func TestQueriesSeekInAnIndex(t *testing.T) {
	d := openNew(t, Options{})
	cursor := new(tuple.MustParse("doc:acme/a#viewer@user:ann"))
	prefix := datastore.RelationshipsFilter{OptionalResourceType: "doc", OptionalResourceIDPrefix: "acme/"}
	reverse := datastore.RelationshipsFilter{
		OptionalResourceType: "doc", OptionalResourceRelation: "viewer",
		OptionalSubjectsSelectors: viewerProbe("", "ann").OptionalSubjectsSelectors[:1],
	}
	for want, s := range map[string]search{
		"(resource_type=? AND resource_id>? AND resource_id<?)":                      {filter: prefix},
		"(resource_type=? AND (resource_id,relation,subject_type,subject_id,":        {filter: prefix, sort: options.ByResource, after: cursor},
		"resource_id=? AND relation=? AND (subject_type,subject_id,subject_relation": {filter: viewersOf("acme/a"), after: cursor},
		"resource_id=? AND relation=? AND subject_type=? AND subject_id=?)":          {filter: viewerProbe("a", "ann")},
		"(resource_type=? AND resource_id=? AND relation=?)":                         {filter: viewersOf("a", "b")},
		"subject_relation=? AND resource_type=? AND (resource_id,relation)>":         {filter: reverse, sort: options.BySubject, after: cursor},
	} {
		statement, args := s.query(1)
		var plan, step string
		err := d.file.readers.each(t.Context(), "EXPLAIN QUERY PLAN "+statement, args, []any{new(int), new(int), new(int), &step}, func() (bool, error) {
			plan += step + "\n"
			return true, nil
		})
		require.NoError(t, err)
		require.Contains(t, plan, want)
		require.NotContains(t, plan, "TEMP B-TREE")
	}
}

func TestResultsSpanPages(t *testing.T) {
	d := openNew(t, Options{})
	want := numbered("doc:acme/%04d#viewer@user:ann", 2*pageSize+1)
	at := write(t, d, append([]string{"doc:acme#viewer@user:ann", "doc:acme0#viewer@user:ann", "doc:Acme/x#viewer@user:ann"}, want...)...)

	prefix := datastore.RelationshipsFilter{OptionalResourceType: "doc", OptionalResourceIDPrefix: "acme/"}
	for _, order := range []options.SortOrder{options.Unsorted, options.ByResource, options.BySubject} {
		require.Equal(t, want, query(t, d, at, prefix, options.WithSort(order)))
		require.Equal(t, want[:pageSize+1], query(t, d, at, prefix, options.WithSort(order), options.WithLimit(new(uint64(pageSize+1)))))
	}
	before := options.WithAfter(options.ToCursor(tuple.MustParse("doc:Acme/x#viewer@user:ann")))
	require.Equal(t, want, query(t, d, at, prefix, options.WithSort(options.ByResource), before))
}

func TestRewritesWithinATransactionKeepHistory(t *testing.T) {
	d := openNew(t, Options{})
	const plain, expiring = "doc:a#viewer@user:ann", "doc:a#viewer@user:ann[expiration:9999-01-01T00:00:00Z]"
	first := write(t, d, plain)
	second := write(t, d, "-"+plain, plain, "-"+plain, plain, expiring)
	require.Equal(t, []string{plain}, query(t, d, first, viewersOf("a")))
	require.Equal(t, []string{expiring}, query(t, d, second, viewersOf("a")))
}

func TestAbandonedTransactionsLeaveNothing(t *testing.T) {
	d := openNew(t, Options{})
	create := []tuple.RelationshipUpdate{tuple.Create(tuple.MustParse("doc:a#viewer@user:ann"))}
	run := func(then func(ctx context.Context, tx datastore.ReadWriteTransaction, cancel func())) error {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		_, err := d.ReadWriteTx(ctx, func(ctx context.Context, tx datastore.ReadWriteTransaction) error {
			require.NoError(t, tx.WriteRelationships(ctx, create))
			then(ctx, tx, cancel)
			return nil
		})
		return err
	}
	require.ErrorIs(t, run(func(_ context.Context, _ datastore.ReadWriteTransaction, cancel func()) { cancel() }), context.Canceled)
	require.Error(t, run(func(ctx context.Context, tx datastore.ReadWriteTransaction, _ func()) {
		require.Error(t, tx.WriteRelationships(ctx, create))
	}), "an ignored error still fails the transaction")
	require.Panics(t, func() { _ = run(func(context.Context, datastore.ReadWriteTransaction, func()) { panic("bug") }) })
	require.Empty(t, query(t, d, write(t, d), viewersOf("a")))
}

func TestWatchJoinsTheLogOfALargeTransaction(t *testing.T) {
	d := openNew(t, Options{})
	start := headOf(t, d)
	rels := numbered("doc:"+strings.Repeat("x", 500)+"#viewer@user:u%d", 2*logPartBytes/500)
	large := write(t, d, append(rels, "-"+rels[0])...)
	small := write(t, d, "doc:a#viewer@user:ann")

	changes, _ := d.Watch(t.Context(), start, datastore.WatchJustRelationships())
	change := <-changes
	require.Equal(t, large, change.Revision)
	require.Len(t, change.RelationshipChanges, len(rels))
	require.Equal(t, tuple.Delete(tuple.MustParse(rels[0])), change.RelationshipChanges[0])
	require.Equal(t, small, (<-changes).Revision)
}

func TestAHeadReadAfterAQuietSpellOutlivesTheNextWrite(t *testing.T) {
	d := openNew(t, Options{})
	idle := *d.head.Load()
	idle.revision -= revision(2 * d.window)
	d.head.Store(&idle)

	head := headOf(t, d)
	write(t, d, "doc:a#viewer@user:ann")
	require.NoError(t, d.CheckRevision(t.Context(), head))
	require.Empty(t, query(t, d, head, viewersOf("a")))
}

func TestRevisionsRiseWhenTheClockFallsBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spicedb.db")
	d := openAt(t, path, Options{})
	ahead := *d.head.Load()
	ahead.revision += revision(24 * time.Hour)
	d.head.Store(&ahead)
	first := write(t, d, "doc:a#viewer@user:ann")
	require.NoError(t, d.Close())

	d = openAt(t, path, Options{})
	require.Len(t, query(t, d, headOf(t, d), viewersOf("a")), 1)
	require.True(t, write(t, d).GreaterThan(first))
}

func TestGarbageCollection(t *testing.T) {
	path := filepath.Join(t.TempDir(), "spicedb.db")
	d := openAt(t, path, Options{})
	const kept, recent = "doc:a#viewer@user:kept", "doc:a#viewer@user:recent"
	old := write(t, d, slices.Concat([]string{kept, recent}, numbered("doc:a#viewer@user:u%d", 1200),
		numbered("doc:a#viewer@user:e%d[expiration:2001-01-01T00:00:00Z]", 600))...)
	floor := write(t, d, numbered("-doc:a#viewer@user:u%d", 1200)...)
	last := write(t, d, "-"+recent)

	counts, err := collector{d}.DeleteBeforeTx(t.Context(), floor)
	require.NoError(t, err)
	require.EqualValues(t, 1200, counts.Relationships)
	expired, err := collector{d}.DeleteExpiredRels(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, 600, expired)

	for range 2 {
		require.Equal(t, []string{kept, recent}, query(t, d, floor, viewersOf("a")))
		require.Equal(t, []string{kept}, query(t, d, last, viewersOf("a")))
		_, err = tryQuery(t.Context(), d, old, viewersOf("a"))
		require.ErrorAs(t, err, &datastore.InvalidRevisionError{}, "a collected revision fails, and is never answered in part")
		_, ended := d.Watch(t.Context(), old, datastore.WatchJustRelationships())
		require.ErrorAs(t, <-ended, &datastore.InvalidRevisionError{})

		require.NoError(t, d.Close())
		d = openAt(t, path, Options{})
	}
}

func TestGarbageIsCollectedInTheBackground(t *testing.T) {
	d := openNew(t, Options{GCWindow: time.Millisecond, GCInterval: 5 * time.Millisecond})
	write(t, d, "doc:a#viewer@user:ann", "doc:a#viewer@user:bob")
	write(t, d, "-doc:a#viewer@user:ann")
	require.Eventually(t, func() bool {
		var rows int
		_, err := d.file.readers.row(t.Context(), "SELECT (SELECT count(*) FROM relationships) + (SELECT count(*) FROM changes)", nil, &rows)
		return err == nil && rows == 1
	}, time.Minute, 10*time.Millisecond)
	require.Equal(t, []string{"doc:a#viewer@user:bob"}, query(t, d, headOf(t, d), viewersOf("a")))
}
