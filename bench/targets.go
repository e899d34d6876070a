package main

import (
	"fmt"
	"math"
)

// target is a figure that Ambit aims for. Its value is NaN if the run left out part of it.
type target struct {
	name  string
	value float64
	bound float64
	// ceiling targets are met at or below their bound, and the others at or above it.
	ceiling bool
	format  func(float64) string
}

func (t target) met() bool {
	if t.ceiling {
		return t.value <= t.bound
	}
	return t.value >= t.bound
}

func times(ratio float64) string {
	if ratio >= 10 {
		return fmt.Sprintf("%.1fx", ratio)
	}
	return fmt.Sprintf("%.2fx", ratio)
}

// fastestPeer is the best median among the peers that are stale, or that are not. It is NaN unless
// all of them ran.
func (r *results) fastestPeer(stale bool, data dataset, w workload) (best float64) {
	for _, s := range systems {
		if s.peer && s.stale == stale {
			best = math.Max(best, r.rates(s, data, w).median())
		}
	}
	return best
}

func (r *results) targets() []target {
	rate := func(s *system, data dataset, w workload) float64 { return r.rates(s, data, w).median() }
	atLeast := func(name string, value, of, bound float64) target {
		return target{name: name, value: value / of, bound: bound, format: times}
	}
	toSpiceDB := func(name string, w workload, bound float64) target {
		return atLeast("Distributed, "+name+", to fully consistent SpiceDB", rate(distributed, usual, w), rate(spicedb, usual, w), bound)
	}
	warmRate := rate(embedded, usual, warm)
	all := []target{
		atLeast("Embedded, cold, to the fastest consistent peer", rate(embedded, usual, cold), r.fastestPeer(false, usual, cold), 25),
		atLeast("Embedded, warm, to the limit", warmRate, rate(limit, usual, warm), 0.7),
		atLeast("Embedded, warm, to `/healthz`", warmRate, rate(embedded, usual, healthz), 0.55),
		atLeast("Embedded, warm, to the fastest peer with its caches on", warmRate, r.fastestPeer(true, usual, warm), 3),
		atLeast("Embedded, mixed, to warm", rate(embedded, usual, mixed), warmRate, 0.5),
		toSpiceDB("cold", cold, 15),
		toSpiceDB("warm", warm, 10),
		toSpiceDB("bulk of 100", bulk, 30),
		toSpiceDB("first page of a lookup", lookup, 1),
		toSpiceDB("role changes", roles, 0.8),
		atLeast("Distributed, mixed, to warm", rate(distributed, usual, mixed), rate(distributed, usual, warm), 0.5),
		atLeast("Distributed, mixed, to the fastest peer with its caches on", rate(distributed, usual, mixed), r.fastestPeer(true, usual, mixed), 1),
	}
	for _, mode := range []struct {
		name             string
		full, tenth, off *system
	}{{"Embedded", embedded, embeddedTenth, embeddedOff}, {"Distributed", distributed, distributedTenth, distributedOff}} {
		s := mode.full
		for _, data := range []dataset{many, large} {
			for _, w := range []workload{cold, roles} {
				all = append(all, atLeast(fmt.Sprintf("%s, %s, `%s` data to `usual`", mode.name, w, data.Name), rate(s, data, w), rate(s, usual, w), 0.8))
			}
		}
		// A start-up that grew with the data would be several times as long. The bound allows for noise.
		startUp := r.startUps(s, many).median() / r.startUps(s, usual).median()
		unaffected := r.ratios(cell{s.name, networks.Name, unconditional}, cell{s.name, usual.Name, unconditional}).median()
		all = append(all,
			atLeast(mode.name+", cold, a tenth of the data cached to none", rate(mode.tenth, many, cold), rate(mode.off, many, cold), 1),
			target{mode.name + ", peak memory on the `many` data", r.peakMemory(s, many), 512e6, true, megabytes},
			target{mode.name + ", start-up, `many` data to `usual`", startUp, 1.25, true, times},
			atLeast(mode.name+", cold, groups on and unused to groups off", rate(s, usual, cold), rate(s, plain, cold), 0.9),
			atLeast(mode.name+", cold, `teams` data, to the fastest consistent peer", rate(s, teams, cold), r.fastestPeer(false, teams, cold), 10),
			atLeast(mode.name+", cold, `teams` data to `usual`", rate(s, teams, cold), rate(s, usual, cold), 0.5),
			atLeast(mode.name+", `teams` data, 1% changes of membership to warm", rate(s, teams, joins), rate(s, teams, warm), 0.5),
			target{mode.name + ", time to change a group's role, 10,000 members to 10", rate(s, crowd, promoteFew) / rate(s, crowd, promoteMany), 2, true, times},
			target{mode.name + ", time to join a group, 10,000 grants to 10", rate(s, crowd, joinFew) / rate(s, crowd, joinMany), 2, true, times},
			target{mode.name + ", cold, needing no condition, `networks` data to `usual`", unaffected, 0.95, false, times},
			atLeast(mode.name+", cold, needing a condition, to the fastest consistent peer", rate(s, networks, conditional), r.fastestPeer(false, networks, conditional), 10))
	}
	return all
}
