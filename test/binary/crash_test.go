package binary_test

import (
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each change here adds a manager. After the crashes a person must have all of a membership, an
// audit event and access, or none of them; and all of them if the change was acknowledged.
func TestKillKeepsEveryAcknowledgedChangeAndNoHalfMadeOne(t *testing.T) {
	const rounds, writers, perRound = 4, 6, 30
	dir := t.TempDir()
	start := func() running { return serve(t, with(ambit(t, dir, "serve"), keySetting)) }
	r := start()
	call[struct{}](t, r, "POST", "/tenants", `{"id":"acme","name":"Acme","owner":{"id":"owner"}}`)
	call[struct{}](t, r, "POST", "/resources/agent", `{"id":"bot","name":"Bot"}`)

	var attempted, acknowledged atomic.Int64
	var promised sync.Map
	for round := 1; round <= rounds; round++ {
		var writing sync.WaitGroup
		for range writers {
			writing.Go(func() {
				for {
					id := fmt.Sprint("person-", attempted.Add(1))
					status, answer, err := r.request("POST", "/users", `{"id":"`+id+`","role":"manager"}`)
					if err != nil || !assert.Contains(t, []int{http.StatusCreated, http.StatusAccepted}, status, "%s", answer) {
						return
					}
					promised.Store(id, true)
					acknowledged.Add(1)
				}
			})
		}
		goal := acknowledged.Load() + perRound
		r.Await(t, func() error {
			if acknowledged.Load() < goal && !t.Failed() {
				return errors.New("too few writes")
			}
			return nil
		})
		r.Kill()
		writing.Wait()
		r = start()
	}

	members, events := map[string]bool{}, map[string]bool{}
	for _, user := range list[struct{ ID string }](t, r, "/users?limit=1000") {
		members[user.ID] = true
	}
	for _, event := range list[struct {
		UserID string `json:"user_id"`
	}](t, r, "/audit?limit=1000") {
		events[event.UserID] = true
	}
	for n := range attempted.Load() {
		id := fmt.Sprint("person-", n+1)
		if _, ok := promised.Load(id); ok {
			require.True(t, members[id], "%s was acknowledged and lost", id)
		}
		require.Equal(t, members[id], events[id], "the audit event of %s", id)
		require.Equal(t, members[id], r.allowed(t, id, "agent.update", "bot"), "the access of %s", id)
	}
	output(t, ambit(t, dir, "verify"))
	t.Logf("%d changes attempted, %d acknowledged, %d kept", attempted.Load(), acknowledged.Load(), len(members)-1)
}
