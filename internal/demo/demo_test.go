package demo

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/schema"
)

func TestSeedSuitsAnyModel(t *testing.T) {
	models := schema.Builtins()
	for name, text := range map[string]string{
		"one-role":  "roles: {boss: {permissions: [door.open]}}\ndefault_role: boss",
		"powerless": "roles: {boss: {permissions: [door.open]}, guest: {}}\ndefault_role: guest",
		"nested": "roles: {boss: {permissions: ['*']}, hand: {permissions: ['*'], scopable: true}}\ndefault_role: hand\n" +
			"resources: {door: {in: [room], grantable: [open]}, room: {in: [room, tenant]}}",
	} {
		path := filepath.Join(t.TempDir(), name+".yaml")
		require.NoError(t, os.WriteFile(path, []byte("format: 1\npermissions: {door: [open], room: [view]}\n"+text), 0o600))
		models = append(models, path)
	}
	for _, model := range models {
		t.Run(filepath.Base(model), func(t *testing.T) {
			d := directorytest.Open(t, model)
			check, err := Seed(t.Context(), d)
			require.NoError(t, err)
			decision, err := d.Questions.Checks.Check(t.Context(), request.Operator(Tenant), check)
			require.NoError(t, err)
			require.True(t, decision.Allowed, "%+v", check)
		})
	}
}

func TestSeedKeepsEditsAndFinishesAnInterruptedStart(t *testing.T) {
	ctx, d, as := t.Context(), directorytest.Open(t, "default"), request.Operator(Tenant)
	model, err := d.Questions.Models.Live(ctx)
	require.NoError(t, err)
	require.NoError(t, (&seeder{d.Access, model, as}).addTenant(ctx))

	_, err = Seed(ctx, d)
	require.NoError(t, err)
	require.NoError(t, d.Access.Users.Remove(ctx, as, jane))
	_, err = Seed(ctx, d)
	require.NoError(t, err)
	users, err := d.Access.Users.List(ctx, as, access.UserFilter{}, paging.Page{})
	require.NoError(t, err)
	require.Equal(t, len(people)-1, users.Total)
}
