package client

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strconv"
	"time"
)

const (
	// maxAnswer is far above the largest page, and bounds what a wrong server can make the client hold.
	maxAnswer = 64 << 20
	// firstPause comes before the first retry, and doubles for each of the next few.
	firstPause = 100 * time.Millisecond
)

// send returns a successful answer, which has data unless the request was a DELETE.
func send[T any](ctx context.Context, c *Client, r request) (answer envelope[T], err error) {
	err = c.exchange(ctx, r, func(response *http.Response) (again bool, err error) {
		answer, again, err = read[T](c, r, response)
		return again, err
	})
	return answer, err
}

// exchange sends a request, and again for as long as that may help. take reads each answer, and says whether it may.
func (c *Client) exchange(ctx context.Context, r request, take func(*http.Response) (again bool, err error)) error {
	if !r.long {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.link.timeout)
		defer cancel()
	}
	outgoing, err := c.encode(ctx, r)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	for retry := 0; ; retry++ {
		asked, again, err := c.attempt(outgoing, take)
		pause := firstPause << min(retry, 6)
		if !again || r.recorded || retry >= c.link.retries || !sleep(ctx, max(asked, pause)+rand.N(pause)) {
			return err
		}
		if outgoing = outgoing.Clone(ctx); outgoing.GetBody != nil {
			outgoing.Body, _ = outgoing.GetBody() // It reads from memory.
		}
	}
}

// attempt also returns the pause that the answer asks for.
func (c *Client) attempt(outgoing *http.Request, take func(*http.Response) (bool, error)) (asked time.Duration, again bool, err error) {
	response, err := c.link.http.Do(outgoing)
	if err != nil {
		return 0, true, fmt.Errorf("%w: %w", ErrUnavailable, err)
	}
	defer response.Body.Close()
	seconds, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16)
	again, err = take(response)
	return time.Duration(seconds) * time.Second, again, err
}

// sleep reports false at once if a context would end first.
func sleep(ctx context.Context, pause time.Duration) bool {
	if deadline, ok := ctx.Deadline(); ok && time.Until(deadline) < pause {
		return false
	}
	select {
	case <-time.After(pause):
		return true
	case <-ctx.Done():
		return false
	}
}

func read[T any](c *Client, r request, response *http.Response) (answer envelope[T], again bool, err error) {
	status := response.StatusCode
	if status == http.StatusNoContent && r.method == http.MethodDelete {
		return answer, false, nil
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, maxAnswer))
	if err != nil {
		return answer, true, fmt.Errorf("%w: reading the answer: %w", ErrUnavailable, err)
	}
	again = status == http.StatusBadGateway || status == http.StatusServiceUnavailable || status == http.StatusGatewayTimeout
	readable, succeeded := json.Unmarshal(body, &answer) == nil, status < http.StatusMultipleChoices
	switch {
	case readable && !succeeded && answer.Error != nil && answer.Meta.RequestID != "":
		answer.Error.Status, answer.Error.RequestID = status, answer.Meta.RequestID
		return answer, again, answer.Error
	case !readable || !succeeded || answer.Data == nil:
		return answer, again, fmt.Errorf("%w: %s answered %s, and not in Ambit's format", ErrUnavailable, c.link.base, response.Status)
	case status == http.StatusAccepted && c.onPending != nil:
		c.onPending(answer.Meta.RequestID)
	}
	return answer, false, nil
}
