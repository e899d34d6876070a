package api_test

import (
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

type delivery struct {
	ID, Status     string
	Attempts       int
	NextAttemptAt  *time.Time `json:"next_attempt_at"`
	LastAttemptAt  *time.Time `json:"last_attempt_at"`
	ResponseStatus int        `json:"last_response_status"`
	Error          string     `json:"last_error"`
}

// newestDelivery waits until a webhook's newest delivery meets a condition.
func (x *tenant) newestDelivery(webhook string, meets func(delivery) bool) (d delivery) {
	x.t.Helper()
	eventually(x.t, "the delivery is as expected", func() bool {
		d = ambittest.Data[[]delivery](x.Get(webhook + "/deliveries"))[0]
		return meets(d)
	})
	return d
}

func succeeded(d delivery) bool { return d.Status == "succeeded" }

func TestAWebhookIsSentTheEventsThatItAsksFor(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		other := x.neighbour()
		x.replica()
		own, everything := newReceiver(t, x.client, "user.*", "app.paid"), newReceiver(t, x.In(""))
		other.member("viewer")
		x.Put("environments/new", obj{}).Is(201)
		x.Post("batch", batchOf(call{"PUT", "users/undone", obj{}}, call{"DELETE", "users/missing", nil})).Is(404)
		kim := x.member("viewer")

		e, body := own.next()
		require.Equal(t, kim, e.UserID)
		logged, err := json.Marshal(x.Get("audit?limit=1").Field("data.0"))
		require.NoError(t, err)
		require.JSONEq(t, string(logged), string(body))
		require.ElementsMatch(t, []string{"user.added", "environment.created", "user.added"}, everything.nextTypes(3))
		d := x.newestDelivery(own.path, succeeded)
		require.Equal(t, delivery{ID: e.ID, Status: "succeeded", Attempts: 1, LastAttemptAt: d.LastAttemptAt, ResponseStatus: 204}, d)
		x.Get(own.path+"/deliveries").Has("meta.total", 1)

		x.Post(own.path+"/deliveries/"+e.ID+"/retry", nil).Is(200).Has("data.status", "pending")
		_, again := own.next()
		require.Equal(t, body, again)

		// Two replicas share the work, and neither repeats the other's.
		x.Patch(everything.path, obj{"active": false}).Is(200)
		var many []call
		for range 100 {
			many = append(many, call{"POST", "audit", obj{"event_type": "app.paid"}}, call{"POST", "audit", obj{"event_type": "app.other"}})
		}
		x.Post("batch", batchOf(many...)).Is(200)
		seen := map[string]bool{}
		for range 100 {
			e, _ := own.next()
			seen[e.ID] = true
		}
		eventually(t, "none is pending", func() bool { return len(x.Get(own.path+"/deliveries?status=pending").Column("id")) == 0 })
		require.Len(t, seen, 100)
		require.Empty(t, own.arrivals)
		require.Empty(t, everything.arrivals)

		// A tenant's webhook ends with it, so that a later tenant with its ID is not overheard.
		x.Patch(everything.path, obj{"active": true, "event_types": []string{"tenant.*", "user.removed"}}).Is(200)
		x.Post("batch", batchOf(call{"DELETE", path("users", kim), nil}, call{"DELETE", path("tenants", x.id), nil})).Is(200)
		x.provision()
		require.ElementsMatch(t, []string{"user.removed", "tenant.deleted", "tenant.created"}, everything.nextTypes(3))
		x.Get(own.path).Is(404)
		x.In("").Get(everything.path+"/deliveries").Has("meta.total", 6)
	})
}

