package chaos_test

import (
	"math"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"
)

// The tests treat a custom role as a register. Its value is a number with one bit for each of these
// permissions, so a change writes it, a bulk check of its holder reads it, and a check reads one bit.
// No value is written twice: a stale answer, or half of a change, is a value that cannot be there.
var bits = []string{
	"agent.view", "agent.create", "agent.update", "agent.delete", "agent.manage_permissions", "agent.manage_destinations",
	"assessment.view", "assessment.create", "assessment.update", "assessment.delete", "assessment.share",
	"finding.view", "finding.create", "finding.update",
}

var allBits = 1<<len(bits) - 1

// nthValue is different for each n up to allBits, and far from its neighbours. The first is 0.
func nthValue(n int) int { return n * 0x2f35 & allBits }

// access is a write of a value, or a read that found the value in the bits of a mask.
type access struct {
	write       bool
	value, mask int
}

var registerModel = porcupine.Model{
	Init: func() any { return nthValue(0) },
	Step: func(state, input, _ any) (bool, any) {
		a := input.(access)
		if a.write {
			return true, a.value
		}
		return state.(int)&a.mask == a.value, state
	},
}

// whenever ends a write that got no answer: it may take effect at any time after it was sent.
const whenever = math.MaxInt64

func TestTheModelRejectsWhatAmbitMustNotDo(t *testing.T) {
	write := func(value int, from, to int64) porcupine.Operation {
		return porcupine.Operation{Input: access{write: true, value: value}, Call: from, Return: to}
	}
	read := func(value, mask int, from, to int64) porcupine.Operation {
		return porcupine.Operation{Input: access{value: value, mask: mask}, Call: from, Return: to}
	}
	legal := func(history ...porcupine.Operation) bool { return porcupine.CheckOperations(registerModel, history) }

	require.True(t, legal(write(3, 1, 5), read(0, allBits, 2, 3), read(3, allBits, 3, 4), read(2, 2, 6, 7)))
	require.True(t, legal(write(3, 1, whenever), read(0, allBits, 2, 3), read(3, allBits, 8, 9)))
	require.False(t, legal(write(1, 1, 2), write(2, 3, 4), read(1, 1, 5, 6)), "a stale allow")
	require.False(t, legal(write(1, 1, 2), read(0, 1, 3, 4)), "a made-up deny")
	require.False(t, legal(write(3, 1, 5), read(1, allBits, 2, 3)), "half of a change")
	require.False(t, legal(write(1, 1, whenever), read(1, 1, 2, 3), read(0, 1, 4, 5)), "a change that came and went")

	seen := map[int]bool{}
	for n := range allBits + 1 {
		seen[nthValue(n)] = true
	}
	require.Len(t, seen, allBits+1)
}
