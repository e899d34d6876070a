package api_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// BenchmarkBatch times 1,000 changes as requests, one after another on one connection, and as one batch. Each round has new tenants.
func BenchmarkBatch(b *testing.B) {
	const size = 1000
	for _, mode := range []ambittest.Mode{ambittest.Embedded, ambittest.Distributed} {
		for _, kind := range []struct {
			name, actor string
			change      func(tenant string, i int) call
		}{
			{"resources", "", newAgent},
			{"users", "", func(tenant string, i int) call {
				return call{"PUT", fmt.Sprint("users/", tenant, "-", i), accessOf("manager", staging).bodyWith(obj{"email": fmt.Sprint(i, "@example.com")})}
			}},
			{"grants", "", func(tenant string, i int) call {
				return call{"POST", fmt.Sprint("users/", tenant, "-", i%20, "/grants"), grantOf(ref{"agent", fmt.Sprint("old-", i/20)}, "view")}
			}},
			{"resources by a person", "ada", newAgent},
		} {
			b.Run(fmt.Sprint(mode, "/", kind.name), func(b *testing.B) {
				server := ambittest.Start(b, ambittest.Options{Mode: mode})
				timed := func(asBatch bool) time.Duration {
					tenant := unique("tenant")
					setUp := []call{{"PUT", "tenants/" + tenant, obj{"owner": obj{"id": "ada"}}}, {"PUT", staging.path(), obj{}}}
					for i := 0; kind.name == "grants" && i < size/20; i++ {
						setUp = append(setUp, call{"PUT", fmt.Sprint("users/", tenant, "-", i), obj{}}, call{"PUT", fmt.Sprint("resources/agent/old-", i), obj{}})
					}
					server.Admin(b).In(tenant).Post("batch", batchOf(setUp...)).Is(200)
					calls := make([]call, size)
					for i := range calls {
						calls[i] = kind.change(tenant, i)
					}
					if asBatch {
						calls = []call{{"POST", "batch", batchOf(calls...)}}
					}
					return timeCalls(b, server, tenant, kind.actor, calls)
				}
				var alone, together time.Duration
				for b.Loop() {
					alone, together = alone+timed(false), together+timed(true)
				}
				b.ReportMetric(0, "ns/op")
				b.ReportMetric(alone.Seconds()*1000/float64(b.N), "ms-alone")
				b.ReportMetric(together.Seconds()*1000/float64(b.N), "ms-batch")
				b.ReportMetric(float64(alone)/float64(together), "times-as-fast")
			})
		}
	}
}

func newAgent(_ string, i int) call {
	return call{"PUT", fmt.Sprint("resources/agent/", i), obj{"name": fmt.Sprint("Agent ", i), "parent": staging}}
}

// timeCalls leaves out the suite's client, which would also time its own checking of each answer.
func timeCalls(b *testing.B, server *ambittest.Server, tenant, actor string, calls []call) time.Duration {
	var requests []*http.Request
	for _, c := range calls {
		body, err := json.Marshal(c.body)
		require.NoError(b, err)
		r, err := http.NewRequest(c.method, server.URL()+"/api/v1/"+c.path, bytes.NewReader(body))
		require.NoError(b, err)
		if r.Header = (http.Header{"Authorization": {"Bearer " + ambittest.ServiceKey}, "Ambit-Tenant": {tenant}}); actor != "" {
			r.Header.Set("Ambit-Actor", actor)
		}
		requests = append(requests, r)
	}
	began := time.Now()
	for _, r := range requests {
		answer, err := http.DefaultClient.Do(r)
		require.NoError(b, err)
		body, err := io.ReadAll(answer.Body)
		require.NoError(b, err)
		require.NoError(b, answer.Body.Close())
		if answer.StatusCode != http.StatusOK && answer.StatusCode != http.StatusCreated {
			b.Fatalf("%s %s answered %s", r.Method, r.URL, body)
		}
	}
	return time.Since(began)
}
