package apps_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// lossyProxy passes every request on, and answers 502 in place of some of the answers.
type lossyProxy struct {
	url              string
	losing, requests atomic.Int64
}

func newLossyProxy(t *testing.T, to string) *lossyProxy {
	p, forward := &lossyProxy{}, httputil.NewSingleHostReverseProxy(must(url.Parse(to)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p.requests.Add(1); p.losing.Add(-1) >= 0 {
			forward.ServeHTTP(httptest.NewRecorder(), r)
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		forward.ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

func (p *lossyProxy) lose(answers int64) {
	p.losing.Store(answers)
	p.requests.Store(0)
}

func TestTheGoClientRetriesWithoutMakingAChangeTwice(t *testing.T) {
	t.Parallel()
	server, _ := acme(t, "")
	proxy, ctx := newLossyProxy(t, server.URL()), t.Context()
	c := must(client.New(client.Config{URL: proxy.url, Token: ambittest.ServiceKey, Timeout: time.Minute})).In("acme").As("ada")

	proxy.lose(2)
	key := must(c.CreateAPIKey(ctx, client.NewAPIKey{}))
	require.EqualValues(t, 3, proxy.requests.Load())
	require.NotEmpty(t, key.Token)
	require.Len(t, all(c.APIKeys(ctx)), 1)

	proxy.lose(3)
	_, err := c.WithKey("mine").CreateAPIKey(ctx, client.NewAPIKey{})
	require.ErrorIs(t, err, client.ErrUnavailable)
	must(c.WithKey("mine").CreateAPIKey(ctx, client.NewAPIKey{}))
	require.Len(t, all(c.APIKeys(ctx)), 2)
	_, err = c.WithKey("").CreateAPIKey(ctx, client.NewAPIKey{})
	require.ErrorIs(t, err, client.ErrInvalid)

	check := client.Check{Permission: "billing.view"}
	proxy.lose(1)
	require.True(t, must(c.Check(ctx, check)))
	never := must(client.New(client.Config{URL: proxy.url, Token: ambittest.ServiceKey, Retries: client.NoRetries})).In("acme").As("ada")
	for audited, asker := range map[bool]*client.Client{true: c, false: never} {
		proxy.lose(1)
		check.Audit = audited
		_, err = asker.Check(ctx, check)
		require.ErrorIs(t, err, client.ErrUnavailable)
		require.EqualValues(t, 1, proxy.requests.Load())
	}
}

func TestTheGoClientVerifiesDeliveries(t *testing.T) {
	t.Parallel()
	server, _ := acme(t, "")
	c, ctx := must(client.New(client.Config{URL: server.URL(), Token: ambittest.ServiceKey, Timeout: time.Minute})).In("acme"), t.Context()
	headers, bodies := make(chan http.Header, 1), make(chan []byte, 1)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		headers <- r.Header
		bodies <- must(io.ReadAll(r.Body))
	}))
	defer receiver.Close()
	secret := must(c.CreateWebhook(ctx, receiver.URL, "app.*")).Secret
	event := must(c.RecordEvent(ctx, client.NewEvent{Type: "app.paid", Details: map[string]string{"note": "<é>"}}))
	header, body := <-headers, <-bodies
	require.Equal(t, event, must(client.VerifyWebhook(secret, header, body)))

	with := func(pairs ...string) http.Header {
		changed := header.Clone()
		for i := 0; i < len(pairs); i += 2 {
			changed.Set(pairs[i], pairs[i+1])
		}
		return changed
	}
	signedAt := func(at time.Time) http.Header {
		signature := must(must(standard.NewWebhook(secret)).Sign(event.ID, at, body))
		return with("Webhook-Timestamp", strconv.FormatInt(at.Unix(), 10), "Webhook-Signature", "v1,another "+signature)
	}
	must(client.VerifyWebhook(secret, signedAt(time.Now().Add(-time.Minute)), body))
	for _, forged := range []http.Header{
		{}, with("Webhook-Id", "another"), with("Webhook-Signature", "v1,"), signedAt(time.Now().Add(-time.Hour)), signedAt(time.Now().Add(time.Hour)),
	} {
		_, err := client.VerifyWebhook(secret, forged, body)
		require.ErrorIs(t, err, client.ErrBadSignature)
	}
	_, err := client.VerifyWebhook(secret, header, []byte(strings.Replace(string(body), "paid", "lost", 1)))
	require.ErrorIs(t, err, client.ErrBadSignature)
	_, err = client.VerifyWebhook("", header, body)
	require.ErrorIs(t, err, client.ErrInvalid)
}
