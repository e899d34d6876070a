package main

import (
	"math"
	"slices"
	"time"
)

// results are all that a run measured. The report and the chart are made from them alone.
type results struct {
	Date     string        `json:"date"`
	Machine  string        `json:"machine"`
	Software []string      `json:"software"`
	Rounds   int           `json:"rounds"`
	Length   time.Duration `json:"length_ns"`
	Samples  []sample      `json:"samples"`
}

// cell is what is measured once in each round.
type cell struct {
	System   string   `json:"system"`
	Data     string   `json:"data"`
	Workload workload `json:"workload"`
}

type sample struct {
	cell
	Round int `json:"round"`
	timing
	// Memory is the peak since the server started, in bytes.
	Memory int64 `json:"memory"`
	// StartUp is from starting the server to its first answer to a check.
	StartUp time.Duration `json:"start_up_ns"`
}

// series is one figure from several samples, sorted. Its statistics are NaN if it is empty.
type series []float64

// where returns a figure of the samples in a cell. With no workload, it takes them all.
func (r *results) where(c cell, figure func(sample) float64) (found series) {
	for _, s := range r.Samples {
		if s.System == c.System && s.Data == c.Data && (c.Workload == "" || s.Workload == c.Workload) {
			found = append(found, figure(s))
		}
	}
	slices.Sort(found)
	return found
}

func (r *results) rates(s *system, data dataset, w workload) series {
	return r.where(cell{s.name, data.Name, w}, func(s sample) float64 { return s.Rate })
}

// ratios has, for each round that measured both cells, the rate of one as a share of the other's. If the two
// are measured in turn, a drift in the machine's speed cancels out.
func (r *results) ratios(of, to cell) (found series) {
	for _, s := range r.Samples {
		other := slices.IndexFunc(r.Samples, func(o sample) bool { return o.cell == to && o.Round == s.Round })
		if s.cell == of && other >= 0 {
			found = append(found, s.Rate/r.Samples[other].Rate)
		}
	}
	slices.Sort(found)
	return found
}

func (r *results) peakMemory(s *system, data dataset) float64 {
	return r.where(cell{System: s.name, Data: data.Name}, func(s sample) float64 { return float64(s.Memory) }).highest()
}

// startUps has one figure for each start, though the samples of a sitting all repeat it.
func (r *results) startUps(s *system, data dataset) series {
	return slices.Compact(r.where(cell{System: s.name, Data: data.Name}, func(s sample) float64 { return float64(s.StartUp) }))
}

func (s series) median() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return (s[(len(s)-1)/2] + s[len(s)/2]) / 2
}

func (s series) highest() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return s[len(s)-1]
}

// spread is the range as a share of the median.
func (s series) spread() float64 {
	if len(s) == 0 {
		return math.NaN()
	}
	return (s.highest() - s[0]) / s.median()
}
