package binary_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

func TestKillLosesNoDeliveryAndNoRememberedAnswer(t *testing.T) {
	t.Parallel()
	const people = 40
	var answering atomic.Bool
	var delivered sync.Map
	held := make(chan struct{}, people)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var event struct {
			UserID string `json:"user_id"`
		}
		if json.NewDecoder(r.Body).Decode(&event) == nil && answering.Load() {
			delivered.Store(event.UserID, true)
			return
		}
		held <- struct{}{}
		<-r.Context().Done()
	}))
	defer receiver.Close()

	dir := t.TempDir()
	r := serve(t, with(ambit(t, dir, "serve"), keySetting))
	call[struct{}](t, r, "POST", "/tenants", `{"id":"acme","owner":{"id":"owner"}}`)
	call[struct{}](t, r, "POST", "/webhooks", `{"url":"`+receiver.URL+`","event_types":["user.added"]}`)
	session := func() string {
		return ambittest.Connect(t, "http://"+r.addr, serviceKey).In("acme").Header("Idempotency-Key", "once").Post("sessions", `{"user_id":"owner"}`).Is(201).Text("data.token")
	}
	token := session()
	for n := range people {
		call[struct{}](t, r, "PUT", fmt.Sprint("/users/person-", n), "{}")
	}
	<-held // Some deliveries are now under way, and the rest are queued.
	r.Kill()

	answering.Store(true)
	r = serve(t, with(ambit(t, dir, "serve"), keySetting))
	require.Equal(t, token, session())
	r.Await(t, func() error {
		for n := range people {
			if _, ok := delivered.Load(fmt.Sprint("person-", n)); !ok {
				return errors.New("a delivery has not come")
			}
		}
		return nil
	})
}

func TestTheFlagsForOriginsAndRetentionTakeEffect(t *testing.T) {
	t.Parallel()
	r := serve(t, with(ambit(t, t.TempDir(), "serve", "--audit-retention", "1s"), keySetting, "AMBIT_CORS_ORIGIN=https://a.example,https://b.example"))
	admin := ambittest.Connect(t, "http://"+r.addr, serviceKey).In("acme")
	admin.Put("tenants/acme", `{"owner":{"id":"ada"}}`).Is(201)
	page := admin.With(admin.Post("sessions", `{"user_id":"ada"}`).Text("data.token")).Header("Origin", "https://b.example")
	require.Equal(t, "https://b.example", page.Get("me").Is(200).Header.Get("Access-Control-Allow-Origin"))
	require.Eventually(t, func() bool { return len(admin.Get("audit").Column("id")) == 0 }, time.Minute, 50*time.Millisecond)
}
