package api_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// patience bounds a wait for something that is sure to happen.
const patience = time.Minute

// nowhere is an address on loopback that refuses connections.
func nowhere(t *testing.T) string { return "http://" + testenv.FreeAddr(t) + "/hook" }

type event struct {
	ID       string  `json:"id"`
	TenantID *string `json:"tenant_id"`
	Type     string  `json:"event_type"`
	UserID   string  `json:"user_id"`
	Target   ref     `json:"target"`
}

// arrival is one request to a receiver.
type arrival struct {
	header http.Header
	body   []byte
}

// receiver is a webhook with a server behind it, which answers with status.
type receiver struct {
	t            *testing.T
	path, secret string
	status       atomic.Int64
	arrivals     chan arrival
}

// hang is the status of a receiver that never answers.
const hang = 0

func newReceiver(t *testing.T, admin client, eventTypes ...string) *receiver {
	r := &receiver{t: t, arrivals: make(chan arrival, 10_000)}
	r.status.Store(http.StatusNoContent)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		status := r.status.Load()
		if r.arrivals <- (arrival{request.Header, body}); status != hang {
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(int(status))
			return
		}
		select {
		case <-request.Context().Done():
		case <-t.Context().Done():
		}
	}))
	t.Cleanup(server.Close)
	made := admin.Post("webhooks", obj{"url": server.URL + "/hook?token=in-the-address", "event_types": eventTypes}).Is(201)
	r.path, r.secret = path("webhooks", made.Text("data.id")), made.Text("data.secret")
	return r
}

// next waits for a delivery, and checks its signature.
func (r *receiver) next() (e event, body []byte) {
	r.t.Helper()
	select {
	case got := <-r.arrivals:
		verifier, err := standard.NewWebhook(r.secret)
		require.NoError(r.t, err)
		require.NoError(r.t, verifier.Verify(got.body, got.header))
		require.NoError(r.t, json.Unmarshal(got.body, &e))
		require.Equal(r.t, e.ID, got.header.Get("Webhook-Id"))
		return e, got.body
	case <-time.After(patience):
		r.t.Fatal("no delivery came")
		return e, nil
	}
}

func (r *receiver) nextTypes(count int) (types []string) {
	r.t.Helper()
	for range count {
		e, _ := r.next()
		types = append(types, e.Type)
	}
	return types
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(20 * time.Millisecond) {
		require.True(t, time.Now().Before(deadline), "gave up waiting until %s", what)
	}
}
