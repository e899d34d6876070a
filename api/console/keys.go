package console

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

type keysPage struct {
	rows[keyRow]
	Bar *bulkBar
}

type keyRow struct {
	credentials.Credential
	Holder string
	// MadeWith names the key with which this one was made, if one was.
	MadeWith  string
	Revocable bool
}

// MayMakeKeys is false for platform staff, since a key belongs to a member.
func (v *visit) MayMakeKeys() bool { return v.May(schema.CreateAPIKey) && v.Me.User != nil }

func keys(v *visit) error {
	if v.Me.Tenant == nil {
		return errNoTenant
	}
	t := v.table("after", records.ByName)
	list, err := v.credentials.APIKeys.List(v.ctx, v.caller, "", t.page())
	if err != nil {
		return err
	}
	holders := lists.Map(list.Items, func(k credentials.Credential) string { return k.UserID })
	names, err := v.names(lists.Map(holders, records.UserRef)...)
	if err != nil {
		return err
	}
	// Someone who manages keys but may not view users finds out by trying.
	if v.May(schema.ViewUsers) {
		if holders, err = v.questions.Self.Covered(v.ctx, v.caller, holders); err != nil {
			return err
		}
	}
	keyNames := map[string]string{}
	for _, k := range list.Items {
		keyNames[k.ID] = k.Name
	}
	return v.render("keys", keysPage{rowsAs(t, list, func(k credentials.Credential) keyRow {
		return keyRow{k, names.Of(records.UserRef(k.UserID)), cmp.Or(keyNames[k.CreatedByKeyID], k.CreatedByKeyID), k.UserID == v.Me.ID || slices.Contains(holders, k.UserID)}
	}), v.bar("keys", bulkButton{"revoke", "Revoke", true})})
}

func newKey(v *visit) error {
	if err := offered(v.MayMakeKeys()); err != nil {
		return err
	}
	held, err := v.heldPermissions(schema.Rights.Mention) // a key is under its holder's conditions
	if err != nil {
		return err
	}
	return v.render("key_new", permissionFields{held, v.postedAll("permission")})
}

func createKey(v *visit) (err error) {
	in := credentials.NewAPIKey{Name: v.Field("name")}
	if v.Field("rights") != "all" {
		in.Permissions = append([]string{}, v.postedAll("permission")...)
	}
	if in.ExpiresAt, err = v.deadline(); err != nil {
		return err
	}
	token, err := once(v, func(c *request.Caller) (string, error) {
		key, err := v.credentials.APIKeys.Create(v.ctx, c, in)
		if err != nil {
			return "", err
		}
		return key.Token, nil
	})
	if err != nil {
		return err
	}
	return v.render("key_made", token)
}

func revokeKey(v *visit) error {
	if !v.confirmed() {
		return v.ask("Revoke this API key?", "Whatever uses it stops working at once. This cannot be undone.", "Revoke")
	}
	return v.done(v.credentials.APIKeys.Revoke(v.ctx, v.caller, v.posted("key")), v.Here(), "The key is revoked.")
}
