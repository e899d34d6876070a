package releases_test

import (
	"bytes"
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/signintest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// A release has a part for each mode, since its binary played the history once in each.
const embeddedPart, distributedPart = "embedded", "distributed"

// The files of those parts, beside the embedded one's dataFolder.
const (
	secretsFile   = "secrets.json"
	answersFile   = "answers.jsonl"
	backupFile    = "backup.jsonl.gz"
	directoryDump = "ambit.sql.gz"
	spicedbDump   = "spicedb.sql.gz"
)

// opener returns an installation of a binary, not yet serving, on a copy of a part's data.
type opener func(t *testing.T, binary string, part folder) *installation

func openDataFolder(t *testing.T, binary string, part folder) *installation {
	in, kept := newEmbedded(t, binary), part.sub(dataFolder)
	for _, name := range kept.list(t) {
		in.dir.sub(dataFolder).write(t, strings.TrimSuffix(name, ".gz"), kept.read(t, name))
	}
	return in
}

func openDumps(t *testing.T, binary string, part folder) *installation {
	return distributedOn(t, binary, testenv.LoadDump(t, part.read(t, directoryDump)), testenv.LoadSpiceDBDump(t, part.read(t, spicedbDump)))
}

func restoreInto(empty func(t *testing.T, binary string) *installation) opener {
	return func(t *testing.T, binary string, part folder) *installation {
		in := empty(t, binary)
		if kept := part.sub(dataFolder); slices.Contains(kept.list(t), "secret.key.gz") {
			in.program = in.with("AMBIT_SECRET_KEY=" + string(kept.read(t, "secret.key.gz")))
		}
		in.run(t, "restore", part.path(backupFile))
		return in
	}
}

func TestReleasedDataOpensWhole(t *testing.T) {
	t.Parallel()
	forEachRelease(t, func(t *testing.T, release folder) {
		for _, c := range []struct {
			name, part string
			open       opener
		}{
			{"data folder", embeddedPart, openDataFolder},
			{"dumps", distributedPart, openDumps},
			{"backup into a folder", embeddedPart, restoreInto(newEmbedded)},
			{"backup into PostgreSQL", embeddedPart, restoreInto(newDistributed)},
		} {
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				part := release.sub(c.part)
				in := c.open(t, testenv.Ambit(t), part)
				in.secrets = decode[secrets](t, part.read(t, secretsFile))
				mailbox := in.serveWithMail(t)
				recorded := readLines[exchange](t, part, answersFile)
				in.repeat(t, recorded)
				in.requireNoSecretInClear(t)
				if lacksGroups(t, part) {
					in.refuseWhatTheOldSchemaLacks(t)
				}
				in.recompile(t, part, recorded)
				in.carryOn(t, mailbox)
				if lacksGroups(t, part) {
					t.Run("it gains groups", func(t *testing.T) { in.gainGroups(t, part, !strings.HasPrefix(c.name, "backup")) })
				}
				if !bytes.Contains(part.read(t, modelFile), []byte(quota)) {
					t.Run("it gains conditions", func(t *testing.T) { in.gainConditions(t, !strings.HasPrefix(c.name, "backup")) })
				}
			})
		}
	})
}

// requireNoSecretInClear looks for the second factors in a backup, and in every byte of an embedded directory.
func (in *installation) requireNoSecretInClear(t *testing.T) {
	in.run(t, "backup", "now.gz")
	files := [][]byte{in.dir.read(t, "now.gz")}
	require.Contains(t, string(files[0]), "jane@example.com")
	if data := in.dir.sub(dataFolder); in.embedded() {
		files = append(files, data.read(t, "directory.db"), data.read(t, "directory.db-wal"))
	}
	require.NotEmpty(t, in.secrets.Factors)
	for user, secret := range in.secrets.Factors {
		for i, file := range files {
			assert.False(t, bytes.Contains(file, []byte(secret)), "file %d has the second factor of %s", i, user)
		}
	}
}

// recompile makes today's compilation of the old model live, under which everyone must keep
// exactly the permissions that they had.
func (in *installation) recompile(t *testing.T, part folder, recorded []exchange) {
	in.run(t, "model", "apply", part.path(modelFile))
	in.repeat(t, slices.DeleteFunc(slices.Clone(recorded), func(e exchange) bool {
		return e.HTTP == nil || e.HTTP.Route != "POST /api/v1/lookup/permissions"
	}))
}

