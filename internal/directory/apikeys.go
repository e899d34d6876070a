package directory

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

// NewAPIKey describes an API key. Permissions, unless nil, narrows it.
type NewAPIKey struct {
	Name        string
	Permissions []string
	ExpiresAt   *time.Time
}

// CreateAPIKey makes a key for the calling member. It never does more than they can at the time.
func (d *Directory) CreateAPIKey(ctx context.Context, c *Caller, in NewAPIKey) (*Credential, error) {
	return write(ctx, d, c, func(c *change) (*Credential, error) {
		if err := cmp.Or(c.permit(schema.CreateAPIKey), input.Text("name", in.Name, input.MaxName)); err != nil {
			return nil, err
		}
		if !c.who.actsAsMember() {
			return nil, refusal.Forbidden("An API key belongs to a member of the tenant: use their session, or name them in Ambit-Actor.")
		}
		key := Credential{Kind: APIKey, UserID: c.who.user, Name: in.Name}
		var err error
		if key.ExpiresAt, err = input.Expiry(in.ExpiresAt, c.Now, 0); err != nil {
			return nil, err
		}
		// A key cannot outlive the key that made it.
		if parent := c.who.expires; c.who.kind == APIKey && parent != nil && (key.ExpiresAt == nil || key.ExpiresAt.After(*parent)) {
			key.ExpiresAt = parent
		}
		if key.Permissions, err = c.keyPermissions(in.Permissions); err != nil {
			return nil, err
		}
		return c.issue(key)
	})
}

// keyPermissions checks that the caller holds each permission somewhere in the tenant.
func (v *view) keyPermissions(names []string) ([]string, error) {
	switch {
	case names == nil && v.who.narrowed != nil:
		return nil, exceeds("a narrowed key makes only keys that list some of its own permissions")
	case names == nil:
		return nil, nil
	case len(names) == 0:
		return nil, refusal.Invalid("permissions", "must list at least one permission; leave it out for a key with all of the person's rights")
	}
	wanted, err := v.PermissionsNamed(names)
	if err != nil {
		return nil, err
	}
	a, err := v.authority()
	if err != nil {
		return nil, err
	}
	held, err := v.HoldingsOf(v.who.user)
	if err != nil {
		return nil, err
	}
	lacking := slices.DeleteFunc(slices.Clone(wanted), func(permission string) bool {
		return v.who.keyAllows(permission) && (slices.Contains(a.membership.Permissions, permission) ||
			slices.ContainsFunc(held, func(h records.Holding) bool { return slices.Contains(v.PermissionsOf(h), permission) }))
	})
	if len(lacking) > 0 {
		return nil, exceeds("you lack %s", strings.Join(lacking, ", "))
	}
	return wanted, nil
}

// APIKeys lists one member's keys, or with "" all that the caller may see, oldest first.
func (d *Directory) APIKeys(ctx context.Context, c *Caller, userID string, p paging.Page) (paging.List[Credential], error) {
	return read(ctx, d, c, func(v *view) (paging.List[Credential], error) {
		if err := v.enter(); err != nil {
			return paging.List[Credential]{}, err
		}
		return v.credentials(APIKey, userID, p)
	})
}

// RevokeAPIKey ends an API key.
func (d *Directory) RevokeAPIKey(ctx context.Context, c *Caller, id string) error {
	return perform(ctx, d, c, func(c *change) error {
		if err := c.enter(); err != nil {
			return err
		}
		return c.endCredential(APIKey, id)
	})
}
