package chaos_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"
)

// The tests treat a custom role as a register. Its value is a number with one bit for each of these
// permissions, so a change writes it, a bulk check of its holder reads it, and a check reads one bit.
// No change writes a value twice: a stale answer, or half of a change, is a value that cannot be there.
var bits = []string{
	"agent.view", "agent.create", "agent.update", "agent.delete", "agent.manage_permissions", "agent.manage_destinations",
	"assessment.view", "assessment.create", "assessment.update", "assessment.delete", "assessment.share",
	"finding.view", "finding.create", "finding.update",
}

var allBits = 1<<len(bits) - 1

// nthValue is different for each n up to allBits, and far from its neighbours. The first is 0.
func nthValue(n int) int { return n * 0x2f35 & allBits }

// operation is a write of a value, or a read that found the value in the bits of a mask. It was sent
// at one time, and answered at another.
type operation struct {
	write       bool
	value, mask int
	from, to    int64
}

// whenever ends a write that got no answer: it may take effect at any time after it was sent.
const whenever = math.MaxInt64

// linearize returns an error unless each operation could have happened at one instant between its
// times, with the writes in the order given. The audit log supplies that order, which spares a search
// that would not end for a million operations.
//
// An operation's place is the number of writes up to it. It may have no earlier place than any
// operation that was answered before it was sent, and giving each read its earliest place leaves the
// most room for the others.
func linearize(writes, reads []operation) error {
	type placed struct {
		operation
		place int
	}
	all := make([]*placed, 0, len(writes)+len(reads))
	for i, op := range writes {
		all = append(all, &placed{op, i + 1})
	}
	for _, op := range reads {
		all = append(all, &placed{operation: op})
	}
	answered := slices.SortedFunc(slices.Values(all), func(a, b *placed) int { return cmp.Compare(a.to, b.to) })
	slices.SortFunc(all, func(a, b *placed) int { return cmp.Compare(a.from, b.from) })
	valueAt := func(place int) int {
		if place == 0 {
			return nthValue(0)
		}
		return writes[place-1].value
	}

	earliest := 0
	for _, op := range all {
		for ; answered[0].to < op.from; answered = answered[1:] {
			earliest = max(earliest, answered[0].place)
		}
		if op.write {
			if op.place <= earliest {
				return fmt.Errorf("write %d of the log, %+v, was sent after write %d was seen", op.place, op.operation, earliest)
			}
			continue
		}
		for op.place = earliest; valueAt(op.place)&op.mask != op.value; op.place++ {
			if op.place == len(writes) || writes[op.place].from > op.to {
				return fmt.Errorf("the read %+v fits no value from that of write %d, %d, up to that of write %d", op.operation, earliest, valueAt(earliest), op.place)
			}
		}
	}
	return nil
}

func wrote(value int, from, to int64) operation { return operation{true, value, 0, from, to} }

func saw(value, mask int, from, to int64) operation { return operation{false, value, mask, from, to} }

func TestTheJudgeRejectsWhatAmbitMustNotDo(t *testing.T) {
	legal := func(writes []operation, reads ...operation) bool { return linearize(writes, reads) == nil }
	require.True(t, legal([]operation{wrote(3, 1, 5)}, saw(0, allBits, 2, 3), saw(3, allBits, 3, 4), saw(2, 2, 6, 7)))
	require.True(t, legal([]operation{wrote(3, 1, whenever)}, saw(0, allBits, 2, 3), saw(3, allBits, 8, 9)))
	require.False(t, legal([]operation{wrote(1, 1, 2), wrote(2, 3, 4)}, saw(1, 1, 5, 6)), "a stale allow")
	require.False(t, legal([]operation{wrote(1, 1, 2)}, saw(0, 1, 3, 4)), "a made-up deny")
	require.False(t, legal([]operation{wrote(3, 1, 5)}, saw(1, allBits, 2, 3)), "half of a change")
	require.False(t, legal([]operation{wrote(1, 1, whenever)}, saw(1, 1, 2, 3), saw(0, 1, 4, 5)), "a change that came and went")
	require.False(t, legal([]operation{wrote(2, 3, 4), wrote(1, 1, 2)}), "a log in the wrong order")

	seen := map[int]bool{}
	for n := range allBits + 1 {
		seen[nthValue(n)] = true
	}
	require.Len(t, seen, allBits+1)
}

// Porcupine searches every order. Here it is told to keep that of the writes, by their numbers.
func TestTheJudgeAgreesWithPorcupineOnSmallHistories(t *testing.T) {
	type register struct{ writes, value int }
	model := porcupine.Model{
		Init: func() any { return register{} },
		Step: func(state, input, number any) (bool, any) {
			r, op := state.(register), input.(operation)
			if op.write {
				return number == r.writes, register{r.writes + 1, op.value}
			}
			return r.value&op.mask == op.value, r
		},
	}
	random, verdicts := rand.New(rand.NewPCG(1, 1)), map[bool]int{}
	for range 5000 {
		var writes, reads []operation
		var history []porcupine.Operation
		for range 6 {
			from := random.Int64N(20)
			op, number := saw(random.IntN(4), 1+random.IntN(3), from, from+random.Int64N(12)), len(writes)
			if op.value &= op.mask; random.IntN(2) == 0 {
				op.write = true
				writes = append(writes, op)
			} else {
				reads = append(reads, op)
			}
			history = append(history, porcupine.Operation{Input: op, Output: number, Call: op.from, Return: op.to})
		}
		legal := porcupine.CheckOperations(model, history)
		require.Equal(t, legal, linearize(writes, reads) == nil, "%+v %+v", writes, reads)
		verdicts[legal]++
	}
	require.Greater(t, min(verdicts[true], verdicts[false]), 300)
}
