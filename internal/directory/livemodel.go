package directory

import (
	"context"
	"errors"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
)

// followSchema takes up the live schema if it is new, and records whether Ambit is ready.
func (d *Directory) followSchema(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	err := d.syncSchema(ctx)
	if errors.Is(err, consistency.ErrOvertaken) || errors.Is(ctx.Err(), context.Canceled) {
		return
	}
	problem, ok := errors.AsType[*refusal.Error](err)
	if err != nil && !ok {
		problem = refusal.Unavailable("SpiceDB or the directory's database cannot be reached; the log says which.", err)
	}
	switch was := d.unready.Swap(problem); {
	case problem != nil && (was == nil || was.Message != problem.Message):
		d.log.Error("not ready", "reason", problem.Error())
	case problem == nil && was != nil:
		d.log.Info("ready again")
	}
}

func (d *Directory) syncSchema(ctx context.Context) error {
	if isNew, err := d.store.CheckSchema(ctx); err != nil || !isNew {
		return err
	}
	return d.applyOverhaul(ctx, relations.Platform, func(c overhaul) error {
		if err := c.stores.SeedSchema(); err != nil {
			return err
		}
		if adopted, err := c.adoptSchema(); err != nil || adopted {
			return err
		}
		return request.ErrNoChange
	})
}

// adoptSchema makes the schema in SpiceDB the directory's, and mends the facts that it outdates.
func (c overhaul) adoptSchema() (adopted bool, err error) {
	if c.Model, adopted, err = c.stores.AdoptSchema(); err != nil || !adopted {
		return false, err
	}
	c.Record(request.Event{Type: "model.changed", Target: records.Ref{Type: "model", ID: c.Model.Name}})
	return true, access.FitModel(c.Change)
}
