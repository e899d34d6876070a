package directory

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// liveModel is the model of a schema that the directory has taken up. Taking one up is a change of
// the platform, so every replica judges a given platform version by the same model.
type liveModel struct {
	*schema.Model
	source string
	// It is known to be in force from one platform version through another.
	since, through int64
}

var errNoModel = refusal.Unavailable("Ambit has no schema yet: it writes one as soon as it reaches SpiceDB.", nil)

// modelAt returns the model that is in force at a head of the platform.
func (d *Directory) modelAt(ctx context.Context, q sqldb.Querier, platform *head) (*liveModel, error) {
	known := d.model.Load()
	if known != nil && known.since <= platform.version && platform.version <= known.through {
		return known, nil
	}
	stored, err := sqldb.One(ctx, q, func(m *liveModel) []any { return []any{&m.since, &m.source} }, "SELECT since, source FROM live_schema")
	switch {
	case err != nil:
		return nil, err
	case stored == nil:
		return nil, errNoModel
	case stored.since > platform.version:
		return nil, errMoved
	case known != nil && known.source == stored.source:
		stored.Model = known.Model
	default:
		if stored.Model, err = usableModel(stored.source); err != nil {
			return nil, err
		}
	}
	stored.through = platform.version
	d.model.Store(stored)
	return stored, nil
}

// Model returns the model in force.
func (d *Directory) Model(ctx context.Context, c *Caller) (*schema.Model, error) {
	return read(ctx, d, c, func(v *view) (*schema.Model, error) {
		if v.who.kind == CheckKey {
			return nil, errCheckOnly
		}
		return v.model, nil
	})
}

// LiveModel returns the model in force without a guard, for the gateway's route table.
func (d *Directory) LiveModel(ctx context.Context) (*schema.Model, error) {
	return d.Model(ctx, Operator(relations.Platform))
}

const codeUnusableSchema = "unusable_schema"

// usableModel reads the model from a schema, and checks that the schema has all that it needs.
func usableModel(source string) (*schema.Model, error) {
	if source == "" {
		return nil, refusal.New(refusal.KindUnavailable, codeUnusableSchema, "SpiceDB has no schema, as after it is emptied: run `ambit repair`.")
	}
	model, err := schema.FromZed(source)
	if err == nil {
		if lacks := relations.OutlineOf(source).Lacks(relations.OutlineOf(schema.Compile(model))); len(lacks) > 0 {
			err = fmt.Errorf("it lacks %d declarations that its model needs, such as %s", len(lacks), strings.Join(lacks[:min(3, len(lacks))], ", "))
		}
	}
	if err != nil {
		return nil, refusal.New(refusal.KindUnavailable, codeUnusableSchema,
			"Ambit cannot work with the schema in SpiceDB: %v. Write one from `ambit model compile`, or run `ambit model apply`.", err)
	}
	return model, nil
}

// schemaInterval is how often to look for a new schema. An in-process SpiceDB reports writes
// through OutsideWrite, so there the look is only a second chance.
func (d *Directory) schemaInterval() time.Duration {
	if d.checkAtHead != nil {
		return 5 * time.Second
	}
	return 750 * time.Millisecond
}

// followSchema takes up the live schema if it is new, and records whether Ambit is ready.
func (d *Directory) followSchema(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	err := d.syncSchema(ctx)
	if errors.Is(err, errMoved) || errors.Is(ctx.Err(), context.Canceled) {
		return
	}
	problem, ok := errors.AsType[*refusal.Error](err)
	if err != nil && !ok {
		problem = refusal.Unavailable("SpiceDB or the directory's database cannot be reached; the log says which.", err)
	}
	if problem != nil && problem.Code == codeUnusableSchema {
		d.unusable.Store(problem)
	} else if problem == nil || ok {
		d.unusable.Store(nil)
	}
	switch was := d.unready.Swap(problem); {
	case problem != nil && (was == nil || was.Message != problem.Message):
		d.log.Error("not ready", "reason", problem.Error())
	case problem == nil && was != nil:
		d.log.Info("ready again")
	}
}

func (d *Directory) syncSchema(ctx context.Context) error {
	source, err := d.spicedb.ReadSchema(ctx)
	if err != nil {
		return err
	}
	h, err := d.heads.read(ctx, relations.Platform)
	if err != nil {
		return err
	}
	current, err := d.modelAt(ctx, d.db, h.platform)
	if err == nil && current.source == source {
		return d.checkPlatform(ctx, h)
	}
	// What cannot be taken up is not worth the platform's lock.
	if _, unusable := usableModel(source); unusable != nil && (source != "" || !errors.Is(err, errNoModel)) {
		return unusable
	}
	return d.maintain(ctx, relations.Platform, func(c *change) error {
		if errors.Is(err, errNoModel) {
			if err := c.seedSchema(); err != nil {
				return err
			}
		}
		if adopted, err := c.adoptSchema(); err != nil || adopted {
			return err
		}
		return errNoChange
	})
}

// checkPlatform notices a SpiceDB that has lost the platform's stream, or is ahead of it.
func (d *Directory) checkPlatform(ctx context.Context, h heads) error {
	position, _, err := d.position(ctx, relations.Latest, h.platform)
	if err != nil {
		return err
	}
	if position < h.platform.version {
		d.stream(relations.Platform).applied.Store(0)
	}
	return d.catchUp(ctx, h)
}

// seedSchema gives a new installation its first schema, unless another replica just has.
func (c *change) seedSchema() error {
	source, err := c.d.spicedb.ReadSchema(c.ctx)
	if err != nil || source != "" || c.d.seed == nil {
		return err
	}
	return c.d.spicedb.WriteSchema(c.ctx, schema.Compile(c.d.seed))
}

// adoptSchema makes the schema in SpiceDB the directory's, and mends the facts that it outdates.
func (c *change) adoptSchema() (adopted bool, err error) {
	source, err := c.d.spicedb.ReadSchema(c.ctx)
	if err != nil {
		return false, err
	}
	if c.model, err = usableModel(source); err != nil {
		return false, err
	}
	if same, err := c.exists("FROM live_schema WHERE source = ?", source); err != nil || same {
		return false, err
	}
	if err := c.exec("DELETE FROM live_schema"); err != nil {
		return false, err
	}
	if err := c.exec("INSERT INTO live_schema (since, source) VALUES (?, ?)", c.heads.platform.version+1, source); err != nil {
		return false, err
	}
	c.deltas[relations.Platform].advance = true
	c.record(event{kind: "model.changed", target: Ref{"model", c.model.Name}})
	c.d.log.Info("taking up the schema in SpiceDB", "model", c.model.Name)
	if err := c.giveDefaultPlans(); err != nil {
		return false, err
	}
	return true, c.endUnfitSupportGrants()
}
