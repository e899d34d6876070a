package directory

import (
	"cmp"
	"context"
	"errors"
	"hash/maphash"
	"maps"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/zedname"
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
func (d *Directory) Verify(ctx context.Context, progress Progress) (*Report, error) {
	r := reconciler{Directory: d, ctx: ctx}
	return &r.report, refusal.Public(r.run(progress))
}

// Repair is Verify that also mends what it finds. It rebuilds an emptied SpiceDB, schema and all.
func (d *Directory) Repair(ctx context.Context, progress Progress) (*Report, error) {
	r := reconciler{Directory: d, ctx: ctx, mend: true}
	err := r.run(progress)
	d.followSchema(ctx)
	return &r.report, refusal.Public(err)
}

// reconciler first reads all of SpiceDB once, keeping a digest of each stream. It then holds each
// stream's lock in turn, and reads the stream again only if its digest is not the directory's.
type reconciler struct {
	*Directory
	ctx     context.Context
	mend    bool
	report  Report
	outline *relations.Outline
	digests map[string]digest
	// homeless are the tuples whose IDs belong to no stream.
	homeless relations.Set
}

// digest sums up a set of tuples, in any order.
type digest struct{ count, sum uint64 }

var digestSeed = maphash.MakeSeed()

func (d digest) with(t relations.Tuple, expires relations.Expiry) digest {
	return digest{d.count + 1, d.sum + maphash.Comparable(digestSeed, relations.Update{Tuple: t, Expires: expires})}
}

func (r *reconciler) run(progress Progress) error {
	r.report.Differences = []Difference{}
	if err := r.loadSchema(); err != nil || r.outline == nil {
		return err
	}
	r.digests, r.homeless = map[string]digest{}, relations.Set{}
	err := r.spicedb.ReadAll(r.ctx, relations.Latest, r.outline, func(t relations.Tuple, expires relations.Expiry) {
		if stream, ok := t.Stream(); ok && input.Text("", stream, input.MaxTenantID) == nil {
			r.digests[stream] = r.digests[stream].with(t, expires)
		} else {
			r.homeless[t] = expires
		}
	})
	if err != nil {
		return err
	}
	streams, err := sqldb.Column[string](r.ctx, r.db, "SELECT id FROM streams")
	if err != nil {
		return err
	}
	streams = lists.Distinct(slices.AppendSeq(streams, maps.Keys(r.digests))) // the platform sorts first
	for i, stream := range streams {
		if err := r.maintain(r.ctx, stream, r.reconcile); err != nil {
			return err
		}
		if progress != nil {
			progress(i+1, len(streams))
		}
	}
	return nil
}

// loadSchema reads the outline of the live schema, which repair first restores if it is missing.
func (r *reconciler) loadSchema() error {
	source, err := r.spicedb.ReadSchema(r.ctx)
	if err != nil {
		return err
	}
	if r.report.SchemaMissing = source == ""; r.report.SchemaMissing {
		if !r.mend {
			return nil
		}
		if source, err = sqldb.Value[string](r.ctx, r.db, "SELECT source FROM live_schema"); err != nil || source == "" {
			return cmp.Or(err, error(errNoModel))
		}
		if err := r.spicedb.WriteSchema(r.ctx, source); err != nil {
			return err
		}
	}
	if _, err := usableModel(source); err != nil {
		return err
	}
	r.outline = relations.OutlineOf(source)
	return nil
}

// reconcile compares one stream while it cannot change.
func (r *reconciler) reconcile(c *change) error {
	// A stream that cannot catch up shows as a wrong sequence tuple below.
	if err := r.catchUp(c.ctx, c.heads); err != nil && !errors.Is(err, errDiverged) {
		return err
	}
	wanted, err := loadTuples(c.ctx, c.tx, c.tenant, selection{everything: true})
	if err != nil {
		return err
	}
	maps.DeleteFunc(wanted, func(t relations.Tuple, expires relations.Expiry) bool {
		return !r.outline.Takes(relations.Update{Tuple: t, Expires: expires})
	})
	if c.heads.tenant.live && c.tenant != relations.Platform {
		r.report.Tenants++
	}
	r.report.Tuples += len(wanted)
	if version := c.heads.tenant.version; version != 0 {
		wanted[relations.Fence(c.tenant, version)] = 0
	}
	var expected digest
	for t, expires := range wanted {
		expected = expected.with(t, expires)
	}
	if expected == r.digests[c.tenant] && (c.tenant != relations.Platform || len(r.homeless) == 0) {
		return errNoChange
	}

	d, err := r.difference(c, wanted)
	if err != nil {
		return err
	}
	fenced := true
	for _, u := range d.sorted() {
		r.report.add(c.tenant, u)
		if _, homeless := r.homeless[u.Tuple]; u.Object.Type == zedname.Sequence && !homeless {
			fenced = false
		}
	}
	if !r.mend || fenced && len(d.updates) == 0 {
		return errNoChange
	}
	if !fenced {
		if d, err = r.restart(c, wanted); err != nil {
			return err
		}
	}
	c.deltas[c.tenant], c.who.credentialID = d, operatorID
	c.recordIn(relations.Platform, event{kind: "relationships.repaired", target: Ref{"tenant", c.tenant}})
	return nil
}

// difference returns the updates that would give a stream the wanted tuples.
func (r *reconciler) difference(c *change, wanted relations.Set) (*delta, error) {
	found, err := r.spicedb.ReadStream(c.ctx, relations.Latest, r.outline, c.tenant)
	if err != nil {
		return nil, err
	}
	if c.tenant == relations.Platform {
		maps.Copy(found, r.homeless)
	}
	d := newDelta(c.heads.tenant)
	d.queue(found, wanted)
	// SpiceDB hides a tuple that has expired, a moment before the directory removes its fact.
	now := relations.Expiry(time.Now().Add(time.Second).UnixMicro())
	maps.DeleteFunc(d.updates, func(t relations.Tuple, u relations.Update) bool {
		_, there := found[t]
		return !there && u.Expires != 0 && u.Expires <= now
	})
	return d, nil
}

// derail moves a stream in SpiceDB to a new, partial position, where no check trusts it and no batch
// of its outbox can land. The caller holds the stream's lock.
func (d *Directory) derail(ctx context.Context, h *head) (int64, error) {
	position, _, err := d.spicedb.Position(ctx, relations.Latest, h.id)
	if err != nil {
		return 0, err
	}
	position = positionAfter(max(position, h.version)) + 1
	if err := d.spicedb.Unfence(ctx, h.id); err != nil {
		return 0, err
	}
	_, err = d.spicedb.Write(ctx, relations.Batch{Stream: h.id, Position: position})
	d.stream(h.id).applied.Store(0)
	return position, err
}

// restart gives a new history to a stream whose own SpiceDB does not share. No check trusts the
// stream until the returned delta has been applied.
func (r *reconciler) restart(c *change, wanted relations.Set) (*delta, error) {
	if err := c.exec("DELETE FROM outbox WHERE stream = ?", c.tenant); err != nil {
		return nil, err
	}
	position, err := r.derail(c.ctx, c.heads.tenant)
	if err != nil {
		return nil, err
	}
	delete(wanted, relations.Fence(c.tenant, c.heads.tenant.version))
	wanted[relations.Fence(c.tenant, position)] = 0
	d, err := r.difference(c, wanted)
	if err != nil {
		return nil, err
	}
	d.head, d.advance = &head{id: c.tenant, version: position}, true
	return d, nil
}
