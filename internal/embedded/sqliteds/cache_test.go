package sqliteds

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/authzed/spicedb/pkg/datastore"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Documents by how many users each draws from. They end up cached by object, by relation and by subject.
var (
	documentIDs   = []string{"small", "caveated", "medium", "large"}
	documentUsers = []int{3, 3, maxObjectRows, 2 * maxRelationRows}
	relationNames = []string{"viewer", "editor"}
)

func userName(n int) string { return fmt.Sprint("u", n, strings.Repeat("x", n%2*200)) } // Long names take two length bytes.

func randomUpdate(random *rand.Rand) string {
	doc := random.IntN(len(documentIDs))
	name := userName(random.IntN(documentUsers[doc]))
	subject := []string{"user:*", "user:" + name + "#friend", "team:" + name, "user:" + name}[min(random.IntN(10), 3)]
	text := fmt.Sprintf("doc:%s#%s@%s", documentIDs[doc], relationNames[random.IntN(2)], subject)
	switch n := random.IntN(10); {
	case n < 3:
		return "-" + text
	case n == 3:
		return text + "[expiration:2001-01-01T00:00:00Z]"
	case n == 4:
		return text + "[expiration:2999-01-01T00:00:00Z]"
	case n == 5 && documentIDs[doc] == "caveated":
		return text + `[open:{"flag":true}]`
	default:
		return text
	}
}

func randomFilter(random *rand.Rand) datastore.RelationshipsFilter {
	doc := random.IntN(len(documentIDs))
	filter := viewerProbe(documentIDs[doc], userName(random.IntN(min(documentUsers[doc], 20))))
	filter.OptionalResourceRelation = relationNames[random.IntN(2)]
	switch random.IntN(8) {
	case 0:
		filter.OptionalSubjectsSelectors = nil
	case 1:
		filter.OptionalSubjectsSelectors = []datastore.SubjectsSelector{{RelationFilter: datastore.SubjectRelationFilter{OnlyNonEllipsisRelations: true}}}
	case 2:
		filter.OptionalSubjectsSelectors[0].RelationFilter = datastore.SubjectRelationFilter{NonEllipsisRelation: "friend"}
	case 3:
		filter.OptionalSubjectsSelectors = filter.OptionalSubjectsSelectors[:1]
	case 4:
		filter.OptionalResourceIds = append(filter.OptionalResourceIds, "missing", documentIDs[random.IntN(len(documentIDs))])
	}
	return filter
}

func TestCacheAgreesWithTheFileUnderConcurrentWrites(t *testing.T) {
	plain := openNew(t, Options{})
	caches := []*Cached{NewCached(plain, 1<<20), NewCached(plain, 2<<10)} // The second evicts all the time.
	revisions := []datastore.Revision{write(t, plain, numbered("doc:large#viewer@user:u%d", 2*maxRelationRows)...)}
	var (
		mu       sync.Mutex
		workers  sync.WaitGroup
		writing  atomic.Int32
		nonEmpty atomic.Int32
	)
	for seed := range uint64(2) {
		writing.Add(1)
		workers.Go(func() {
			defer writing.Add(-1)
			random := rand.New(rand.NewPCG(1, seed))
			for range 150 {
				rev, err := tryWrite(t.Context(), caches[seed], randomUpdate(random), randomUpdate(random))
				if !assert.NoError(t, err) {
					return
				}
				mu.Lock()
				revisions = append(revisions, rev)
				mu.Unlock()
			}
		})
	}
	for seed := range uint64(3) {
		workers.Go(func() {
			random := rand.New(rand.NewPCG(2, seed))
			for i := 0; (i < 600 || writing.Load() > 0) && !t.Failed(); i++ {
				mu.Lock()
				at := []datastore.Revision{
					plain.head.Load().revision,
					revisions[max(0, len(revisions)-1-random.IntN(4))],
					revisions[random.IntN(len(revisions))],
				}[random.IntN(3)]
				mu.Unlock()
				cache, filter := caches[random.IntN(4)/3], randomFilter(random)

				got, err := tryQuery(t.Context(), cache, at, filter)
				assert.NoError(t, err)
				want, err := tryQuery(t.Context(), plain, at, filter)
				assert.NoError(t, err)
				slices.Sort(got)
				slices.Sort(want)
				assert.Equal(t, want, got, "%+v at %s", filter, at)

				if len(want) > 0 {
					nonEmpty.Add(1)
					rel := tuple.MustParse(want[0])
					footprint, err := cache.Footprint(t.Context(), at, rel.Subject)
					assert.NoError(t, err)
					assert.True(t, footprint.Has("doc", rel.Resource.Relation), "%s at %s", want[0], at)
				}
			}
		})
	}
	workers.Wait()
	require.Greater(t, nonEmpty.Load(), int32(300))
}

