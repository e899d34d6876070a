// Command bench measures Ambit beside OpenFGA and SpiceDB, over HTTP, and reports the ratios that
// Ambit aims for. It runs on Linux. docs/performance.md describes the method.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"
)

// The benchmark starts itself again in these roles.
const generatorRole, limitRole = "as-generator", "as-limit"

func main() {
	log.SetFlags(log.Ltime)
	if err := dispatch(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// options are what the flags say.
type options struct {
	selection
	bin, data, docs, from string
	rounds                int
	length                time.Duration
	loadOnly              bool
}

func dispatch(args []string) error {
	switch {
	case len(args) == 1 && args[0] == generatorRole:
		return generate(os.Stdin, os.Stdout)
	case len(args) == 2 && args[0] == limitRole:
		return serveLimit(args[1])
	}
	var o options
	flags := flag.NewFlagSet("bench", flag.ExitOnError)
	flags.StringVar(&o.systems, "systems", "", "only these `systems`, such as embedded,limit,openfga-sqlite-cached")
	flags.StringVar(&o.datasets, "datasets", "", "only these `datasets`, of usual,many,large,plain,teams,crowd,networks")
	flags.StringVar(&o.workloads, "workloads", "", "only these `workloads`, such as cold,warm,mixed,bulk,lookup,roles,conditional")
	flags.IntVar(&o.rounds, "rounds", 3, "how often to measure everything")
	flags.DurationVar(&o.length, "length", 10*time.Second, "length of one measurement")
	flags.StringVar(&o.bin, "bin", "bin", "`folder` with ambit, spicedb and openfga")
	flags.StringVar(&o.data, "data", filepath.Join(os.TempDir(), "ambit-bench"), "`folder` that keeps loaded data, logs and results.json between runs")
	flags.BoolVar(&o.loadOnly, "load-only", false, "load the data and compare answers, but time nothing")
	flags.StringVar(&o.docs, "docs", "", "rewrite the figures and chart of performance.md in this `folder`")
	flags.StringVar(&o.from, "from", "", "report on this results `file` instead of measuring")
	isQuick := flags.Bool("quick", false, "one round of 3s, of Ambit and SpiceDB on the usual data, unless other flags say otherwise")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *isQuick {
		o.selection, o.rounds, o.length = quick, 1, 3*time.Second
		if err := flags.Parse(args); err != nil {
			return err
		}
	}
	if flags.NArg() > 0 || o.rounds < 1 || o.length <= 0 {
		return errors.New("-rounds and -length must be positive, and there are no other arguments than flags; see -help")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	return o.run(ctx)
}

func (o options) run(ctx context.Context) error {
	r := &results{Date: time.Now().UTC().Format(time.DateOnly), Rounds: o.rounds, Length: o.length}
	if o.from != "" {
		text, err := os.ReadFile(o.from)
		if err != nil {
			return err
		}
		if err := json.Unmarshal(text, r); err != nil {
			return fmt.Errorf("%s: %w", o.from, err)
		}
	} else if err := o.measure(ctx, r); err != nil || o.loadOnly {
		return err
	}
	fmt.Print(r.markdown())
	if o.docs == "" {
		return nil
	}
	return r.publish(o.docs)
}

func (o options) measure(ctx context.Context, into *results) (err error) {
	plan, err := o.of(fullPlan())
	if err != nil {
		return err
	}
	if into.Machine, err = describeMachine(); err != nil {
		return err
	}
	l, err := openLab(o.bin, o.data)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, l.Close()) }()
	if err := l.loadAll(ctx, plan); err != nil {
		return err
	}
	if err := l.compareAll(ctx, plan); err != nil || o.loadOnly {
		return err
	}
	// What was measured before a failure is kept too.
	err = l.measureAll(ctx, plan, into)
	into.Software = l.versions()
	return errors.Join(err, into.save(l.path("results.json")))
}
