package directory

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/relations"
)

// pin is a SpiceDB revision at which the platform and one tenant were seen at known positions,
// both between changes. Reading at a pin needs no trust in the order of ZedTokens, never shows half
// a change, and lets SpiceDB reuse its own cache until the tenant changes.
type pin struct {
	stamp
	revision relations.Revision
	taken    time.Time
}

// stamp says which state of the world an answer came from.
type stamp struct {
	platform, tenant int64
	generation       uint32
}

// pinLife is well inside the time for which any SpiceDB keeps old revisions.
const pinLife = 2 * time.Minute

func (p *pin) serves(h heads, generation uint32) bool {
	return p != nil && p.platform == h.platform.version && p.tenant >= h.tenant.version &&
		p.generation == generation && time.Since(p.taken) < pinLife
}

// errMoved means that the world changed under a request, which then starts again.
var errMoved = errors.New("the tenant or the platform kept changing during the request")

// pinFor returns a pin that includes the heads of a tenant.
func (d *Directory) pinFor(ctx context.Context, h heads) (*pin, error) {
	s, generation := d.stream(h.tenant.id), d.generation.Load()
	if p := s.pin.Load(); p.serves(h, generation) {
		return p, nil
	}
	if err := s.pinning.enter(ctx); err != nil {
		return nil, err
	}
	defer s.pinning.leave()
	if p := s.pin.Load(); p.serves(h, generation) {
		return p, nil
	}
	if p := d.borrowPin(ctx, h, generation); p != nil {
		s.pin.Store(p)
		return p, nil
	}

	const attempts = 3
	for range attempts {
		err := d.catchUp(ctx, h)
		if err != nil {
			return nil, err
		}
		p := &pin{stamp: stamp{generation: generation}, taken: time.Now()}
		if p.platform, p.revision, err = d.position(ctx, relations.Latest, h.platform); err != nil {
			return nil, err
		}
		if p.tenant, _, err = d.position(ctx, p.revision, h.tenant); err != nil {
			return nil, err
		}
		switch {
		case p.platform < h.platform.version:
			d.stream(relations.Platform).applied.Store(0)
		case p.tenant < h.tenant.version:
			s.applied.Store(0)
		case p.platform > h.platform.version || partial(p.tenant):
			return nil, errMoved
		default:
			s.pin.Store(p)
			d.lastPin.Store(p)
			return p, nil
		}
	}
	return nil, errMoved
}

// borrowPin tries the revision of the last pin that any tenant took, and returns nil if that does not
// show this one at its head. It takes one read instead of three, and SpiceDB parses its schema once
// for each revision.
func (d *Directory) borrowPin(ctx context.Context, h heads, generation uint32) *pin {
	last := d.lastPin.Load()
	if last == nil {
		return nil
	}
	p := *last
	p.tenant = h.tenant.version
	// Positions follow the clock, so a later one is not worth the read.
	if !p.serves(h, generation) || p.tenant > 2*p.taken.UnixMicro() {
		return nil
	}
	if there, _, err := d.spicedb.IsAt(ctx, p.revision, h.tenant.id, p.tenant); err != nil || !there {
		return nil
	}
	return &p
}

// atPin reads SpiceDB at a pin that includes the view's heads.
func atPin[T any](v *view, read func(*pin) (T, error)) (result T, err error) {
	p, err := v.d.pinFor(v.ctx, v.heads)
	if err != nil {
		return result, err
	}
	if result, err = read(p); err == nil || v.ctx.Err() != nil {
		return result, err
	}
	// The revision may be one that SpiceDB has lost, or the schema newer than the view's model.
	v.d.stream(v.tenant).pin.CompareAndSwap(p, nil)
	v.d.lastPin.Store(nil)
	if errors.Is(err, relations.ErrRejected) || errors.Is(err, relations.ErrFenced) {
		err = errors.Join(errMoved, err)
	}
	return result, err
}
