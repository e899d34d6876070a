package questions

import (
	"context"

	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Models return the model in force.
type Models struct{ requests *request.Runner }

// Get returns the model in force.
func (s Models) Get(ctx context.Context, c *request.Caller) (*schema.Model, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (*schema.Model, error) {
		if err := v.RefuseCheckKey(); err != nil {
			return nil, err
		}
		return v.Model, nil
	})
}

// Live returns the model in force without a guard, for the gateway's route table.
func (s Models) Live(ctx context.Context) (*schema.Model, error) {
	return s.Get(ctx, request.Operator(relations.Platform))
}
