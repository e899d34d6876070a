package request

import (
	"cmp"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/relations"
)

// Every statement that changes who may do what runs inside Alter or one of its kin. They read the
// facts that it touches before and after it. From the difference come both the updates for SpiceDB
// and what the caller hands out, so no use case works out either for itself.

// Mutation is what some statements did to a tenant's facts.
type Mutation struct {
	Before, After *records.Facts
	// Sweeping is true if what it takes away needs no authority; see Change.Sweep.
	Sweeping bool
}

// Judge is called just before a person's mutation, to note what they hold. The function that it
// returns refuses a mutation that goes beyond that.
type Judge func(caller *View) (func(Mutation) error, error)

// Alter runs a mutation of the change's own stream. It is refused if it gives or takes away more than the caller holds.
func (c *Change) Alter(touched records.Selection, mutate func() error) error {
	return c.alter([]string{c.Tenant}, mutation{before: touched, after: touched, run: mutate})
}

// Introduce is Alter for a mutation that inserts some resources, and fails if one exists. There is nothing to read of them before.
func (c *Change) Introduce(resources []string, mutate func() error) error {
	return c.alter([]string{c.Tenant}, mutation{after: records.Selection{Resources: resources}, run: mutate})
}

// Sweep is Alter for a mutation that deletes an object, or clears away what has lost its purpose. The
// access that ends with it is not the caller's to answer for. Any that it gives still is.
func (c *Change) Sweep(touched records.Selection, mutate func() error) error {
	return c.alter([]string{c.Tenant}, mutation{before: touched, after: touched, sweeping: true, run: mutate})
}

// AlterIn is Alter for a mutation of several streams, which only a change of the platform may make.
func (c *Change) AlterIn(streams []string, touched records.Selection, mutate func() error) error {
	return c.alter(streams, mutation{before: touched, after: touched, run: mutate})
}

// OnBehalfOf makes someone else answer for what the rest of the change hands out, as an inviter does
// when their invitation is accepted.
func (c *Change) OnBehalfOf(answerable *View) { c.answerable = answerable }

// mutation is some statements, with the facts to read before and after them.
type mutation struct {
	before, after records.Selection
	sweeping      bool
	run           func() error
}

func (c *Change) alter(streams []string, m mutation) error {
	verdict, err := c.prepareVerdict()
	if err != nil {
		return err
	}
	if c.joint != nil { // Its use cases stay in its own stream.
		return c.joint.alter(m, verdict)
	}
	before, tuples := make([]*records.Facts, len(streams)), make([]relations.Set, len(streams))
	for i, stream := range streams {
		facts, err := records.LoadFacts(c.Ctx, c.Tx, stream, m.before)
		if err != nil {
			return err
		}
		if tuples[i] = facts.Tuples(); verdict != nil {
			before[i] = facts
		}
	}
	if err := m.run(); err != nil {
		return err
	}
	for i, stream := range streams {
		after, err := records.LoadFacts(c.Ctx, c.Tx, stream, m.after)
		if err == nil && verdict != nil {
			err = verdict(Mutation{before[i], after, m.sweeping})
		}
		if err != nil {
			return err
		}
		if err := c.outbox.Queue(stream, tuples[i], after.Tuples()); err != nil {
			return err
		}
	}
	return nil
}

// prepareVerdict returns nil if whoever answers for the change may hand out anything, or if the change
// creates the tenant.
func (c *Change) prepareVerdict() (func(Mutation) error, error) {
	answerable := cmp.Or(c.answerable, c.View)
	if answerable.MayDoEverything() || answerable.Who.Kind == identityProvider || !c.TenantExists() {
		return nil, nil
	}
	return c.runner.judge(answerable)
}
