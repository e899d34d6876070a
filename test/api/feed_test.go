package api_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/upkeep"
	"github.com/ambit-authz/ambit/internal/formats/backup"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// follower reads a feed as a product would.
type follower struct {
	client
	cursor string
}

func (f *follower) next(query string) []event {
	r := f.Get("events?cursor=" + f.cursor + "&" + query).Is(200)
	f.cursor = r.Text("meta.next_cursor")
	return ambittest.Data[[]event](r)
}

func followFromNow(c client) *follower {
	f := &follower{client: c}
	f.next("from=now")
	return f
}

func targetsOf(events []event) (ids []string) {
	for _, e := range events {
		ids = append(ids, e.Target.ID)
	}
	return ids
}

func TestTheFeedYieldsEveryEventOnceWhileTenantsCommitSideBySide(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		tenants, replicas := []*tenant{x, x.neighbour(), x.neighbour(), x.neighbour()}, []client{x.client, x.replica()}
		all, one := followFromNow(x.In("")), followFromNow(x.client)
		want := map[string][]string{}
		var writers sync.WaitGroup
		for n, y := range tenants {
			// Large changes begin before small ones that commit first.
			changes := make([][]call, 20)
			for i := range changes {
				for j := range 1 + n%2*25 {
					id := fmt.Sprint(i, "-", j)
					changes[i], want[y.id] = append(changes[i], call{"PUT", "environments/" + id, obj{}}), append(want[y.id], id)
				}
			}
			writers.Go(func() {
				for _, calls := range changes {
					if r := replicas[n/2].In(y.id).Post("batch", batchOf(calls...)); r.Status != 200 {
						t.Error(r)
					}
				}
			})
		}
		var written atomic.Bool
		go func() {
			writers.Wait()
			written.Store(true)
		}()
		got, own := map[string][]string{}, []string{}
		for turn, done := 0, false; !done; turn++ {
			done, all.client = written.Load(), replicas[turn%2].In("")
			page, ownPage := all.next("limit=37"), one.next("limit=3")
			for _, e := range page {
				got[*e.TenantID] = append(got[*e.TenantID], e.Target.ID)
			}
			own, done = append(own, targetsOf(ownPage)...), done && len(page)+len(ownPage) == 0
		}
		require.Equal(t, want, got)
		require.Equal(t, want[x.id], own)
	})
}

func TestTheFeedHasAnEventThatBeganFirstAndCommittedLast(t *testing.T) {
	t.Parallel()
	slow := alone(t, ambittest.Distributed, "default")
	quick, f := slow.neighbour(), followFromNow(slow.In(""))
	conn, err := pgx.Connect(t.Context(), slow.server.Config.DatabaseURL)
	require.NoError(t, err)
	defer func() { require.NoError(t, conn.Close(t.Context())) }()
	_, err = conn.Exec(t.Context(), "BEGIN; SELECT FROM environments WHERE tenant_id = '"+slow.id+"' FOR UPDATE")
	require.NoError(t, err)
	renamed := make(chan *response)
	go func() { renamed <- slow.Patch(staging.path(), obj{"name": "Slowly"}) }()
	eventually(t, "the first change waits", func() (waits bool) {
		require.NoError(t, conn.QueryRow(t.Context(), "SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY(pg_blocking_pids(pid)))").Scan(&waits))
		return waits
	})
	quick.Patch(production.path(), obj{"name": "Quickly"}).Is(200)
	first := f.next("")
	require.Equal(t, []string{"production"}, targetsOf(first))

	_, err = conn.Exec(t.Context(), "ROLLBACK")
	require.NoError(t, err)
	(<-renamed).Is(200)
	second := f.next("")
	require.Equal(t, []string{"staging"}, targetsOf(second))
	require.Less(t, second[0].ID, first[0].ID, "a reader that went by IDs would have missed it")
}

func TestAWaitingRequestEndsWithTheNextEvent(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		other, f := x.neighbour(), followFromNow(x.replica())
		require.Empty(t, f.next("wait=50ms"))
		waiting := func() <-chan *response {
			answer := make(chan *response, 1)
			go func() { answer <- f.Get("events?wait=60s&cursor=" + f.cursor) }()
			other.resource("environment", theTenant)
			time.Sleep(300 * time.Millisecond)
			require.Empty(t, answer)
			return answer
		}
		answer := waiting()
		x.Put("environments/new", obj{}).Is(201)
		require.Equal(t, []string{"environment.created"}, (<-answer).Column("event_type"))

		for _, query := range []string{"wait=25", "wait=61s", "wait=-1s", "from=later", "limit=0"} {
			x.Get("events?" + query).Is(422)
		}
		other.Get("events?cursor="+f.cursor).Is(400).Has("error.code", "invalid_cursor")
		x.Get("events?cursor="+x.Get("audit?limit=1").Text("meta.next_cursor")).Is(400).Has("error.code", "invalid_cursor")
		x.In("missing").Get("events").Is(404)

		// A server that is stopping answers at once.
		f = followFromNow(x.client)
		answer = waiting()
		x.server.Directory().Feed.Release()
		require.Empty(t, (<-answer).Column("id"))
	})
}

func TestTheFeedTellsOfATenantsBeginningAndEndOnce(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		f := followFromNow(x.In(""))
		ofTenant := func(id string) (types []string) {
			for page := f.next("limit=1000"); len(page) > 0 && !slices.Contains(types, "tenant.deleted") && len(types) < 2; page = f.next("limit=1000") {
				for _, e := range page {
					if e.TenantID != nil && *e.TenantID == id {
						types = append(types, e.Type)
					}
				}
			}
			return types
		}
		id := x.Post("tenants", obj{"owner": obj{"id": x.owner}}).Is(201).Text("data.id")
		require.Equal(t, []string{"tenant.created", "user.added"}, ofTenant(id))
		x.Delete(path("tenants", id)).Is(204)
		require.Equal(t, []string{"tenant.deleted"}, ofTenant(id))
	})
}

