package upkeep

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Ready returns nil if checks can be answered, and otherwise a *refusal.Error that says why not.
func (p *Part) Ready(ctx context.Context) error {
	if _, err := p.store.State(ctx, relations.Platform); errors.Is(err, sqldb.ErrStandby) {
		return refusal.Public(err)
	} else if err != nil {
		return refusal.Unavailable("The directory's database cannot be reached.", err)
	}
	if err := p.unready.Load(); err != nil {
		return err
	}
	return nil
}

// RefuseLostDirectory returns an error if the directory was found empty beside a SpiceDB that is in use.
// Nothing should be served or changed then, but for a restore.
func (p *Part) RefuseLostDirectory() error {
	if problem := p.store.Unusable(); errors.Is(problem, consistency.ErrDirectoryLost) {
		return problem
	}
	return nil
}

// OutsideWrite tells the directory that something else wrote to the in-process SpiceDB. When it
// returns, no remembered answer is used again and a new schema is in force.
func (p *Part) OutsideWrite(ctx context.Context) {
	p.store.NoteOutsideWrite()
	p.FollowSchema(ctx)
}

// FollowSchema takes up the live schema if it is new, and records whether Ambit is ready.
func (p *Part) FollowSchema(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	err := p.syncSchema(ctx)
	if errors.Is(err, consistency.ErrOvertaken) || errors.Is(ctx.Err(), context.Canceled) {
		return
	}
	problem, ok := errors.AsType[*refusal.Error](err)
	switch {
	case err == nil || ok:
	case errors.Is(err, relations.ErrRejected):
		problem = refusal.Unavailable(strings.TrimSuffix(err.Error(), ".")+".", nil)
	default:
		problem = refusal.Unavailable("SpiceDB or the directory's database cannot be reached; the log says which.", err)
	}
	switch was := p.unready.Swap(problem); {
	case problem != nil && (was == nil || was.Message != problem.Message):
		p.log.Error("not ready", "reason", problem.Error())
	case problem == nil && was != nil:
		p.log.Info("ready again")
	}
}

func (p *Part) syncSchema(ctx context.Context) error {
	if isNew, err := p.store.CheckSchema(ctx); err != nil || !isNew {
		return err
	}
	return p.applyOverhaul(ctx, relations.Platform, func(c overhaul) error {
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
	c.Record(request.Event{Type: events.ModelChanged, Target: records.Ref{Type: "model", ID: c.Model.Name}})
	return true, access.FitModel(c.Change)
}