// With the readers closed, whatever is still answered came from memory.
func TestAWriteLeavesOtherEntriesWarm(t *testing.T) {
	d := NewCached(openNew(t, Options{}), 1<<20)
	at := write(t, d, append(numbered("doc:large#viewer@user:u%d", 2*maxRelationRows), "doc:a#viewer@user:ann", "doc:b#viewer@user:bob")...)
	filters := []datastore.RelationshipsFilter{viewersOf("a"), viewerProbe("large", "u7"), viewersOf("b")}
	for _, filter := range filters {
		require.Len(t, query(t, d, at, filter), 1)
	}
	// The changeClock's hash is seeded at random. Leave out the rare run in which these share a slot.
	written := tuple.MustParse("doc:b#viewer@user:cy")
	for _, warm := range []tuple.ObjectAndRelation{tuple.ONR("doc", "a", "viewer"), tuple.ONR("doc", "large", "viewer")} {
		if slot := d.changed.slot(warm); slot == d.changed.slot(written.Resource) || slot == d.changed.slot(written.Subject) {
			t.Skip("hash collision")
		}
	}
	at = write(t, d, tuple.MustString(written))

	require.NoError(t, d.file.readers.db.(*sql.DB).Close())
	require.Len(t, query(t, d, at, filters[0]), 1)
	require.Len(t, query(t, d, at, filters[1]), 1)
	_, err := tryQuery(t.Context(), d, at, filters[2])
	require.ErrorContains(t, err, "closed")
}

func TestReadingAheadCachesWholeObjects(t *testing.T) {
	plain := openNew(t, Options{})
	random := rand.New(rand.NewPCG(3, 0))
	ids := numbered("d%03d", 150)
	var rels []string
	for _, id := range ids {
		sizes := []int{0, 1, 2, 2, 3, 5, maxObjectRows, maxObjectRows + 1}
		rels = append(rels, numbered("doc:"+id+"#viewer@user:u%d", sizes[random.IntN(len(sizes))])...)
	}
	at := write(t, plain, append(rels, "doc2:d149#viewer@user:other")...)

	cached := NewCached(plain, 1<<20)
	for _, i := range random.Perm(len(ids)) {
		require.Equal(t, query(t, plain, at, viewersOf(ids[i])), query(t, cached, at, viewersOf(ids[i])))
	}
}

func TestCacheIsBounded(t *testing.T) {
	const maxBytes = 16 << 10
	d := NewCached(openNew(t, Options{}), maxBytes)
	for _, id := range numbered("d%d", 1000) {
		query(t, d, headOf(t, d), viewersOf(id))
	}
	d.entries.CleanUp()
	require.LessOrEqual(t, d.entries.EstimatedSize(), maxBytes/entryOverhead)
}

func TestFootprint(t *testing.T) {
	d := NewCached(openNew(t, Options{}), 1<<20)
	footprint := func(at datastore.Revision, user string) Footprint {
		f, err := d.Footprint(t.Context(), at, tuple.ONR("user", user, tuple.Ellipsis))
		require.NoError(t, err)
		return f
	}
	first := write(t, d, append(numbered("doc:d%03d#viewer@user:busy", 3*maxFootprintRows),
		"doc:z#owner@user:busy", "album:a#owner@user:busy", "team:a#member@user:busy",
		"doc:a#viewer@user:ann", "doc:b#owner@user:ann", "doc:a#owner@user:bob", "doc:b#viewer@user:bob", "doc:c#viewer@user:bob")...)

	require.Equal(t, footprint(first, "ann"), footprint(first, "bob"))
	busy := footprint(first, "busy")
	require.True(t, busy.Has("album", "owner") && busy.Has("doc", "owner") && busy.Has("team", "member"))
	require.False(t, busy.Has("album", "viewer") || busy.Has("team", "owner"))

	second := write(t, d, "-doc:b#owner@user:ann", "team:a#member@user:ann")
	require.True(t, footprint(second, "ann").Has("team", "member"))
	require.False(t, footprint(second, "ann").Has("doc", "owner"))
	require.True(t, footprint(first, "ann").Has("doc", "owner"))
}

func TestReadingAheadCachesWholeFootprints(t *testing.T) {
	d := NewCached(openNew(t, Options{}), 1<<20)
	random := rand.New(rand.NewPCG(4, 0))
	users := numbered("u%03d", 150)
	sizes := make([]int, len(users))
	var rels []string
	for i, user := range users {
		sizes[i] = []int{0, 1, 2, 3, 5, maxFootprintRows - 2, maxFootprintRows - 1, maxFootprintRows + 1}[random.IntN(8)]
		rels = append(rels, numbered("doc:d%d#viewer@user:"+user, sizes[i])...)
		if i%2 == 0 {
			rels = append(rels, "team:a#member@user:"+user, "album:a#owner@user:"+user+"#friend")
		}
	}
	at := write(t, d, rels...)
	for _, i := range random.Perm(len(users)) {
		f, err := d.Footprint(t.Context(), at, tuple.ONR("user", users[i], tuple.Ellipsis))
		require.NoError(t, err)
		require.Equal(t, []bool{sizes[i] > 0, i%2 == 0, false}, []bool{f.Has("doc", "viewer"), f.Has("team", "member"), f.Has("album", "owner")}, users[i])
	}
}
