package client

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// ErrBadSignature is a request that Ambit did not send, or did not send just now.
var ErrBadSignature = errors.New("ambit: not a valid webhook delivery")

// tolerance is how far a delivery's time may be from now. It bounds how long a copied request can be replayed.
const tolerance = 5 * time.Minute

// VerifyWebhook returns the event of a delivery, if it is signed with a webhook's secret as Standard Webhooks specifies.
// The body must be exactly as it arrived.
func VerifyWebhook(secret string, header http.Header, body []byte) (event Event, err error) {
	key, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(secret, "whsec_"))
	if err != nil || len(key) == 0 {
		return event, fmt.Errorf("%w: the secret must be the one that CreateWebhook returned", ErrInvalid)
	}
	id, sent := header.Get("Webhook-Id"), header.Get("Webhook-Timestamp")
	mac := hmac.New(sha256.New, key)
	_, _ = fmt.Fprintf(mac, "%s.%s.%s", id, sent, body) // A hash takes everything.
	wanted := []byte("v1," + base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	if !slices.ContainsFunc(strings.Fields(header.Get("Webhook-Signature")), func(given string) bool { return hmac.Equal([]byte(given), wanted) }) {
		return event, fmt.Errorf("%w: no signature matches", ErrBadSignature)
	}
	if seconds, err := strconv.ParseInt(sent, 10, 64); err != nil || time.Since(time.Unix(seconds, 0)).Abs() > tolerance {
		return event, fmt.Errorf("%w: its time is not within five minutes of now", ErrBadSignature)
	}
	if err := json.Unmarshal(body, &event); err != nil {
		return Event{}, fmt.Errorf("%w: its body is no event: %w", ErrBadSignature, err)
	}
	return event, nil
}
