package api_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// BenchmarkFirstSync looks people up and creates them one by one, as providers do, and then puts them all in a group with one request.
// Meanwhile another tenant makes a change every 20 ms.
func BenchmarkFirstSync(b *testing.B) {
	for _, mode := range []ambittest.Mode{ambittest.Embedded, ambittest.Distributed} {
		for _, size := range []int{1000, 10_000} {
			b.Run(fmt.Sprint(mode, "/", size), func(b *testing.B) {
				admin := ambittest.Start(b, ambittest.Options{Mode: mode}).Admin(b)
				admin.Put("tenants/other", obj{"owner": obj{"id": "ada"}}).Is(201)
				for b.Loop() {
					tenant := unique("tenant")
					admin.Put("tenants/"+tenant, obj{"owner": obj{"id": "ada"}}).Is(201)
					made := admin.In(tenant).Post("scim-tokens", obj{"name": "first sync"}).Is(201)
					p := provider{client: ambittest.Connect(b, made.Text("data.base_url"), made.Text("data.token"))}
					var ids []string
					measure(b, admin, "people", func() {
						for i := range size {
							address := fmt.Sprint("person", i, "@example.com")
							p.find("/Users", fmt.Sprintf("userName eq %q", address)).Is(200)
							ids = append(ids, p.user(obj{"userName": address, "externalId": address, "displayName": "A Person", "emails": entries(address)}))
						}
					})
					measure(b, admin, "group", func() { p.Post("/Groups", obj{"displayName": "All", "members": entries(ids...)}).Is(201) })
				}
				b.ReportMetric(0, "ns/op")
			})
		}
	}
}

// measure reports how long some work takes, and the slowest change of the other tenant during it.
func measure(b *testing.B, admin client, name string, work func()) {
	done, slowest := make(chan struct{}), make(chan time.Duration)
	go func() {
		var longest time.Duration
		for {
			began := time.Now()
			r := admin.Patch("tenants/other", obj{"name": unique("name")})
			if longest = max(longest, time.Since(began)); r.Status != 200 {
				b.Error(r)
			}
			select {
			case <-done:
				slowest <- longest
				return
			case <-time.After(20 * time.Millisecond):
			}
		}
	}()
	began := time.Now()
	work()
	took := time.Since(began)
	close(done)
	b.ReportMetric(took.Seconds(), "s-"+name)
	b.ReportMetric((<-slowest).Seconds()*1000, "ms-other-during-"+name)
	require.False(b, b.Failed())
}
