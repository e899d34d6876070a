package directory_test

import (
	"context"
	"fmt"
	"sync"
	"testing"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/consistency"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

func (w *world) stats() consistency.Stats {
	w.t.Helper()
	stats, err := w.Upkeep.Stats(w.ctx)
	require.NoError(w.t, err)
	return stats
}

// fromMemory asks a question that was never asked before, and reports whether the relationship cache served it.
func (w *world) fromMemory(tenant string) bool {
	w.t.Helper()
	before := w.stats().Relationships.Hits
	w.ok(w.Questions.Checks.Check(w.ctx, request.Operator(tenant), questions.Check{UserID: records.NewID(), Permission: "user.view"}))
	return w.stats().Relationships.Hits > before
}

func (w *world) await(what string, done func() bool) {
	w.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(5 * time.Millisecond) {
		require.True(w.t, time.Now().Before(deadline), "gave up waiting until %s", what)
	}
}

func (w *world) awaitCopy(tenant string) {
	w.t.Helper()
	w.await(tenant+" is cached", func() bool { return w.fromMemory(tenant) })
}

func (w *world) setRole(user, role string) {
	w.t.Helper()
	w.ok(w.Access.Users.Update(w.ctx, request.Operator("acme"), user, access.UserChange{Role: &role}))
}

// checker is another replica, or where there can be none the world itself.
func (w *world) checker() *world {
	if !w.options.DB.Shared() {
		return w
	}
	return w.replica(func(*directory.Options) {})
}

func TestAChangeCostsACacheOnlyItsDifference(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		other := w.checker()
		other.awaitCopy("acme")
		require.True(t, other.may("vic", "agent.view", salesBot))
		before := other.stats()

		for _, role := range []string{"member", "manager", "member"} {
			w.setRole("jane", role)
			require.Equal(t, role == "manager", other.may("jane", "agent.update", testBot))
		}
		w.ok(w.Access.Accounts.Put(w.ctx, w.acme, "jane", access.AccountChange{Active: new(false)}))
		require.False(t, other.may("jane", "agent.view", testBot))
		w.ok(w.Access.Accounts.Put(w.ctx, w.acme, "sam", access.AccountChange{Role: new("platform_admin")}))
		require.True(t, other.may("sam", "agent.update", testBot))

		after := other.stats().Relationships
		require.Equal(t, before.Relationships.Reads, after.Reads)
		require.Equal(t, before.Relationships.Misses, after.Misses)
	})
}

const colleagues = 20

// missesAboutColleagues asks about some people, and counts the decisions that were not remembered. People and objects
// share a slot by chance, so a change to someone else may cost a few.
func (w *world) missesAboutColleagues() uint64 {
	before := w.stats().CacheMisses
	for i := range colleagues {
		w.may(fmt.Sprint("colleague", i), "agent.view", records.Ref{Type: "agent", ID: fmt.Sprint("bot", i)})
	}
	return w.stats().CacheMisses - before
}

func TestAChangeLeavesColleaguesDecisionsRemembered(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		other := w.checker()
		require.EqualValues(t, colleagues, other.missesAboutColleagues())
		w.setRole("jane", "member")
		require.Less(t, other.missesAboutColleagues(), uint64(colleagues/2))
	})
}

func TestACopyNeverAnswersAheadOfSpiceDB(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		other := w.checker()
		other.awaitCopy("acme")
		w.link.holdAfter(0)
		w.setRole("vic", "manager")
		_, err := other.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "vic", Permission: "agent.update", Resource: salesBot})
		w.requireRefusal(refusal.KindUnavailable, "", err)
		w.link.release()
		require.True(t, other.may("vic", "agent.update", salesBot))
	})
}

func TestACopyThatIsReadWhileItsTenantChangesMissesNothing(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w = w.reopened(func(o *directory.Options) { o.DecisionCache = 0 })
		exports := w.link.pauseCalls(v1.PermissionsService_ExportBulkRelationships_FullMethodName)
		require.True(t, w.may("jane", "agent.update", testBot))
		<-exports.arrived
		<-exports.arrived // the platform's and the tenant's
		w.setRole("jane", "member")
		w.setRole("vic", "manager")
		close(exports.ended)

		w.awaitCopy("acme")
		require.EqualValues(t, 2, w.stats().Relationships.Reads)
		require.False(t, w.may("jane", "agent.update", testBot))
		require.True(t, w.may("vic", "agent.update", testBot))
	})
}

func TestAReplicaThatFellBehindTheOutboxReadsItsCopyAgain(t *testing.T) {
	inDistributedMode(t, func(t *testing.T, w *world) {
		other := w.checker()
		other.awaitCopy("acme")
		require.True(t, other.may("jane", "agent.update", testBot))
		other.Close() // It answers on, but no longer follows by itself.
		w.setRole("jane", "member")
		w.sql("DELETE FROM outbox")
		w.setRole("vic", "member")
		require.False(t, other.may("jane", "agent.update", testBot))
		require.False(t, other.fromMemory("acme"))
	})
}

func (w *world) sql(statements ...string) {
	w.t.Helper()
	require.NoError(w.t, w.options.DB.Write(context.Background(), func(tx sqldb.Tx) (err error) {
		for i := 0; i < len(statements) && err == nil; i++ {
			_, err = tx.Exec(w.ctx, statements[i])
		}
		return err
	}))
}

