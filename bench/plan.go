package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// system is a product in one configuration.
type system struct {
	name, label string
	peer        bool
	// stale systems may answer from before a write.
	stale bool
	// forgetful systems remember no answers, so the working set is not primed.
	forgetful bool
	// cacheShare, if set, is the share of the data that Ambit's relationship cache has room for.
	cacheShare *float64
	store      store // the limit has none
	start      func(*lab, context.Context, sitting) (*server, error)
}

const spicedbStore = "spicedb"

var (
	limit       = &system{name: "limit", label: "The limit: Gin answering a constant", forgetful: true, start: (*lab).startLimit}
	embedded    = &system{name: "embedded", label: "Ambit, embedded", store: store{"embedded", (*lab).fillEmbedded}, start: (*lab).startEmbedded}
	distributed = &system{name: "distributed", label: "Ambit, distributed", store: store{"distributed", (*lab).fillDistributed}, start: (*lab).startDistributed}
	spicedb     = &system{name: "spicedb", label: "SpiceDB, PostgreSQL", peer: true, store: store{spicedbStore, (*lab).fillSpiceDB}, start: (*lab).startSpiceDB}
	fgaSQLite   = openfga(onSQLite, "OpenFGA, SQLite")
	fgaPostgres = openfga(onPostgres, "OpenFGA, PostgreSQL")

	embeddedTenth, embeddedOff       = withSmallerCaches(embedded)
	distributedTenth, distributedOff = withSmallerCaches(distributed)

	systems = []*system{
		limit, embedded, embeddedTenth, embeddedOff, distributed, distributedTenth, distributedOff,
		spicedb, fgaSQLite, fgaPostgres, cached(spicedb), cached(fgaSQLite), cached(fgaPostgres),
	}
)

func withSmallerCaches(ambit *system) (tenth, off *system) {
	tenth, off = new(*ambit), new(*ambit)
	tenth.name, tenth.label, tenth.cacheShare = ambit.name+"-tenth", ambit.label+", a tenth of the data cached", new(0.1)
	off.name, off.label, off.cacheShare = ambit.name+"-off", ambit.label+", relationship cache off", new(0.0)
	return tenth, off
}

func openfga(engine openfgaEngine, label string) *system {
	return &system{name: engine.name(), label: label, peer: true, forgetful: true, store: store{engine.name(), engine.fill}, start: engine.start}
}

func cached(consistent *system) *system {
	s := *consistent
	s.name, s.label, s.stale, s.forgetful = s.name+"-cached", s.label+", caches on (may be stale)", true, false
	return &s
}

// sitting is one start of a system, and the workloads that it then serves in turn.
type sitting struct {
	system *system
	data   dataset
	// noCache turns off Ambit's decision cache.
	noCache   bool
	workloads []workload
}

// fullPlan is one round. What a target compares is measured close together.
func fullPlan() []sitting {
	everything := []workload{cold, warm, mixed, bulk, lookup, roles}
	plan := []sitting{
		{limit, usual, false, []workload{warm}},
		{embedded, usual, false, []workload{warm, healthz, mixed}},
		{embedded, usual, false, []workload{roles}},
		{embedded, large, false, []workload{roles}},
		{embedded, many, false, []workload{roles, scattered}},
		{embeddedOff, many, true, []workload{first, cold}},
		{embeddedTenth, many, true, []workload{cold}},
		{embedded, many, true, []workload{first, fresh, cold}},
		{embedded, large, true, []workload{cold}},
		{embedded, crowd, false, bySize},
		{embedded, teams, false, []workload{warm, joins}},
		{embeddedOff, usual, true, []workload{cold}},
		{embeddedOff, plain, true, []workload{cold}},
		{embedded, plain, true, []workload{cold}},
		{embedded, usual, true, []workload{cold, bulk, lookup}},
		{embedded, teams, true, []workload{cold}},
		{fgaSQLite, teams, false, []workload{cold}},
		{fgaPostgres, teams, false, []workload{cold}},
		{spicedb, teams, false, []workload{cold}},
		{fgaSQLite, usual, false, everything},
		{fgaPostgres, usual, false, everything},
		{spicedb, usual, false, everything},
		{distributedOff, usual, true, []workload{cold}},
		{distributedOff, plain, true, []workload{cold}},
		{distributed, plain, true, []workload{cold}},
		{distributed, usual, true, []workload{roles, cold, bulk, lookup}},
		{distributed, teams, true, []workload{cold}},
		{distributed, large, true, []workload{roles, cold}},
		{distributed, many, true, []workload{first, fresh, cold, roles}},
		{distributed, many, false, []workload{scattered}},
		{distributedTenth, many, true, []workload{cold}},
		{distributedOff, many, true, []workload{first, cold}},
		{distributed, usual, false, []workload{warm, mixed}},
		{distributed, teams, false, []workload{warm, joins}},
		{distributed, crowd, false, bySize},
	}
	for _, s := range systems {
		if s.stale {
			plan = append(plan, sitting{s, usual, false, []workload{warm, mixed}})
		}
	}
	// The two sides of unconditional each have a sitting to themselves, so that they get the same seed and
	// warm-up, and are neighbours whichever way the round runs.
	return append(plan, []sitting{
		{embedded, usual, true, []workload{unconditional}},
		{embedded, networks, true, []workload{unconditional}},
		{embedded, networks, false, []workload{conditionalWarm}},
		{embedded, networks, true, []workload{conditional}},
		{fgaSQLite, networks, false, []workload{conditional}},
		{fgaPostgres, networks, false, []workload{conditional}},
		{spicedb, networks, false, []workload{conditional}},
		{distributed, networks, true, []workload{conditional}},
		{distributed, networks, false, []workload{conditionalWarm}},
		{distributed, networks, true, []workload{unconditional}},
		{distributed, usual, true, []workload{unconditional}},
	}...)
}

// selection is comma-separated names from the command line. An empty list selects everything.
type selection struct{ systems, datasets, workloads string }

// quick is the selection of the flag -quick.
var quick = selection{systems: "embedded,distributed,spicedb", datasets: usual.Name}

// of returns the part of a plan that is selected.
func (s selection) of(plan []sitting) ([]sitting, error) {
	var known [3][]string
	var kept []sitting
	for _, one := range plan {
		known[0], known[1] = append(known[0], one.system.name), append(known[1], one.data.Name)
		for _, w := range one.workloads {
			known[2] = append(known[2], string(w))
		}
		one.workloads = slices.DeleteFunc(slices.Clone(one.workloads), func(w workload) bool { return !selects(s.workloads, string(w)) })
		if selects(s.systems, one.system.name) && selects(s.datasets, one.data.Name) && len(one.workloads) > 0 {
			kept = append(kept, one)
		}
	}
	for i, list := range []string{s.systems, s.datasets, s.workloads} {
		slices.Sort(known[i])
		for name := range strings.SplitSeq(list, ",") {
			if list != "" && !slices.Contains(known[i], name) {
				return nil, fmt.Errorf("%q is not one of %s", name, strings.Join(slices.Compact(known[i]), ", "))
			}
		}
	}
	if len(kept) == 0 {
		return nil, errors.New("none of those systems runs one of those workloads on one of those datasets")
	}
	return kept, nil
}

func selects(list, name string) bool {
	return list == "" || slices.Contains(strings.Split(list, ","), name)
}
