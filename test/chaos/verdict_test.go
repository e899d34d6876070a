package chaos_test

import (
	"slices"

	"github.com/stretchr/testify/require"
)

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

// stored reads a register from the directory.
func (g *register) stored(r *replica) int {
	roles := decode[[]role](r.in.t, r.must(g.tenant, "GET /roles", "")).Data
	return roles[slices.IndexFunc(roles, func(r role) bool { return r.Name == g.name })].value()
}

// settle puts the changes that were sent since the last time in the order of the audit log. None may be under way.
// One with no answer and no event must not have happened: it is left out, so that a read that saw it cannot be explained.
func (tr *traffic) settle() {
	tr.t.Helper()
	for _, g := range tr.registers {
		events := logged(tr.replicas[0], g.tenant)[g.name]
		slices.Reverse(events)
		for _, value := range events[g.events:] {
			op, sent := g.unsettled[value]
			require.True(tr.t, sent, "%s has a second event, or one that nobody asked for, with the value %d", g, value)
			delete(g.unsettled, value)
			g.writes = append(g.writes, op)
		}
		for _, op := range g.unsettled {
			require.EqualValues(tr.t, whenever, op.to, "%s has no event for the acknowledged change to %d", g, op.value)
		}
		g.events = len(events)
		clear(g.unsettled)
	}
}

// judge ends the traffic, and holds its history, the audit log and SpiceDB to the guarantees.
func (tr *traffic) judge() {
	t, r := tr.t, tr.replicas[0]
	t.Helper()
	tr.flow()
	tr.stop()
	tr.recovery()
	tr.settle()
	for _, g := range tr.registers {
		from := tr.now()
		g.note(saw(g.stored(r), allBits, from, tr.now()))
		require.NoError(t, linearize(g.writes, g.reads), "the history of %s, with AMBIT_CHAOS_SEED=%d", g, seed)
	}
	r.in.run("verify")
	tally(t.Name(), tr.counts())
}
