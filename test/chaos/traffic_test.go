package chaos_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// register is a custom role, and the one person who holds it and has its name. See bits.
type register struct {
	tenant, name string
	sent         atomic.Int64

	mu    sync.Mutex
	reads []operation
	// unsettled are the changes, by value, that have yet to be looked for in the audit log.
	unsettled map[int]operation
	// writes are those that were found there, in its order, when it had so many events.
	writes []operation
	events int
}

func (g *register) String() string { return g.tenant + "/" + g.name }

func (g *register) note(op operation) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if op.write {
		g.unsettled[op.value] = op
	} else {
		g.reads = append(g.reads, op)
	}
}

func roleBody(value int) string {
	permissions := []string{"note.view"} // so that no role is empty
	for i, permission := range bits {
		if value>>i&1 == 1 {
			permissions = append(permissions, permission)
		}
	}
	return `{"permissions":["` + strings.Join(permissions, `","`) + `"]}`
}

type role struct {
	Name        string
	Permissions []string
}

func (r role) value() (value int) {
	for i, permission := range bits {
		if slices.Contains(r.Permissions, permission) {
			value |= 1 << i
		}
	}
	return value
}

// traffic writes and reads registers through each replica, and keeps the history.
type traffic struct {
	t         *testing.T
	replicas  []*replica
	registers []*register
	epoch     time.Time
	workers   sync.WaitGroup
	hired     uint64
	stopping  atomic.Bool
	// Each request of a worker shares underWay. While diverted is set, the writers leave the registers alone.
	underWay sync.RWMutex
	diverted atomic.Bool

	writes, pending, reads, failures atomic.Int64
	lastFailure                      atomic.Pointer[answer]
}

var busyTenants = []string{"north", "south", "east"}

func startTraffic(t *testing.T, replicas []*replica) *traffic {
	tr := &traffic{t: t, replicas: replicas, epoch: time.Now()}
	for _, tenant := range busyTenants {
		replicas[0].must("", "POST /tenants", fmt.Sprintf(`{"id":%q,"name":"Busy","owner":{"id":"olga"}}`, tenant))
		for _, name := range []string{"left", "right"} {
			replicas[0].must(tenant, "PUT /roles/"+name, roleBody(nthValue(0)))
			replicas[0].must(tenant, "POST /users", fmt.Sprintf(`{"id":%q,"role":%[1]q}`, name))
			tr.registers = append(tr.registers, &register{tenant: tenant, name: name, unsettled: map[int]operation{}})
		}
	}
	tr.hire(4, changing, 150*time.Millisecond) // Changes without a break would keep zed's schema writes from committing.
	tr.hire(2, readingAll, 30*time.Millisecond)
	tr.hire(6, readingBit, 30*time.Millisecond)
	t.Cleanup(tr.stop)
	tr.flow()
	return tr
}

// task is what a worker does to registers.
type task int

const (
	changing task = iota
	readingAll
	readingBit
)

// hire starts workers, which rest for up to some time after each request. Each keeps to one replica, so
// that a replica which hangs does not stop the other's traffic.
func (tr *traffic) hire(count int, task task, rest time.Duration) {
	for i := range count {
		tr.hired++
		random := rand.New(rand.NewPCG(seed, tr.hired))
		tr.workers.Go(func() { tr.work(task, rest, tr.replicas[i%len(tr.replicas)], random) })
	}
}

func (tr *traffic) work(task task, rest time.Duration, r *replica, random *rand.Rand) {
	for !tr.stopping.Load() {
		g, pause := tr.registers[random.IntN(len(tr.registers))], rest
		var a answer
		tr.underWay.RLock()
		switch {
		case task == changing && tr.diverted.Load():
			a = r.ask(g.tenant, "PUT /roles/unheld", roleBody(random.IntN(allBits)))
		case task == changing:
			a = tr.write(r, g)
		case task == readingAll:
			a = tr.read(r, g, allBits)
		default:
			a = tr.read(r, g, 1<<random.IntN(len(bits)))
		}
		if !a.acknowledged() {
			tr.fail(a)
			pause = 150 * time.Millisecond // leaves some processor time for restarts
		}
		tr.underWay.RUnlock()
		time.Sleep(time.Duration(random.Int64N(int64(pause) + 1)))
	}
}

// drain waits for the requests that are under way.
func (tr *traffic) drain() {
	tr.underWay.Lock()
	defer tr.underWay.Unlock()
}

// divert has the writers leave the registers alone until it is undone.
func (tr *traffic) divert() (undo func()) {
	tr.diverted.Store(true)
	tr.drain()
	return func() { tr.diverted.Store(false) }
}

