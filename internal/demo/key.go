package demo

import (
	"context"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// keyName marks the service keys that Key makes.
const keyName = "demo (replaced at each start)"

// Key returns a new service key that may only check, and revokes the one before it. A key from an
// earlier start cannot be shown again, since only its hash is kept.
func Key(ctx context.Context, serviceKeys credentials.ServiceKeys) (string, error) {
	keys, err := serviceKeys.List(ctx)
	if err != nil {
		return "", err
	}
	for _, key := range keys {
		if key.Name == keyName {
			if err := serviceKeys.Revoke(ctx, key.ID); err != nil {
				return "", err
			}
		}
	}
	key, err := serviceKeys.Create(ctx, keyName, request.CheckKey)
	if err != nil {
		return "", err
	}
	return key.Token, nil
}
