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

// Report says how SpiceDB differs from the directory. Its counts of tuples leave out the fences, which
// hold a stream's version and give no access.
type Report struct {
	Tenants int `json:"tenants"`
	// Tuples counts those that the directory calls for, and Missing those of them that SpiceDB lacks.
	Tuples  int `json:"tuples"`
	Missing int `json:"missing"`
	Stray   int `json:"stray"`
	// OutOfStep counts the streams whose version in SpiceDB is not the directory's.
	OutOfStep int `json:"out_of_step"`
	// Differences has the first thousand. A tuple with the wrong expiry counts as missing.
	Differences []Difference `json:"differences"`
	// SchemaMissing is true if SpiceDB had no schema.
	SchemaMissing bool `json:"schema_missing"`
}

// Difference is one tuple that is "missing" from SpiceDB or "stray" in it, or a fence of a stream that is "out_of_step".
type Difference struct {
	Problem string `json:"problem"`
	Tenant  string `json:"tenant"`
	Tuple   string `json:"tuple"`
}

// Found counts the differences, also those that are not listed.
func (r *Report) Found() int { return r.Missing + r.Stray + r.OutOfStep }

// Clean reports whether no difference was found.
func (r *Report) Clean() bool { return r.Found() == 0 && !r.SchemaMissing }

// finding is the comparison of one stream.
type finding struct {
	*consistency.Difference
	isTenant bool
}

func (r *Report) add(stream string, f finding) {
	if f.isTenant {
		r.Tenants++
	}
	r.Tuples += f.Wanted
	note := func(count *int, problem string, u relations.Update) {
		if *count++; len(r.Differences) < 1000 {
			r.Differences = append(r.Differences, Difference{problem, stream, u.String()})
		}
	}
	// A wrong version shows as two updates, of which one removes a fence and one writes a fence.
	fence, outOfStep := relations.Fence(stream, 0), false
	for _, u := range f.Updates {
		switch isFence := u.Object == fence.Object && u.Relation == fence.Relation; {
		case isFence && outOfStep:
		case isFence:
			outOfStep = true
			note(&r.OutOfStep, "out_of_step", u)
		case u.Delete:
			note(&r.Stray, "stray", u)
		default:
			note(&r.Missing, "missing", u)
		}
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
		// A transaction may run more than once, so only its last finding is counted.
		var found finding
		err := p.applyOverhaul(ctx, stream, func(c overhaul) (err error) {
			if found, err = c.compare(comparison); err != nil {
				return err
			}
			if !mend || len(found.Updates) == 0 {
				return request.ErrNoChange
			}
			return c.mend(comparison, found.Difference)
		})
		if err != nil {
			return report, refusal.Public(err)
		}
		report.add(stream, found)
		progress(i+1, len(comparison.Streams))
	}
	return report, nil
}

func (c overhaul) compare(comparison *consistency.Comparison) (finding, error) {
	facts, err := records.LoadFacts(c.Ctx, c.Tx, c.Tenant, records.Selection{Everything: true})
	if err != nil {
		return finding{}, err
	}
	difference, err := comparison.Difference(c.stores, facts.Tuples())
	return finding{difference, c.TenantExists() && c.Tenant != relations.Platform}, err
}

func (c overhaul) mend(comparison *consistency.Comparison, difference *consistency.Difference) error {
	c.ActAsOperator()
	c.RecordIn(relations.Platform, request.Event{Type: events.RelationshipsRepaired, Target: records.Ref{Type: "tenant", ID: c.Tenant}})
	return comparison.Mend(c.stores, difference)
}