func TestAFailedDeliveryIsTriedAgainAndDelaysNoOtherWebhook(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		dead, flaky, healthy := newReceiver(t, x.client, "app.*"), newReceiver(t, x.client, "app.last"), newReceiver(t, x.client, "app.last")
		dead.status.Store(hang)
		flaky.status.Store(302)
		unreachable := path("webhooks", x.Post("webhooks", obj{"url": nowhere(t) + "?token=in-the-address", "event_types": []string{"app.last"}}).Is(201).Text("data.id"))
		var backlog []call
		for range 200 {
			backlog = append(backlog, call{"POST", "audit", obj{"event_type": "app.backlog"}})
		}
		x.Post("batch", batchOf(backlog...)).Is(200)
		dead.next()
		x.Post("audit", obj{"event_type": "app.last"}).Is(201)
		healthy.next()
		require.Zero(t, x.newestDelivery(dead.path, func(delivery) bool { return true }).Attempts, "the dead receiver's backlog is still there")

		first, _ := flaky.next()
		d := x.newestDelivery(flaky.path, func(d delivery) bool { return d.Error != "" })
		require.Equal(t, "pending", d.Status)
		require.Contains(t, d.Error, "302")
		flaky.status.Store(200)
		second, _ := flaky.next()
		require.Equal(t, first, second)
		require.Empty(t, x.newestDelivery(flaky.path, succeeded).Error)

		// Retrying by hand skips the waits, which the deliveries show.
		var waits []time.Duration
		for attempts := 1; ; attempts++ {
			d = x.newestDelivery(unreachable, func(d delivery) bool {
				return d.Attempts >= attempts && d.Error != "" && (d.NextAttemptAt == nil || d.NextAttemptAt.Sub(*d.LastAttemptAt) != lease)
			})
			if attempts = d.Attempts; d.NextAttemptAt == nil {
				break
			}
			waits = append(waits, d.NextAttemptAt.Sub(*d.LastAttemptAt))
			x.Post(unreachable+"/deliveries/"+d.ID+"/retry", nil).Is(200)
		}
		var total time.Duration
		for _, wait := range waits {
			total += wait
		}
		require.Greater(t, total, 72*time.Hour)
		require.Equal(t, "failed", d.Status)
		require.Contains(t, d.Error, "refused")
		require.NotContains(t, d.Error, "in-the-address")

		// A webhook's failed deliveries can be sent to its new address.
		x.Patch(unreachable, obj{"url": x.Get(healthy.path).Text("data.url")}).Is(200)
		x.Post(unreachable+"/deliveries/"+d.ID+"/retry", nil).Is(200)
		x.newestDelivery(unreachable, succeeded)
		x.Delete(dead.path).Is(204)
	})
}

// lease is how far off a delivery's next attempt is while one is under way.
const lease = 20 * time.Second

func TestAWebhooksSettingsAreCheckedAndItsSecretIsShownOnce(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		r, other := newReceiver(t, x.client, "app.a"), x.neighbour()
		require.Regexp(t, `^whsec_[A-Za-z0-9+/]{43}=$`, r.secret)
		x.Patch(r.path, obj{"event_types": []string{}}).Is(200).Has("data.event_types", []string{}).Has("data.tenant_id", x.id)
		for _, route := range []string{r.path, "webhooks", "audit", "events"} {
			require.NotContains(t, string(x.In("").Get(route).Is(200).Body), r.secret[len("whsec_"):])
		}
		require.Equal(t, []string{"webhook.updated"}, x.In("").Get("audit?limit=1").Column("event_type"))
		require.NotContains(t, string(x.In("").Get("audit").Body), "in-the-address")
		other.Get(r.path).Is(404)
		other.Delete(r.path).Is(404)
		require.Empty(t, other.Get("webhooks").Column("id"))
		x.In("missing").Post("webhooks", obj{"url": nowhere(t)}).Is(404)
		x.Post(r.path+"/deliveries/missing/retry", nil).Is(404)

		for _, address := range []string{"example.com/hook", "ftp://example.com", "http://", "http://a b/", "http://user:secret@127.0.0.1/", "http://127.0.0.1/#part"} {
			x.Post("webhooks", obj{"url": address}).Is(422).Has("error.details.0.field", "url")
			x.Patch(r.path, obj{"url": address}).Is(422)
		}
		for _, pattern := range []string{"user.remved", "users.*", "", "app.", "*.added"} {
			x.Post("webhooks", obj{"url": nowhere(t), "event_types": []string{"*", pattern}}).Is(422).Has("error.details.0.field", "event_types[1]")
		}
		for i := range 19 {
			x.Post("webhooks", obj{"url": nowhere(t), "event_types": []string{fmt.Sprint("app.", i)}}).Is(201)
		}
		x.Post("webhooks", obj{"url": nowhere(t)}).Is(409).Has("error.code", "limit_reached")
	})
}
