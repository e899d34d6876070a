package access

import (
	"context"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// upsert runs a use case that creates something or makes it so, and reports whether it created it. A repeat, which
// records nothing, is spared its commit.
func upsert[T any](ctx context.Context, r *request.Runner, c *request.Caller, fn func(*request.Change) (_ T, created bool, _ error)) (_ T, created bool, _ error) {
	result, err := request.Write(ctx, r, c, func(c *request.Change) (result T, err error) {
		if result, created, err = fn(c); err == nil && c.Uneventful() {
			err = request.ErrNoChange
		}
		return result, err
	})
	return result, created, err
}

// existsForCaller is false of an object that the caller may not know of. Their request then fares as one to create it would.
func existsForCaller(v *request.View, ref records.Ref) (bool, error) {
	if err := v.Enter(); err != nil {
		return false, err
	}
	if _, err := v.Locate(ref); refusal.Is(err, refusal.KindNotFound) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	return v.Knows(ref)
}