func (tr *traffic) counts() counts {
	return counts{tr.writes.Load(), tr.pending.Load(), tr.reads.Load(), tr.failures.Load()}
}

func (tr *traffic) now() int64 { return int64(time.Since(tr.epoch)) }

func (tr *traffic) fail(a answer) {
	tr.failures.Add(1)
	if tr.lastFailure.Store(&a); a.status != 0 && a.status != http.StatusServiceUnavailable {
		tr.t.Errorf("a failure must be a 503: %s", a)
		tr.stopping.Store(true)
	}
}

func (tr *traffic) write(r *replica, g *register) answer {
	n := int(g.sent.Add(1))
	if n > allBits {
		tr.t.Errorf("%s has run out of values", g)
		tr.stopping.Store(true)
	}
	from, to := tr.now(), int64(whenever)
	a := r.ask(g.tenant, "PUT /roles/"+g.name, roleBody(nthValue(n)))
	if a.acknowledged() {
		to = tr.now()
		tr.writes.Add(1)
	}
	if a.status == http.StatusAccepted {
		tr.pending.Add(1)
	}
	// A write that Ambit says it did not make must be neither in the audit log nor seen by a read.
	if !strings.Contains(a.body, "Nothing was changed") {
		g.note(wrote(nthValue(n), from, to))
	}
	return a
}

// read asks for the bits of a mask: for one with a check, and for more with a bulk check.
func (tr *traffic) read(r *replica, g *register, mask int) (a answer) {
	var asked []int
	var questions []string
	for i, permission := range bits {
		if mask>>i&1 == 1 {
			asked, questions = append(asked, i), append(questions, question(g.name, permission))
		}
	}
	var one envelope[decision]
	var all envelope[[]decision]
	var err error
	from := tr.now()
	if len(asked) == 1 {
		a = r.ask(g.tenant, "POST /check", questions[0])
		err = json.Unmarshal([]byte(a.body), &one)
		all.Data = []decision{one.Data}
	} else {
		a = r.ask(g.tenant, "POST /check/bulk", `{"checks":[`+strings.Join(questions, ",")+`]}`)
		err = json.Unmarshal([]byte(a.body), &all)
	}
	to := tr.now()
	if !a.acknowledged() {
		return a
	}
	if err != nil || len(all.Data) != len(asked) {
		tr.t.Errorf("%d questions got the answer %s", len(asked), a)
		return a
	}
	found := saw(0, mask, from, to)
	for i, d := range all.Data {
		if d.Allowed {
			found.value |= 1 << asked[i]
		}
	}
	g.note(found)
	tr.reads.Add(1)
	return a
}

func (tr *traffic) await(what string, done func() bool) {
	tr.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if tr.t.Failed() || time.Now().After(deadline) {
			tr.t.Fatalf("gave up waiting for %s; the last failure was %s", what, tr.lastFailure.Load())
		}
	}
}

// flow waits until some more changes have been acknowledged and some more checks answered.
func (tr *traffic) flow() {
	tr.t.Helper()
	writes, reads := tr.writes.Load()+int64(times(15, 60)), tr.reads.Load()+int64(times(30, 120))
	tr.await("traffic", func() bool { return tr.writes.Load() >= writes && tr.reads.Load() >= reads })
}

// carryOn waits until one replica has changed and read every register by itself.
func (tr *traffic) carryOn(r *replica) {
	tr.t.Helper()
	for _, g := range tr.registers {
		tr.await("one replica to carry on", func() bool { return tr.write(r, g).status == http.StatusOK && tr.read(r, g, allBits).acknowledged() })
	}
}

// suffer waits until some more requests have failed.
func (tr *traffic) suffer() {
	tr.t.Helper()
	failures := tr.failures.Load() + 10
	tr.await("failures", func() bool { return tr.failures.Load() >= failures })
}

// recovery waits until every replica answers for every register.
func (tr *traffic) recovery() {
	tr.t.Helper()
	for _, r := range tr.replicas {
		r.Await(tr.t, r.ready)
		for _, g := range tr.registers {
			tr.await("recovery", func() bool { return tr.read(r, g, allBits).acknowledged() })
		}
	}
}

func (tr *traffic) stop() {
	tr.stopping.Store(true)
	tr.workers.Wait()
}

func (tr *traffic) requireNoFailure() {
	tr.t.Helper()
	require.Zero(tr.t, tr.failures.Load(), "requests failed, the last with %s", tr.lastFailure.Load())
}
