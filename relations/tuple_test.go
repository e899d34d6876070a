package relations

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/caveat"
)

var spicedbID = regexp.MustCompile(`^[a-zA-Z0-9/_|\-=+]+$`)

func TestIDsAreEscapedAsDocumented(t *testing.T) {
	require.Equal(t, "user:a=2Eb=2Bc=40example=2Ecom", UserOf("a.b+c@example.com", Whole).String())
	require.Equal(t, "user:=2A", UserOf("*", Whole).String())
	require.Equal(t, "agent:a=2Fb/auth0=7C1", ObjectOf("a/b", "agent", "auth0|1").String())
}

func TestAnOutlineReadsARelationThatGoesOnInTheNextLine(t *testing.T) {
	outline := OutlineOf("definition agent {\n\trelation viewer: user |\n\t\tgroup#member | user:*\n}\n")
	for subject, taken := range map[string]bool{"user:ann": true, "group:acme/g#member": true, "user:*": true, "group:acme/g": false} {
		var u Update
		require.NoError(t, u.UnmarshalText([]byte("+agent:acme/a#viewer@"+subject)))
		require.Equal(t, taken, outline.Takes(u), subject)
	}
}

func TestTheLongestIDsFitSpiceDB(t *testing.T) {
	facts := FactsOf(strings.Repeat("é", 32))
	role, long := strings.Repeat("é", 32), strings.Repeat("é", 127)
	for _, environment := range []string{long + "à", long + "è"} {
		facts.Object("agent", environment, "environment", environment)
		facts.CustomRoleIn(role, environment)
	}
	require.Len(t, facts.Tuples, 6)
	for tuple := range facts.Tuples {
		require.LessOrEqual(t, max(len(tuple.Object.ID), len(tuple.Subject.ID)), 1024)
	}
}

func TestATupleLastsAsLongAsItsLongestGrant(t *testing.T) {
	for _, c := range [][3]Expiry{{5, 9, 9}, {9, 5, 9}, {0, 5, 0}, {5, 0, 0}} {
		facts := FactsOf("acme")
		for _, expires := range c[:2] {
			facts.Holding(&Member{ID: "jdoe", Active: true}, "agent", "bot", "", "granted_agent_view", expires)
		}
		require.Equal(t, Set{related(Object{"agent", "acme/bot"}, "granted_agent_view", Object{"user", "jdoe"}): c[2]}, facts.Tuples)
	}
}

func FuzzIDs(f *testing.F) {
	f.Add("acme", "auth0|1", int64(0))
	f.Add("a/b", "=2F *#@:\xff", int64(1767225600000000))
	f.Fuzz(func(t *testing.T, tenant, id string, expires int64) {
		var garbage Update
		if garbage.UnmarshalText([]byte(id)) == nil {
			require.NotEmpty(t, garbage.Relation)
		}
		if tenant == "" || id == "" {
			return
		}
		u := Update{Tuple: related(ObjectOf(tenant, "agent", id), "owner", UserOf(id, AsMember)), Expires: Expiry(expires)}
		require.Regexp(t, spicedbID, u.Object.ID)
		require.Regexp(t, spicedbID, u.Subject.ID)
		stream, _ := u.Stream()
		require.Equal(t, []string{tenant, id, id}, []string{stream, u.Object.LocalID(), u.Subject.LocalID()})

		settings := Update{Tuple: u.Tuple}
		settings.Caveat = CaveatOf("quota", caveat.Encode(caveat.Values{"list": []string{id, "] 1\n["}}))
		for _, u := range []Update{u, settings, {Tuple: relatedToMembers(u.Object, "group_viewer", ObjectOf(tenant, "group", id)), Expires: u.Expires}} {
			text, err := u.MarshalText()
			require.NoError(t, err)
			var read Update
			require.NoError(t, read.UnmarshalText(text))
			require.Equal(t, u, read)
		}
	})
}
