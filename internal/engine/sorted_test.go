package engine

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestASortedMapAgreesWithAPlainOneAndNeverChanges(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	randomKey := func() string { // Long keys take two bytes for their lengths.
		return fmt.Sprint(strings.Repeat("k", 200*random.IntN(2)), random.IntN(40), "/", random.IntN(40))
	}
	type version struct {
		sorted sortedMap
		plain  map[string]uint64
	}
	history := []version{{plain: map[string]uint64{}}}
	for round := range 120 {
		last := history[len(history)-1]
		next, edits := maps.Clone(last.plain), map[string]edit{}
		for range 1 << random.IntN(12) {
			// It grows for 40 rounds, is emptied for 40, and grows again.
			e := edit{key: randomKey(), value: random.Uint64() >> random.IntN(65), delete: round/40 == 1 || random.IntN(4) == 0}
			if edits[e.key], next[e.key] = e, e.value; e.delete {
				delete(next, e.key)
			}
		}
		inOrder := slices.SortedFunc(maps.Values(edits), func(a, b edit) int { return strings.Compare(a.key, b.key) })
		history = append(history, version{last.sorted.with(inOrder), next})
	}

	for _, v := range history {
		var size int64
		for _, b := range v.sorted.blocks {
			size += b.size()
		}
		require.Equal(t, size, v.sorted.bytes)
		for _, from := range []string{"", randomKey(), randomKey(), "z"} {
			found := []string{}
			v.sorted.ascend(from, func(key []byte, value uint64) bool {
				if found = append(found, string(key)); value != v.plain[string(key)] {
					t.Errorf("%s has the wrong value", key)
				}
				return true
			})
			keys := slices.Sorted(maps.Keys(v.plain))
			first, _ := slices.BinarySearch(keys, from)
			require.True(t, slices.Equal(keys[first:], found), "from %q", from)
		}
	}
}
