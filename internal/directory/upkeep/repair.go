package upkeep

import (
	"context"

	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
)

// Report says how SpiceDB differs from the directory.
type Report struct {
	Tenants int `json:"tenants"`
	// Tuples counts those that the directory calls for.
	Tuples  int `json:"tuples"`
	Missing int `json:"missing"`
	Stray   int `json:"stray"`
	// Differences has the first thousand. A tuple with the wrong expiry counts as missing.
	Differences []Difference `json:"differences"`
	// SchemaMissing is true if SpiceDB had no schema.
	SchemaMissing bool `json:"schema_missing"`
}

// Difference is one tuple that is "missing" from SpiceDB, or "stray" in it.
type Difference struct {
	Problem string `json:"problem"`
	Tenant  string `json:"tenant"`
	Tuple   string `json:"tuple"`
}

// Clean reports whether no difference was found.
func (r *Report) Clean() bool { return r.Missing+r.Stray == 0 && !r.SchemaMissing }

func (r *Report) add(tenant string, u relations.Update) {
	problem := "missing"
	if u.Delete {
		problem = "stray"
		r.Stray++
	} else {
		r.Missing++
	}
	if len(r.Differences) < 1000 {
		r.Differences = append(r.Differences, Difference{problem, tenant, u.String()})
	}
}

// Progress is told how many of the tenants, the platform being one, are done. It may be nil.
type Progress func(done, total int)

// Verify compares SpiceDB with the directory, under live traffic, and changes no fact.
func (p *Part) Verify(ctx context.Context, progress Progress) (*Report, error) {
	return p.reconcile(ctx, false, progress.orNone())
}

// Repair is Verify that also mends what it finds. It rebuilds an emptied SpiceDB, schema and all.
func (p *Part) Repair(ctx context.Context, progress Progress) (*Report, error) {
	defer p.FollowSchema(ctx)
	return p.reconcile(ctx, true, progress.orNone())
}

// reconcile holds each stream's lock in turn, so that the stream cannot change while it is compared.
func (p *Part) reconcile(ctx context.Context, mend bool, progress Progress) (*Report, error) {
	report := &Report{Differences: []Difference{}}
	comparison, err := p.store.Compare(ctx, mend)
	if err != nil {
		return report, refusal.Public(err)
	}
	report.SchemaMissing = comparison.SchemaMissing
	for i, stream := range comparison.Streams {
		if err := p.applyOverhaul(ctx, stream, func(c overhaul) error { return c.reconcile(comparison, mend, report) }); err != nil {
			return report, refusal.Public(err)
		}
		progress(i+1, len(comparison.Streams))
	}
	return report, nil
}

func (c overhaul) reconcile(comparison *consistency.Comparison, mend bool, report *Report) error {
	facts, err := records.LoadFacts(c.Ctx, c.Tx, c.Tenant, records.Selection{Everything: true})
	if err != nil {
		return err
	}
	difference, err := comparison.Difference(c.stores, facts.Tuples())
	if err != nil {
		return err
	}
	if c.TenantExists() && c.Tenant != relations.Platform {
		report.Tenants++
	}
	report.Tuples += difference.Wanted
	for _, u := range difference.Updates {
		report.add(c.Tenant, u)
	}
	if !mend || len(difference.Updates) == 0 {
		return request.ErrNoChange
	}
	c.ActAsOperator()
	c.RecordIn(relations.Platform, request.Event{Type: events.RelationshipsRepaired, Target: records.Ref{Type: "tenant", ID: c.Tenant}})
	return comparison.Mend(c.stores, difference)
}