func TestAChangeThatTheDatabaseLostIsNotServedFromMemory(t *testing.T) {
	inDistributedMode(t, func(t *testing.T, w *world) {
		w.awaitCopy("acme")
		w.sql("CREATE TABLE earlier AS SELECT * FROM streams")
		w.setRole("vic", "manager")
		require.True(t, w.may("vic", "agent.update", salesBot))

		w.sql("DELETE FROM outbox", "UPDATE members SET role = 'viewer' WHERE user_id = 'vic'",
			"UPDATE streams SET version = earlier.version FROM earlier WHERE earlier.id = streams.id")
		_, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: "vic", Permission: "agent.update", Resource: salesBot})
		w.requireRefusal(refusal.KindUnavailable, "ambit repair", err)
		w.ok(w.Upkeep.Repair(w.ctx, nil))
		require.False(t, w.may("vic", "agent.update", salesBot))
	})
}

func TestAReplicaFollowsAWriteWithZed(t *testing.T) {
	inDistributedMode(t, func(t *testing.T, w *world) {
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "gus"}}))
		other := w.checker()
		other.awaitCopy("acme")
		other.awaitCopy("globex")
		require.True(t, other.may("jane", "agent.update", testBot))
		w.tamper(v1.RelationshipUpdate_OPERATION_DELETE, "environment:acme/staging#manager@user:jane")
		w.await("the replica follows", func() bool { return !other.may("jane", "agent.update", testBot) })
		require.True(t, other.fromMemory("globex"))
		other.awaitCopy("acme")
		require.False(t, other.may("jane", "agent.delete", testBot))
	})
}

func TestATenantThatZedLinkedToAnotherIsLeftToSpiceDB(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "globex", Owner: records.Person{ID: "gus"}}))
		w.tamper(v1.RelationshipUpdate_OPERATION_TOUCH, "agent:acme/sales-bot#parent@tenant:globex")
		w = w.reopened(func(o *directory.Options) { o.DecisionCache = 0 })
		w.await("the copy was tried again", func() bool {
			require.True(t, w.may("gus", "agent.update", salesBot))
			return w.stats().Relationships.Reads > 3
		})
		require.Zero(t, w.stats().Relationships.Hits)
	})
}

func TestARepairEndsDecisionsAboutWhatAMendedResourceHolds(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		audit, finding := records.Ref{Type: "assessment", ID: "audit"}, records.Ref{Type: "finding", ID: "f1"}
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: audit, Parent: records.Ref{Type: "environment", ID: "production"}}))
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: finding, Parent: audit}))
		w.tamper(v1.RelationshipUpdate_OPERATION_TOUCH, "assessment:acme/audit#parent@environment:acme/staging")
		w = w.reopened(func(*directory.Options) {})
		require.True(t, w.may("jane", "finding.update", finding))
		w.ok(w.Upkeep.Repair(w.ctx, nil))
		require.False(t, w.may("jane", "finding.update", finding))
	})
}

func TestTheCacheKeepsItsBoundAndServesTheTenantsInDemand(t *testing.T) {
	inEmbeddedMode(t, func(t *testing.T, w *world) {
		const tenants, bound = 20, 2000 // room for the platform and about four tenants
		for i := range tenants {
			w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: fmt.Sprint("t", i), Owner: records.Person{ID: "olga"}}))
		}
		for i := range 200 {
			w.join(records.NewID()+fmt.Sprint(i), "viewer")
		}
		w = w.reopened(func(o *directory.Options) { o.RelationshipCache = bound })

		var outside string
		for range 30 {
			for i := range tenants {
				if tenant := fmt.Sprint("t", i); !w.fromMemory(tenant) {
					outside = tenant
				}
			}
		}
		even := w.stats().Relationships
		require.Positive(t, even.Hits)
		require.LessOrEqual(t, even.Reads, uint64(tenants+1), "each is tried once, and tenants in like demand do not displace one another")
		w.awaitCopy(outside)

		for range 500 {
			require.False(t, w.fromMemory("acme"), "it is larger than the cache")
		}
		require.True(t, w.may("jane", "agent.update", testBot))
		require.LessOrEqual(t, w.stats().Relationships.Reads, even.Reads+3, "and is not read again and again")
		w.await("the cache is within its bound", func() bool { return w.stats().Relationships.Bytes <= bound })
	})
}

func TestChangesOfOneTenantShareCallsToSpiceDB(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		const changes = 8
		writes := w.link.pauseCalls(v1.PermissionsService_WriteRelationships_FullMethodName)
		var all sync.WaitGroup
		for i := range changes {
			all.Go(func() {
				// Each undoes part of another, so a call would name some tuple twice.
				_, err := w.Access.Roles.Put(w.ctx, request.Operator("acme"), "helper", []string{"agent.view", []string{"note.view", "user.view"}[i%2], permissions[i]})
				assert.NoError(t, err)
			})
		}
		w.await("all are committed", func() bool { return w.stats().OutboxDepth == changes })
		close(writes.ended)
		all.Wait()
		require.Less(t, len(writes.arrived), changes)
		w.requireClean()
	})
}

var permissions = []string{
	"agent.create", "agent.update", "agent.delete", "assessment.view", "assessment.create", "assessment.update", "finding.view", "finding.create",
}
