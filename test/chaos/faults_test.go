package chaos_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// storm is a deployment under traffic. Each of its faults strikes one replica, or that replica's node.
type storm struct {
	*deployment
	tr         *traffic
	side       int
	one, other *replica
	round      int
}

var faults = []struct {
	name   string
	inject func(*storm)
	// harmless faults may fail no request.
	harmless bool
}{
	{"one replica is killed", (*storm).killReplica, false},
	{"both replicas are killed", (*storm).killReplicas, false},
	{"one SpiceDB node is killed", (*storm).killNode, false},
	{"both SpiceDB nodes are killed", (*storm).killNodes, false},
	{"PostgreSQL crashes", (*storm).crashPostgres, false},
	{"a replica is cut off from PostgreSQL", (*storm).cutFromPostgres, false},
	{"a replica is cut off from SpiceDB", (*storm).cutFromSpiceDB, false},
	{"a replica is paused", (*storm).pauseReplica, false},
	{"a SpiceDB node is paused", (*storm).pauseNode, false},
	{"the synchronous standby is promoted", (*storm).failOver, false},
	{"a replica's clock is an hour off", (*storm).setClockOff, false},
	{"a backup is restored", (*storm).restore, true},
	{"zed migrates the schema", (*storm).migrate, true},
	{"zed edits relationships, and they are repaired", (*storm).tamperAndRepair, true},
}

func TestEveryFaultUnderTraffic(t *testing.T) {
	testenv.Tool(t, "zed")
	if !long {
		t.Parallel() // The long version has the machine to itself, and uses all of it.
	}
	s := &storm{deployment: deploy(t)}
	s.replicas[0].addAcme()
	s.tr = startTraffic(t, s.replicas)
	s.tr.hire(times(0, 4), readingAll, 0)
	s.tr.hire(times(0, 36), readingBit, 0)
	random := rand.New(rand.NewPCG(seed, 0))
	for s.round = range times(1, 3) {
		for _, i := range random.Perm(len(faults)) {
			fault, before, start := faults[i], s.tr.counts(), time.Now()
			s.side = random.IntN(2)
			s.one, s.other = s.replicas[s.side], s.replicas[1-s.side]
			fault.inject(s)
			if fault.harmless {
				require.Equal(t, before.failures, s.tr.failures.Load(), "%s, and a request failed with %s", fault.name, s.tr.lastFailure.Load())
			}
			s.tr.recovery()
			s.tr.drain()
			s.tr.flow()
			tally(t.Name()+": "+fault.name, s.tr.counts().plus(before, -1))
			t.Logf("%s: %s", fault.name, time.Since(start).Round(time.Second))
		}
	}
	for wanted := int64(times(0, 1_000_000)); s.tr.writes.Load()+s.tr.reads.Load() < wanted; {
		s.tr.flow()
	}
	s.tr.judge()
	for _, r := range s.replicas {
		require.Greater(t, r.metric("ambit_relationship_cache_hits_total"), 0.0, "the history is of replicas that answered from memory")
	}
}

func (s *storm) killReplica() {
	s.one.Kill()
	s.tr.carryOn(s.other)
	s.one.start()
}

func (s *storm) killReplicas() {
	s.one.Kill()
	s.other.Kill()
	s.one.start()
	s.other.start()
}

func (s *storm) killNode() {
	s.toSpiceDB[s.side].LeadTo(s.nodes[1-s.side].Endpoint)
	s.nodes[s.side].Kill()
	s.tr.carryOn(s.one)
	s.nodes[s.side].Start(s.t)
	s.toSpiceDB[s.side].LeadTo(s.nodes[s.side].Endpoint)
	s.toSpiceDB[s.side].Reset()
}

func (s *storm) killNodes() {
	s.nodes[0].Kill()
	s.nodes[1].Kill()
	s.tr.suffer()
	s.one.awaitUnready("SpiceDB")
	s.nodes[0].Start(s.t)
	s.nodes[1].Start(s.t)
}

func (s *storm) crashPostgres() {
	s.primary.Kill()
	s.tr.suffer()
	s.one.awaitUnready("database")
	require.Equal(s.t, http.StatusOK, s.one.send(serviceKey, "", "GET /healthz", "").status)
	s.primary.Start(s.t)
}

// outlast has the other replica carry on. The long version then waits until the outbox has forgotten that.
func (s *storm) outlast() {
	s.tr.carryOn(s.other)
	time.Sleep(time.Duration(times(0, 13)) * time.Second)
}

func (s *storm) cutFromPostgres() {
	require.True(s.t, s.one.may("jane", "agent.update"))
	s.toDatabase[s.side].Cut()
	a := s.one.ask("acme", "POST /check", question("jane", "agent.update"))
	require.Equal(s.t, http.StatusServiceUnavailable, a.status, "not even a remembered decision is given: %s", a)
	s.outlast()
	s.toDatabase[s.side].Mend()
}

func (s *storm) cutFromSpiceDB() {
	s.toSpiceDB[s.side].Cut()
	s.outlast()
	s.one.awaitUnready("SpiceDB")
	s.toSpiceDB[s.side].Mend()
}

func (s *storm) pauseReplica() {
	s.one.Pause()
	s.outlast()
	s.one.Resume()
}

func (s *storm) pauseNode() {
	s.nodes[s.side].Pause()
	// A paused node may hold locks in PostgreSQL that keep the other from writing, so nothing is asked of that one.
	time.Sleep(time.Duration(times(2, 13)) * time.Second)
	s.nodes[s.side].Resume()
}

