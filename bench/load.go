package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"
)

// job is one measurement, as the load generator reads it from its standard input.
type job struct {
	Endpoint       endpoint
	Data           dataset
	Workload       workload
	Seed           uint64
	WarmUp, Length time.Duration
	// Prime asks each question of the working set once before the warm-up.
	Prime bool
	// Fill keeps up the traffic before the warm-up, until Ambit has cached every tenant.
	Fill bool
	// PIDs are the server's processes, whose CPU time is counted.
	PIDs []int
}

// timing is the outcome of a job.
type timing struct {
	// Rate is in requests a second.
	Rate     float64       `json:"rate"`
	P50      time.Duration `json:"p50_ns"`
	P99      time.Duration `json:"p99_ns"`
	Requests int           `json:"requests"`
	// CPU is the servers' time for one request, without PostgreSQL's.
	CPU time.Duration `json:"cpu_ns"`
	// Filling is how long the job's Fill took.
	Filling time.Duration `json:"filling_ns,omitempty"`
}

// measure runs a job in a process of its own, on at most half of the cores.
func measure(ctx context.Context, j job) (result timing, err error) {
	self, err := os.Executable()
	if err != nil {
		return result, err
	}
	input, err := json.Marshal(j)
	if err != nil {
		return result, err
	}
	cmd := exec.CommandContext(ctx, self, generatorRole)
	cmd.Env = append(os.Environ(), "GOGC=800", "GOMAXPROCS="+strconv.Itoa(max(1, runtime.NumCPU()/2)))
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return result, fmt.Errorf("load generator: %w", err)
	}
	err = json.Unmarshal(output, &result)
	return result, err
}

// generate is the load generator's main function.
func generate(in io.Reader, out io.Writer) error {
	var j job
	if err := json.NewDecoder(in).Decode(&j); err != nil {
		return err
	}
	result, err := j.run()
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(result)
}

func (j job) run() (_ timing, err error) {
	popular := j.Data.workingSet(j.Workload.asks())
	if j.Prime {
		if err := askEach(j.Endpoint, fromBothSides(popular)); err != nil {
			return timing{}, err
		}
	}
	lanes := make([]*traffic, j.Workload.connections())
	for i := range lanes {
		c, failed := dial(j.Endpoint)
		if failed != nil {
			return timing{}, failed
		}
		lanes[i] = newTraffic(c, j, i, popular)
		defer func() { err = errors.Join(err, lanes[i].restore(), c.Close()) }()
	}
	if j.Workload == first {
		return firstChecks(lanes[0])
	}
	var filling time.Duration
	if j.Fill {
		if filling, err = fillCache(lanes, j.Data); err != nil {
			return timing{}, err
		}
	}
	if _, err := drive(lanes, j.WarmUp); err != nil {
		return timing{}, err
	}
	before, errBefore := cpuTime(j.PIDs)
	result, err := drive(lanes, j.Length)
	after, errAfter := cpuTime(j.PIDs)
	result.CPU, result.Filling = (after-before)/time.Duration(max(1, result.Requests)), filling
	return result, errors.Join(err, errBefore, errAfter)
}

// drive keeps one request in flight on each connection. The last ones finish, and each connection's
// rate is over its own time, so slow requests are neither dropped nor charged for waiting on others.
func drive(lanes []*traffic, length time.Duration) (timing, error) {
	if length == 0 {
		return timing{}, nil
	}
	latencies, rates := make([][]time.Duration, len(lanes)), make([]float64, len(lanes))
	start := time.Now()
	err := inParallel(len(lanes), func(i int) error {
		var elapsed time.Duration
		for elapsed < length {
			sent := time.Since(start)
			if err := lanes[i].step(); err != nil {
				return err
			}
			elapsed = time.Since(start)
			latencies[i] = append(latencies[i], elapsed-sent)
		}
		rates[i] = float64(len(latencies[i])) / elapsed.Seconds()
		return nil
	})
	if err != nil {
		return timing{}, err
	}
	all := slices.Concat(latencies...)
	slices.Sort(all)
	result := timing{P50: percentile(all, 50), P99: percentile(all, 99), Requests: len(all)}
	for _, rate := range rates {
		result.Rate += rate
	}
	return result, nil
}

// percentile is by nearest rank, in a sorted list that is not empty.
func percentile(sorted []time.Duration, percent int) time.Duration {
	return sorted[(len(sorted)*percent+99)/100-1]
}

// inParallel returns the first error by number.
func inParallel(count int, work func(i int) error) error {
	var group sync.WaitGroup
	failures := make([]error, count)
	for i := range count {
		group.Go(func() { failures[i] = work(i) })
	}
	group.Wait()
	for _, err := range failures {
		if err != nil {
			return err
		}
	}
	return nil
}

func withClient(e endpoint, use func(*client) error) error {
	c, err := dial(e)
	if err != nil {
		return err
	}
	return errors.Join(use(c), c.Close())
}

func askEach(e endpoint, questions []question) error {
	const lanes = 8
	return inParallel(lanes, func(lane int) error {
		return withClient(e, func(c *client) error {
			for i := lane; i < len(questions); i += lanes {
				if err := c.check(questions[i]); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// comparedChecks is how many single checks every system answers before any is timed.
const comparedChecks = 600

// compare fails unless a server answers a fixed sample of checks, a bulk check and some lookups as the
// decision rule does, and so as every other server does.
func compare(e endpoint, data dataset) error {
	random := rand.New(rand.NewPCG(0, 1))
	var sample []question
	for range comparedChecks / 2 {
		sample = append(sample, data.question(random), data.holderQuestion(random))
	}
	if err := askEach(e, sample); err != nil {
		return err
	}
	return withClient(e, func(c *client) error {
		err := c.checkAll(data.batch(random))
		for i := 0; i < 4 && err == nil; i++ {
			err = c.lookUp(data.search(random))
		}
		return err
	})
}
