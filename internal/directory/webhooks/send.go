package webhooks

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

const (
	// sendTimeout is how long a receiver has to answer.
	sendTimeout = 15 * time.Second
	// maxAnswer is how much of an answer is read, so that its connection can be used again.
	maxAnswer = 4 << 10
)

// receiver is where a webhook's deliveries go, and what signs them.
type receiver struct{ url, secret string }

// attempt is one try at a delivery.
type attempt struct {
	receiver
	id, body string
	number   int
	// status is the receiver's, or 0. failure is empty after a success.
	status  int
	failure string
}

type sender struct{ client *http.Client }

func newSender() sender {
	return sender{&http.Client{
		Timeout: sendTimeout,
		Transport: &http.Transport{
			Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, MaxIdleConnsPerHost: atOnce, IdleConnTimeout: 30 * time.Second,
			MaxResponseHeaderBytes: 64 << 10,
		},
		// To follow a redirect would drop the body, or send it where nobody chose.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

func (s sender) close() { s.client.CloseIdleConnections() }

// send makes an attempt, and notes in it how that went.
func (s sender) send(ctx context.Context, a *attempt, now time.Time) {
	var err error
	a.status, err = s.post(ctx, a, now)
	failed, _ := errors.AsType[*url.Error](err)
	switch {
	case err != nil && ctx.Err() != nil:
		a.failure = "Ambit stopped before the receiver answered."
	case failed != nil && failed.Timeout():
		a.failure = fmt.Sprintf("The receiver did not answer within %s.", sendTimeout)
	case failed != nil: // The outer error quotes the address, which may hold a secret. The inner one may quote the receiver.
		a.failure = fmt.Sprintf("The receiver could not be reached: %.300q.", failed.Err.Error())
	case err != nil:
		a.failure = "The delivery could not be signed: make a new webhook."
	case a.status/100 == 3:
		a.failure = fmt.Sprintf("The receiver answered %d, and Ambit follows no redirect.", a.status)
	case a.status/100 != 2:
		a.failure = fmt.Sprintf("The receiver answered %d.", a.status)
	}
}

func (s sender) post(ctx context.Context, a *attempt, now time.Time) (status int, err error) {
	signer, err := standard.NewWebhook(a.secret)
	if err != nil {
		return 0, err
	}
	signature, err := signer.Sign(a.id, now, []byte(a.body))
	if err != nil {
		return 0, err
	}
	r, err := http.NewRequestWithContext(ctx, http.MethodPost, a.url, strings.NewReader(a.body))
	if err != nil {
		return 0, err
	}
	r.Header.Set("Content-Type", "application/json")
	r.Header.Set("User-Agent", "Ambit-Webhooks")
	r.Header.Set(standard.HeaderWebhookID, a.id)
	r.Header.Set(standard.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	r.Header.Set(standard.HeaderWebhookSignature, signature)
	answer, err := s.client.Do(r)
	if err != nil {
		return 0, err
	}
	defer answer.Body.Close()
	_, _ = io.CopyN(io.Discard, answer.Body, maxAnswer) // The status alone is the answer.
	return answer.StatusCode, nil
}
