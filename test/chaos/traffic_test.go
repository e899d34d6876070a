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

	"github.com/anishathalye/porcupine"
	"github.com/stretchr/testify/require"
)

// register is a custom role, and the one person who holds it and has its name. See bits.
type register struct {
	tenant, name string
	sent         atomic.Int64

	mu      sync.Mutex
	history []porcupine.Operation
}

func (g *register) note(a access, from, to int64) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.history = append(g.history, porcupine.Operation{Input: a, Call: from, Return: to})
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

// traffic writes and reads registers through replicas chosen at random, and keeps the history.
type traffic struct {
	t         *testing.T
	replicas  []*replica
	registers []*register
	epoch     time.Time
	workers   sync.WaitGroup
	stopping  atomic.Bool

	writes, pending, reads, failures atomic.Int64
	firstFailure                     atomic.Pointer[answer]
}

var busyTenants = []string{"north", "south", "east"}

func startTraffic(t *testing.T, replicas []*replica) *traffic {
	tr := &traffic{t: t, replicas: replicas, epoch: time.Now()}
	for _, tenant := range busyTenants {
		replicas[0].must("", "POST /tenants", fmt.Sprintf(`{"id":%q,"name":"Busy","owner":{"id":"olga"}}`, tenant))
		for _, name := range []string{"left", "right"} {
			replicas[0].must(tenant, "PUT /roles/"+name, roleBody(nthValue(0)))
			replicas[0].must(tenant, "POST /users", fmt.Sprintf(`{"id":%q,"role":%[1]q}`, name))
			tr.registers = append(tr.registers, &register{tenant: tenant, name: name})
		}
	}
	readAll := func(r *replica, g *register) answer { return tr.read(r, g, allBits) }
	readBit := func(r *replica, g *register) answer { return tr.read(r, g, 1<<rand.IntN(len(bits))) }
	for _, step := range []func(*replica, *register) answer{tr.write, tr.write, tr.write, readAll, readAll, readBit, readBit, readBit} {
		tr.workers.Go(func() {
			for !tr.stopping.Load() {
				pause := 20 * time.Millisecond // leaves some processor time for restarts
				if a := step(replicas[rand.IntN(len(replicas))], tr.registers[rand.IntN(len(tr.registers))]); !a.acknowledged() {
					tr.fail(a)
					pause *= 5
				}
				time.Sleep(rand.N(pause))
			}
		})
	}
	t.Cleanup(tr.stop)
	tr.flow()
	return tr
}

func (tr *traffic) now() int64 { return int64(time.Since(tr.epoch)) }

func (tr *traffic) fail(a answer) {
	tr.failures.Add(1)
	if tr.firstFailure.CompareAndSwap(nil, &a); a.status != 0 && a.status != http.StatusServiceUnavailable {
		tr.t.Errorf("a failure must be a 503: %s", a)
		tr.stopping.Store(true)
	}
}

func (tr *traffic) write(r *replica, g *register) answer {
	n := int(g.sent.Add(1))
	if n > allBits {
		tr.t.Errorf("%s/%s has run out of values", g.tenant, g.name)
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
		g.note(access{write: true, value: nthValue(n)}, from, to)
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
	found := access{mask: mask}
	for i, d := range all.Data {
		if d.Allowed {
			found.value |= 1 << asked[i]
		}
	}
	g.note(found, from, to)
	tr.reads.Add(1)
	return a
}

func (tr *traffic) await(what string, done func() bool) {
	tr.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if tr.t.Failed() || time.Now().After(deadline) {
			tr.t.Fatalf("gave up waiting for %s; the first failure was %s", what, tr.firstFailure.Load())
		}
	}
}

// flow waits until some more changes have been acknowledged and some more checks answered.
func (tr *traffic) flow() {
	tr.t.Helper()
	writes, reads := tr.writes.Load()+int64(times(15, 60)), tr.reads.Load()+int64(times(30, 120))
	tr.await("traffic", func() bool { return tr.writes.Load() >= writes && tr.reads.Load() >= reads })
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
	require.Zero(tr.t, tr.failures.Load(), "requests failed, the first with %s", tr.firstFailure.Load())
}

// logged returns the values that the audit log has for each role of a tenant, newest first.
func logged(r *replica, tenant string) map[string][]int {
	values := map[string][]int{}
	for cursor := ""; ; {
		page := decode[[]struct{ After role }](r.in.t, r.must(tenant, "GET /audit?event_type=role.updated&limit=1000"+cursor, ""))
		for _, event := range page.Data {
			values[event.After.Name] = append(values[event.After.Name], event.After.value())
		}
		if cursor = "&cursor=" + page.Meta.NextCursor; page.Meta.NextCursor == "" {
			return values
		}
	}
}

// judge ends the traffic, and holds its history, the audit log and SpiceDB to the guarantees.
func (tr *traffic) judge() {
	t, r := tr.t, tr.replicas[0]
	t.Helper()
	tr.flow()
	tr.stop()
	tr.recovery()
	var unanswered, tookEffect int
	for _, g := range tr.registers {
		from := tr.now()
		roles := decode[[]role](t, r.must(g.tenant, "GET /roles", "")).Data
		stored := roles[slices.IndexFunc(roles, func(r role) bool { return r.Name == g.name })]
		g.note(access{value: stored.value(), mask: allBits}, from, tr.now())

		events := map[int]int{}
		for _, value := range logged(r, g.tenant)[g.name] {
			events[value]++
		}
		// A write with no answer and no audit event must not have happened. It is left out of the
		// history, so that a read that saw it cannot be explained.
		var history []porcupine.Operation
		for _, op := range g.history {
			if a := op.Input.(access); a.write {
				count := events[a.value]
				delete(events, a.value)
				if op.Return == whenever {
					if unanswered++; count == 0 {
						continue
					}
					tookEffect++
				}
				require.Equal(t, 1, count, "audit events of the change of %s/%s to %d", g.tenant, g.name, a.value)
			}
			history = append(history, op)
		}
		require.Empty(t, events, "audit events of changes that nobody asked for")
		if result, info := porcupine.CheckOperationsVerbose(registerModel, history, 5*time.Minute); result != porcupine.Ok {
			picture := t.ArtifactDir() + "/history.html"
			require.NoError(t, porcupine.VisualizePath(registerModel, info, picture))
			t.Fatalf("the history of %s/%s is not shown to be linearizable (%s); -artifacts keeps %s", g.tenant, g.name, result, picture)
		}
	}
	r.in.run("verify")
	t.Logf("linearizable: %d changes acknowledged (%d with 202), %d checks answered, %d requests failed; of %d unanswered changes %d took effect",
		tr.writes.Load(), tr.pending.Load(), tr.reads.Load(), tr.failures.Load(), unanswered, tookEffect)
}