func (s *storm) failOver() {
	s.primary.Kill()
	s.tr.suffer()
	s.promote()
	s.standby = s.primary.StartSynchronousStandby(s.t)
}

func (s *storm) restartWithClockOff(r *replica, by time.Duration) {
	r.Kill()
	if r.program = ""; by != 0 {
		r.program = testenv.AmbitWithClockOff(s.t, by)
	}
	r.start()
	require.WithinDuration(s.t, time.Now().Add(by), decode[struct{}](s.t, r.must("acme", "GET /users/jane", "")).Meta.Timestamp, time.Minute)
}

// With one replica ahead and one behind, a deadline passes on both when it does by the database's clock.
func (s *storm) setClockOff() {
	s.restartWithClockOff(s.one, time.Hour)
	s.restartWithClockOff(s.other, -time.Hour)
	person, agent := fmt.Sprint("temp", s.round), fmt.Sprint("bot", s.round)
	s.one.must("acme", "POST /users", fmt.Sprintf(`{"id":%q,"role":"viewer"}`, person))
	s.one.must("acme", "POST /resources/agent", fmt.Sprintf(`{"id":%q}`, agent))
	grant := func(r *replica, action string, until time.Time) {
		r.must("acme", "POST /users/"+person+"/grants",
			fmt.Sprintf(`{"resource_type":"agent","resource_id":%q,"permissions":[%q],"expires_at":%q}`, agent, action, until.Format(time.RFC3339Nano)))
	}
	may := func(r *replica, action string) bool {
		body := fmt.Sprintf(`{"user_id":%q,"permission":"agent.%s","resource":{"type":"agent","id":%q}}`, person, action, agent)
		return decode[decision](s.t, r.must("acme", "POST /check", body)).Data.Allowed
	}
	grant(s.other, "manage_destinations", time.Now().Add(30*time.Minute))
	deadline := time.Now().Add(4 * time.Second)
	grant(s.one, "update", deadline)
	for over := false; !over; time.Sleep(5 * time.Millisecond) {
		over = time.Now().After(deadline)
		for _, r := range []*replica{s.other, s.one} {
			allowed := may(r, "update")
			require.False(s.t, allowed && over, "a grant outlived its deadline")
			require.True(s.t, allowed || time.Now().After(deadline), "a grant ended early")
		}
	}
	require.True(s.t, may(s.one, "manage_destinations"))
	s.tr.flow()
	s.restartWithClockOff(s.one, 0)
	s.restartWithClockOff(s.other, 0)
}

// restore counts as a write of each register's old value. It also takes back audit events, which give
// the order of the writes, so meanwhile the writers change a role that nobody holds.
func (s *storm) restore() {
	began, file := s.tr.now(), fmt.Sprint("round", s.round, ".gz")
	s.run("backup", file)
	ended := s.tr.now()
	s.tr.flow()

	defer s.tr.divert()()
	s.tr.settle()
	from := s.tr.now()
	s.run("restore", file, "--replace")
	to := s.tr.now()
	for _, g := range s.tr.registers {
		value := g.stored(s.other)
		g.note(saw(value, allBits, began, ended))
		g.writes, g.events = append(g.writes, wrote(value, from, to)), len(logged(s.other, g.tenant)[g.name])
	}
}

func (s *storm) migrate() {
	action := fmt.Sprint("deploy", s.round)
	model := s.write("model.yaml", strings.Replace(s.run("model", "init"), "agent: [view,", "agent: [view, "+action+",", 1))
	s.writeSchema(s.run("model", "compile", model))
	s.tr.awaitPermission("agent." + action)
}

func (s *storm) tamperAndRepair() { s.tr.tamperAndRepair(busyTenants[s.round%len(busyTenants)]) }

// A standby that had not been sent the last changes takes over. Their callers were told that they were made.
func TestAnAsynchronousFailoverLosesChangesWhole(t *testing.T) {
	t.Parallel()
	d := deploy(t)
	d.replicas[0].addAcme()
	agree := func(manager, other string) {
		t.Helper()
		for _, r := range d.replicas {
			r.Await(t, func() error { // until the nodes have reconnected
				if a := r.ask("acme", "POST /check", question(manager, "agent.update")); a.status == http.StatusServiceUnavailable {
					return fmt.Errorf("%s", a)
				}
				return nil
			})
			for _, permission := range []string{"agent.update", "agent.delete", "agent.create"} {
				require.True(t, r.may(manager, permission))
				require.False(t, r.may(other, permission))
			}
		}
	}
	agree("jane", "john")

	d.primary.StopWaitingForStandbys(t)
	d.standby.Kill()
	d.replicas[0].must("acme", "DELETE /users/jane", "")
	d.replicas[1].must("acme", "POST /users", `{"id":"john","role":"manager"}`)
	agree("john", "jane")

	d.primary.Kill()
	d.standby.Start(t)
	d.standby.StopWaitingForStandbys(t)
	// SpiceDB tests a connection only once it has lain idle for a second. After a quicker failover, each dead one fails a call.
	time.Sleep(1500 * time.Millisecond)
	d.promote()
	agree("jane", "john")
	d.run("verify")
	d.replicas[0].must("acme", "POST /users", `{"id":"john","role":"manager"}`)
	require.True(t, d.replicas[1].may("john", "agent.update"))
}
