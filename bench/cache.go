package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/ambit-authz/ambit/internal/engine"
	"github.com/ambit-authz/ambit/relations"
)

// This file measures what Ambit's relationship cache costs.

// cachedSize is about how many bytes of the cache a dataset needs.
func cachedSize(data dataset) (int64, error) {
	var updates []relations.Update
	last := data.tenant(data.Tenants - 1)
	for t := range last.tuples() {
		updates = append(updates, relations.Update{Tuple: t})
	}
	stored, err := engine.Empty(last.id()).With(updates)
	if err != nil {
		return 0, err
	}
	return stored.Size() * int64(data.Tenants), nil
}

var cachedTenantsMetric = regexp.MustCompile(`(?m)^ambit_relationship_cache_tenants (\S+)$`)

// cachedTenants leaves out the platform.
func cachedTenants(c *client) (int, error) {
	metrics, err := c.send(request{method: "GET", path: "/metrics"})
	found := cachedTenantsMetric.FindSubmatch(metrics)
	if found == nil {
		return 0, errors.Join(err, errors.New("the server does not say how many tenants it has cached"))
	}
	count, err := strconv.ParseFloat(string(found[1]), 64)
	return int(count) - 1, err
}

// fillCache keeps up the traffic until all tenants are in the cache, and returns how long that took.
func fillCache(lanes []*traffic, data dataset) (time.Duration, error) {
	for start := time.Now(); ; {
		if _, err := drive(lanes, 200*time.Millisecond); err != nil {
			return 0, err
		}
		count, err := cachedTenants(lanes[0].client)
		if err != nil || count == data.Tenants {
			return time.Since(start), err
		}
		if time.Since(start) > patience*4/5 {
			return 0, fmt.Errorf("only %d of %d tenants were cached", count, data.Tenants)
		}
	}
}

// firstChecks times the first check of some tenants, one at a time. Between them the server finishes
// what it began in the background. Tenant 0 is left out, since start-up is timed with it.
func firstChecks(t *traffic) (timing, error) {
	const tenants, rest = 40, 50 * time.Millisecond
	var latencies []time.Duration
	var total time.Duration
	for i := 1; i < min(t.data.Tenants, tenants+1); i++ {
		time.Sleep(rest)
		q, start := t.data.tenant(i).question(t.random), time.Now()
		if err := t.check(q); err != nil {
			return timing{}, err
		}
		latencies = append(latencies, time.Since(start))
		total += latencies[len(latencies)-1]
	}
	slices.Sort(latencies)
	return timing{
		Rate: float64(len(latencies)) / total.Seconds(), P50: percentile(latencies, 50), P99: percentile(latencies, 99), Requests: len(latencies),
	}, nil
}
