package plaincheck_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/api/internal/conform"
	"github.com/ambit-authz/ambit/api/internal/plaincheck"
)

var plain = []string{
	`{"permission":"user.invite"}`,
	`{"user_id":"jdoe","permission":"agent.update","resource":{"type":"agent","id":"sales-bot"}}`,
	` {"audit": true, "resource": {"type": "tenant"}, "permission": "agent:view", "user_id": "zoë|1"}` + "\r\n",
	`{"permission":"p","audit":false}`,
	`{"permission":"p","context":{"ip":"10.1.2.3", "rows" : 10,"soft":true,"n":0,"s":""}}`,
}

var splices = []string{
	`"`, `\`, `\"`, `\u0041`, `\ud800`, `,`, `:`, `{`, `}`, `[`, `]`, ` `, "\x00", "\n", "\f", "\xff", "\xed\xa0\x80", "\uFEFF",
	`null`, `true`, `1`, `""`, `"audit":false,`, `"user_id":"x",`, `"user_id":"",`, `"id":"y",`, `"type":"t",`,
	`"Permission":"p",`, `"permission":"q",`, `"resource":{},`, `"resource":{"type":"t"},`, `"checks":[],`,
	`"context":{},`, `"context":{"a":1},`, `"rows":2,`, `0`, `.5`, `e1`, `-`,
}

func schemas(t testing.TB) openapi3.Schemas {
	doc, err := openapi3.NewLoader().LoadFromFile("../../openapi.yaml")
	require.NoError(t, err)
	return doc.Components.Schemas
}

// agree requires that whatever the fast reader takes, the general one takes with the same result.
func agree[T any](t *testing.T, fast func([]byte) (T, bool), schema *openapi3.SchemaRef, body []byte) bool {
	got, taken := fast(body)
	if taken {
		canonical, err := conform.Body(schema, body)
		require.NoError(t, err, "%q", body)
		var want T
		require.NoError(t, json.Unmarshal(canonical, &want))
		require.Equal(t, want, got, "%q", body)
	}
	return taken
}

func bulk(checks ...string) []byte {
	return []byte(`{"checks": [` + strings.Join(checks, ", ") + `]}`)
}

func TestPlainBodiesAreTaken(t *testing.T) {
	all := schemas(t)
	for _, body := range plain {
		require.True(t, agree(t, plaincheck.One, all["CheckRequest"], []byte(body)), body)
	}
	limit := int(*all["BulkCheckRequest"].Value.Properties["checks"].Value.MaxItems)
	require.True(t, agree(t, plaincheck.Bulk, all["BulkCheckRequest"], bulk(slices.Repeat(plain[:1], limit)...)))
	require.False(t, agree(t, plaincheck.Bulk, all["BulkCheckRequest"], bulk(slices.Repeat(plain[:1], limit+1)...)))
}

func TestDamagedBodiesAreDeclinedOrReadAlike(t *testing.T) {
	all, random := schemas(t), rand.New(rand.NewPCG(1, 2))
	damage := func(body []byte) []byte {
		for range 1 + random.IntN(2) {
			at := random.IntN(len(body) + 1)
			end := min(len(body), at+random.IntN(2)*random.IntN(12))
			body = slices.Replace(body, at, end, []byte(splices[random.IntN(len(splices))])...)
		}
		return body
	}
	const rounds = 50_000
	taken := 0
	for i := range rounds {
		body := plain[i%len(plain)]
		if agree(t, plaincheck.One, all["CheckRequest"], damage([]byte(body))) {
			taken++
		}
		agree(t, plaincheck.Bulk, all["BulkCheckRequest"], damage(bulk(body, plain[0])))
	}
	require.Greater(t, taken, rounds/100, "too few damaged bodies were taken to compare the readers")
}

func FuzzReadersAgree(f *testing.F) {
	all := schemas(f)
	for _, body := range plain {
		f.Add([]byte(body))
		f.Add(bulk(body, body))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		agree(t, plaincheck.One, all["CheckRequest"], body)
		agree(t, plaincheck.Bulk, all["BulkCheckRequest"], body)
		if canonical, err := conform.Body(all["BulkCheckRequest"], body); err == nil {
			require.True(t, json.Valid(canonical), "%q became %q", body, canonical)
		}
	})
}
