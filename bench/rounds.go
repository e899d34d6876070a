package main

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"time"
)

// loadAll fills every store that the plan needs.
func (l *lab) loadAll(ctx context.Context, plan []sitting) error {
	for _, s := range plan {
		if s.system != limit {
			if err := l.load(ctx, s.system.store, s.data); err != nil {
				return err
			}
		}
	}
	return nil
}

// compareAll has each system show, on each of its datasets, that it gives the same answers.
func (l *lab) compareAll(ctx context.Context, plan []sitting) error {
	for i, s := range plan {
		if s.system == limit || slices.ContainsFunc(plan[:i], func(o sitting) bool { return o.system == s.system && o.data == s.data }) {
			continue
		}
		running, err := s.system.start(l, ctx, s)
		if err == nil {
			err = compare(running.endpoint, s.data)
			running.stop()
		}
		if err != nil {
			return fmt.Errorf("%s on the %s data: %w", s.system.name, s.data.Name, err)
		}
		log.Printf("%s gives the expected answers on the %s data", s.system.name, s.data.Name)
	}
	return nil
}

// measureAll runs the plan several times, backwards every other time, so that a machine whose speed
// drifts favours no system. Only the system being measured is running, with PostgreSQL.
func (l *lab) measureAll(ctx context.Context, plan []sitting, into *results) error {
	plan = slices.Clone(plan)
	for round := 1; round <= into.Rounds; round++ {
		for _, s := range plan {
			samples, err := l.sit(ctx, s, round, into.Length)
			if err != nil {
				return fmt.Errorf("%s on the %s data: %w", s.system.name, s.data.Name, err)
			}
			into.Samples = append(into.Samples, samples...)
		}
		slices.Reverse(plan)
	}
	return nil
}

func (l *lab) sit(ctx context.Context, s sitting, round int, length time.Duration) (samples []sample, err error) {
	began := time.Now()
	running, err := s.system.start(l, ctx, s)
	if err != nil {
		return nil, err
	}
	defer running.stop()
	if err := askEach(running.endpoint, []question{s.data.tenant(0).question(rand.New(rand.NewPCG(0, 0)))}); err != nil {
		return nil, err
	}
	startUp := time.Since(began)

	for i, w := range s.workloads {
		j := s.job(w, length)
		j.Endpoint, j.PIDs, j.Seed = running.endpoint, running.pids(), uint64(round*100+i)
		one := sample{cell: cell{s.system.name, s.data.Name, w}, Round: round, StartUp: startUp}
		if one.timing, err = measure(ctx, j); err != nil {
			return nil, fmt.Errorf("%s: %w", w, err)
		}
		// Under distributed Ambit, SpiceDB's is left out. The system's own process starts last.
		if one.Memory, err = peakMemory(j.PIDs[len(j.PIDs)-1]); err != nil {
			return nil, err
		}
		log.Printf("round %d  %-23s %-8s %-16s %8s/s  p50 %8s  p99 %8s  CPU %8s  %s", round, one.System, one.Data, w,
			number(one.Rate), duration(one.P50), duration(one.P99), duration(one.CPU), megabytes(float64(one.Memory)))
		samples = append(samples, one)
	}
	return samples, nil
}

func (s sitting) job(w workload, length time.Duration) job {
	j := job{Data: s.data, Workload: w, Length: length, WarmUp: length / 5}
	// A sitting's mixed workloads follow its warm one, and find the working set primed.
	j.Prime = !s.system.forgetful && (w == warm || w == conditionalWarm || (w == mixed || w == joins) && !slices.Contains(s.workloads, warm))
	j.Fill = (s.system == embedded || s.system == distributed) && (w == cold || w == scattered || w == conditional || w == unconditional)
	switch {
	case w == fresh:
		j.WarmUp = 0
	case w == scattered:
		j.WarmUp = 2 * length // to fill the decision cache, so that memory is at its peak
	case w == cold && s.system.cacheShare != nil && *s.system.cacheShare > 0:
		j.WarmUp = length // to fill as much of the relationship cache as there is
	case w == s.workloads[0]:
		j.WarmUp = length / 2 // for the server's heap and connection pools
	}
	return j
}