func (x *tenant) backup() []byte {
	var file bytes.Buffer
	_, err := x.server.Directory().Upkeep.Backup(x.t.Context(), &file, nil)
	require.NoError(x.t, err)
	return file.Bytes()
}

func TestACursorFromBeforeARestoreIsRefused(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		x := alone(t, mode, "default")
		early, kept := followFromNow(x.client), x.Get("events").Column("id")
		contents, err := backup.Read(t.Context(), bytes.NewReader(x.backup()), func(int, int) {})
		require.NoError(t, err)
		defer func() { require.NoError(t, contents.Close()) }()
		x.resource("environment", theTenant)
		late := followFromNow(x.client)
		require.NoError(t, x.server.Directory().Upkeep.Restore(t.Context(), contents, upkeep.RestoreOptions{Replace: true}))

		for _, f := range []*follower{early, late} {
			require.Contains(t, x.Get("events?cursor="+f.cursor).Is(410).Has("error.code", "cursor_expired").Text("error.message"), "restore")
		}
		require.Equal(t, kept, x.Get("events").Column("id"))
		f := followFromNow(x.client)
		x.Put("environments/new", obj{}).Is(201)
		require.Equal(t, []string{"new"}, targetsOf(f.next("")))
	})
}

func TestACursorOfADatabaseThatLostItsLastChangesIsRefused(t *testing.T) {
	t.Parallel()
	x := alone(t, ambittest.Distributed, "default")
	early := followFromNow(x.client)
	x.Post("audit", obj{"event_type": "app.lost"}).Is(201)
	late := followFromNow(x.client)
	conn, err := pgx.Connect(t.Context(), x.server.Config.DatabaseURL)
	require.NoError(t, err)
	defer func() { require.NoError(t, conn.Close(t.Context())) }()
	_, err = conn.Exec(t.Context(), `DELETE FROM audit_events WHERE event_type = 'app.lost';
		UPDATE feed SET last_position = last_position - 1, last_id = (SELECT id FROM audit_events ORDER BY position DESC LIMIT 1)`)
	require.NoError(t, err)

	x.Get("events?cursor=" + late.cursor).Is(410)
	x.Post("audit", obj{"event_type": "app.instead"}).Is(201)
	require.Equal(t, []string{"app.instead"}, x.Get("events?cursor="+early.cursor).Column("event_type"))
	x.Get("events?cursor=" + late.cursor).Is(410)
}

func TestTheRetentionDeletesOldEventsAndRefusesCursorsThatMissedThem(t *testing.T) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		brief := ambittest.Start(t, ambittest.Options{Mode: mode, Adjust: func(c *server.Config) { c.AuditRetention = 3 * time.Second }})
		x := newTenant(t, brief, modelNamed(t, "default"))
		behind := followFromNow(x.client)
		x.Post("audit", obj{"event_type": "app.missed"}).Is(201)
		current := followFromNow(x.client)
		eventually(t, "the log is empty", func() bool { return len(x.Get("audit").Column("id")) == 0 })

		require.Contains(t, x.Get("events?cursor="+behind.cursor).Is(410).Has("error.code", "cursor_expired").Text("error.message"), "retention")
		require.Empty(t, current.next(""))
		x.Put("environments/new", obj{}).Is(201)
		require.Equal(t, []string{"new"}, targetsOf(current.next("")))
		require.Equal(t, []string{"new"}, x.Get("events").Column("target.id"))
		x.allows(x.owner, "agent.create", staging)
	})
}

func TestTheProductsOwnEventsJoinTheLog(t *testing.T) {
	scenario(t, "default", func(t *testing.T, x *tenant) {
		bot, auditor := x.resource("agent", staging), x.member(x.role(x.model.guards[readAudit]), staging)
		const details = `{"rows":9007199254740993,"note":"=1+1\u0000"}`
		made := x.Post("audit", `{"event_type":"app.report.exported","user_id":"kim","resource":{"type":"agent","id":"`+bot.ID+`"},"details":`+details+`}`).Is(201)
		made.Has("data.tenant_id", x.id).Has("data.user_id", "kim").Has("data.environment_id", "staging").Has("data.actor_type", "service_key")
		require.Contains(t, string(made.Body), `"after":`+details+`,"details":`+details)
		x.As(auditor).Get("audit?user_id=kim").Has("data", []any{made.Field("data")})
		require.Contains(t, string(x.Get("audit?format=csv&event_type=app.report.exported").Is(200).Body), strings.ReplaceAll(details, `"`, `""`))

		x.As(auditor).Post("audit", obj{"event_type": "app.paid", "resource": ref{"invoice", "7"}}).Is(201).
			Has("data.actor_id", auditor).Has("data.target", ref{"invoice", "7"}).Has("data.after", nil)
		x.session(x.owner).Post("audit", obj{"event_type": "app.forged"}).Is(403)
		x.In("").Post("audit", obj{"event_type": "app.paid"}).Is(400)
		for field, bodies := range map[string][]obj{
			"event_type":    {{"event_type": "user.removed"}, {"event_type": "app."}, {"event_type": "app.a b"}, {"event_type": "app." + strings.Repeat("a", 125)}},
			"resource.type": {{"event_type": "app.a", "resource": ref{"a:b", "c"}}},
			"details":       {{"event_type": "app.a", "details": []int{1}}, {"event_type": "app.a", "details": obj{"text": strings.Repeat("a", 16<<10)}}},
		} {
			for _, body := range bodies {
				x.Post("audit", body).Is(422).Has("error.details.0.field", field)
			}
		}
	})
}
