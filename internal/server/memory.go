package server

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapGoal leaves room within 512 MB for the program itself and for SQLite, whose caches lie
// outside Go's heap.
const heapGoal = 224 << 20

// TuneGC has the garbage collector wait until the heap reaches 224 MiB, unless GOGC or GOMEMLIMIT
// is set. Checks make much garbage and keep little, so Go's default would collect many times a
// second. A memory limit would do the same, but would thrash once a large import outgrew it.
func TuneGC() {
	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		retune(struct{}{})
	}
}

// retune runs again after each collection, which frees the object that it leaves behind.
func retune(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(gcPercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new(*byte), retune, struct{}{})
}

// gcPercent is the growth that takes a live heap to heapGoal, within bounds that keep a tiny heap
// small and a huge one from being collected without pause.
func gcPercent(live uint64) int {
	return min(max(int(100*heapGoal/max(live, 1<<20))-100, 50), 400)
}
