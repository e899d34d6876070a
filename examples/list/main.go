// Command list pages a PostgreSQL table of a million rows by what each of three people may see. It times that with a filter, and
// with /lookup/resources. Give it an Ambit with the default model, and a database in which it may make the table agents:
//
//	AMBIT_SERVICE_KEY=... DATABASE_URL=postgres://... go run ./examples/list
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/ambit-authz/ambit/client"
)

const tenant = "list-example"

// product is the two stores that a page is made from.
type product struct {
	db    *pgx.Conn
	ambit *client.Client
}

// page returns the 50 agents that were changed last, of those that meet a condition.
func (p product) page(ctx context.Context, condition string, args ...any) ([]string, error) {
	// The best plan depends on the arguments, so the statement is planned afresh each time.
	rows, err := p.db.Query(ctx, "SELECT id FROM agents WHERE tenant_id = $1 AND "+condition+" ORDER BY changed_at DESC LIMIT 50",
		append([]any{pgx.QueryExecModeDescribeExec, tenant}, args...)...)
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

// pageByFilter asks Ambit once, for an answer as large as what the person holds.
func (p product) pageByFilter(ctx context.Context, user string) ([]string, error) {
	filter, err := p.ambit.LookupFilter(ctx, user, "agent.view", "agent")
	if err != nil {
		return nil, err
	}
	condition, args, err := filter.Postgres(client.Columns{
		ID: "id", Environment: "environment_id", Ancestors: map[string]string{"assessment": "assessment_id"},
	}, 2)
	if err != nil {
		return nil, err
	}
	return p.page(ctx, condition, args...)
}

// pageByLookup has to fetch every ID that the person may see, since Ambit does not know the order of the page.
func (p product) pageByLookup(ctx context.Context, user string) (page []string, visible int, err error) {
	var ids []string
	for agent, err := range p.ambit.LookupResources(ctx, user, "agent.view", "agent") {
		if err != nil {
			return nil, 0, err
		}
		ids = append(ids, agent.ID)
	}
	page, err = p.page(ctx, "id = ANY($2)", ids)
	return page, len(ids), err
}

// median times something five times, or once if it is slow.
func median(do func() error) (time.Duration, error) {
	var times []time.Duration
	for len(times) < 5 && (times == nil || times[0] < 5*time.Second) {
		began := time.Now()
		if err := do(); err != nil {
			return 0, err
		}
		times = append(times, time.Since(began))
	}
	slices.Sort(times)
	return times[len(times)/2].Round(10 * time.Microsecond), nil
}

func (p product) compare(ctx context.Context, user string) error {
	var filtered, lookedUp []string
	var visible int
	byFilter, err := median(func() (err error) {
		filtered, err = p.pageByFilter(ctx, user)
		return err
	})
	if err != nil {
		return err
	}
	byLookup, err := median(func() (err error) {
		lookedUp, visible, err = p.pageByLookup(ctx, user)
		return err
	})
	if err != nil {
		return err
	}
	if !slices.Equal(filtered, lookedUp) {
		return fmt.Errorf("the two pages of %s differ: %v and %v", user, filtered, lookedUp)
	}
	fmt.Printf("%-9s may see %7d agents; a page of %d takes %v by filter and %v by lookup\n", user, visible, len(filtered), byFilter, byLookup)
	return nil
}

func run(ctx context.Context, rows int) error {
	ambit, err := client.New(client.Config{URL: cmp.Or(os.Getenv("AMBIT_URL"), "http://127.0.0.1:8080"), Token: os.Getenv("AMBIT_SERVICE_KEY"), Timeout: time.Minute})
	if err != nil {
		return err
	}
	db, err := pgx.Connect(ctx, os.Getenv("DATABASE_URL"))
	if err != nil {
		return err
	}
	defer func() { _ = db.Close(ctx) }()
	p := product{db, ambit.In(tenant)}
	if err := p.fill(ctx, rows); err != nil {
		return err
	}
	for _, user := range []string{"reviewer", "manager", "owner"} {
		if err := p.compare(ctx, user); err != nil {
			return err
		}
	}
	return nil
}

func main() {
	rows := flag.Int("rows", 1_000_000, "how many agents to make")
	flag.Parse()
	if err := run(context.Background(), *rows); err != nil {
		log.Fatal(err)
	}
}