// carryOn finishes what the history left open, and then makes new changes.
func (in *installation) carryOn(t *testing.T, mailbox *signintest.Mailbox) {
	t.Run("the brief grant has ended", func(t *testing.T) {
		assert.False(t, in.allowed(t, "acme", "lena", "agent.update", "agent:sales-bot"))
		assert.NotEmpty(t, fetch[[]json.RawMessage](t, in, acme.api("GET /audit?event_type=grant.expired&user_id=lena", "")))
	})
	t.Run("an unspent link and an old second factor sign in", func(t *testing.T) {
		b := in.follow(t, in.secrets.UnspentLink)
		b.enterCode(t, in.secrets.Factors["jdoe"])
		assert.Equal(t, identity{Email: "jane@example.com", Role: "manager"}, b.signedInAs(t))
	})
	t.Run("a spent link stays spent", func(t *testing.T) {
		assert.Equal(t, http.StatusUnauthorized, in.visit(t, in.secrets.SpentLink).status)
	})
	t.Run("a platform role's second factor signs in", func(t *testing.T) {
		b := in.follow(t, in.loginLink(t, "", "root"))
		b.enterCode(t, in.secrets.Factors["root"])
		assert.Equal(t, "platform_admin", b.signedInAs(t).PlatformRole)
	})
	t.Run("a locked second factor stays locked", func(t *testing.T) {
		b := in.follow(t, in.loginLink(t, "acme", "ravi"))
		b.enterCode(t, in.secrets.Factors["ravi"])
		assert.Equal(t, http.StatusForbidden, b.status)
		assert.Empty(t, b.session())
	})
	t.Run("queued mail is sent, and its links work", func(t *testing.T) {
		b := in.follow(t, pathOf(t, mailbox.Next(t, "tom@example.com").Link))
		b.enrol(t)
		assert.Equal(t, identity{Email: "tom@example.com", Role: "viewer"}, b.signedInAs(t))

		b = in.join(t, pathOf(t, mailbox.Next(t, "queued@example.com").Link), "Quinn")
		b.enrol(t)
		assert.Equal(t, identity{Email: "queued@example.com", Role: "viewer"}, b.signedInAs(t))
		assert.Empty(t, mailbox.Unread(), "mail that the release had sent was sent again")
	})
	t.Run("a mailed invitation's link works", func(t *testing.T) {
		b := in.join(t, in.secrets.InvitationLink, "Mae")
		b.enrol(t)
		assert.Equal(t, identity{Email: "mailed@example.com", Role: "auditor"}, b.signedInAs(t))
	})
	t.Run("an invitation's token is accepted", func(t *testing.T) {
		in.must(t, acme.api("POST /invitations/accept", `{"token":%q,"user_id":"penny","email":"pending@example.com"}`, in.secrets.InvitationToken))
		assert.True(t, in.allowed(t, "acme", "penny", "agent.view", "agent:sales-bot"))
		assert.False(t, in.allowed(t, "acme", "penny", "agent.view", "agent:billing-bot"))
	})
	t.Run("changes take effect", func(t *testing.T) {
		for _, c := range []struct {
			change                           request
			tenant, user, permission, object string
			allowed                          bool
		}{
			{acme.api("POST /users/sue/reinstate", ""), "acme", "sue", "agent.update", "agent:sales-bot", true},
			{platform.api("PUT /platform/users/dan", `{"active":true}`), "acme", "dan", "user.invite", "", true},
			{acme.api("DELETE /users/tom", ""), "acme", "tom", "agent.update", "agent:billing-bot", false},
			{acme.api("PUT /roles/operator", `{"permissions":["agent.view"]}`), "acme", "ravi", "agent.update", "agent:billing-bot", false},
			{globex.api("PATCH /tenants/globex", `{"plan":"enterprise"}`), "globex", "gus", "agent.approve", "agent:sales-bot", true},
			{platform.api("POST /tenants", `{"id":"initech","owner":{"id":"gus"}}`), "initech", "gus", "billing.view", "", true},
		} {
			require.Equal(t, !c.allowed, in.allowed(t, c.tenant, c.user, c.permission, c.object), "before %s", c.change.Route)
			in.must(t, c.change)
			assert.Equal(t, c.allowed, in.allowed(t, c.tenant, c.user, c.permission, c.object), "after %s", c.change.Route)
		}
		in.run(t, "verify")
	})
}
