package webhooks

import (
	"context"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

const (
	// lookInterval is how often to look for retries, and for what another replica has left.
	lookInterval = 500 * time.Millisecond
	// atOnce is how many deliveries one replica sends to one webhook at a time.
	atOnce = 16
	// lease is how long a delivery is left to the replica that is sending it. If that one dies, the delivery is then due again.
	lease = sendTimeout + 5*time.Second
	// storePatience frees a webhook's lane from a database connection that has gone silent.
	storePatience = 30 * time.Second
)

// backoff has the wait after each failed attempt. They add up to nearly four days.
var backoff = []time.Duration{
	2 * time.Second, 5 * time.Second, 15 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute,
	time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour, 24 * time.Hour, 24 * time.Hour, 24 * time.Hour,
}

// nextAttempt returns nil if there is to be none. It adds up to a tenth, so that deliveries which failed together do not stay together.
func nextAttempt(attempts int, now time.Time) *time.Time {
	if attempts > len(backoff) {
		return nil
	}
	wait := backoff[attempts-1]
	return new(now.Add(wait + rand.N(wait/10)))
}

// Deliver sends deliveries as they fall due, until its context ends. Each webhook has a lane of its own, so a receiver that is
// slow or dead delays no other.
func (p *Part) Deliver(ctx context.Context) {
	out := newSender()
	defer out.close()
	busy, done := map[string]bool{}, make(chan string)
	for tick := time.Tick(lookInterval); ctx.Err() == nil; {
		queued := p.requests.NextDelivery()
		for _, webhook := range p.webhooksDue(ctx) {
			if !busy[webhook] {
				busy[webhook] = true
				go func() {
					p.runLane(ctx, out, webhook)
					done <- webhook
				}()
			}
		}
		select {
		case webhook := <-done:
			delete(busy, webhook)
		case <-queued:
		case <-tick:
		case <-ctx.Done():
		}
	}
	for range busy {
		<-done
	}
}

// webhooksDue returns none if the database cannot be read, which the readiness probe reports.
func (p *Part) webhooksDue(ctx context.Context) []string {
	ctx, cancel := context.WithTimeout(ctx, storePatience)
	defer cancel()
	due, _ := sqldb.Column[string](ctx, p.db, `SELECT id FROM webhooks w WHERE active AND
		EXISTS (SELECT 1 FROM webhook_deliveries d WHERE d.webhook_id = w.id AND due_at > 0 AND due_at <= ?)`, p.requests.Now())
	return due
}

// runLane sends a webhook's deliveries until none is due.
func (p *Part) runLane(ctx context.Context, out sender, webhook string) {
	for sent := []attempt(nil); ; {
		next, err := p.turnOver(ctx, webhook, sent)
		if err != nil {
			p.log.Warn("a webhook's deliveries could not be recorded, and will be tried again", "webhook", webhook, "error", err)
			select {
			case <-time.After(lease):
			case <-ctx.Done():
			}
		}
		if err != nil || len(next) == 0 {
			return
		}
		var all sync.WaitGroup
		for i := range next {
			all.Go(func() { out.send(ctx, &next[i], p.requests.Now()) })
		}
		all.Wait()
		sent = next
	}
}

// turnOver records how some attempts went, and takes the next deliveries that are due, unless Ambit is stopping.
func (p *Part) turnOver(stopping context.Context, webhook string, sent []attempt) (next []attempt, err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(stopping), storePatience)
	defer cancel()
	err = p.db.Write(ctx, func(tx sqldb.Tx) (err error) {
		for _, a := range sent {
			if err := p.record(ctx, tx, webhook, a); err != nil {
				return err
			}
		}
		if next = nil; stopping.Err() == nil {
			next, err = p.claim(ctx, tx, webhook)
		}
		return err
	})
	return next, err
}

// record leaves alone a delivery that another attempt has taken since.
func (p *Part) record(ctx context.Context, tx sqldb.Tx, webhook string, a attempt) error {
	var due *time.Time
	if a.failure != "" {
		if due = nextAttempt(a.number, p.requests.Now()); due == nil {
			p.log.Warn("a webhook's delivery has failed for good", "webhook", webhook, "event", a.id, "error", a.failure)
		}
	}
	return tx.Send(ctx, "UPDATE webhook_deliveries SET due_at = ?, response_status = ?, last_error = ? WHERE webhook_id = ? AND id = ? AND attempts = ?",
		due, a.status, a.failure, webhook, a.id, a.number)
}

// claim leases the deliveries that have been due longest. Of two replicas that want one, the second finds it no longer due.
func (p *Part) claim(ctx context.Context, tx sqldb.Tx, webhook string) ([]attempt, error) {
	to, err := sqldb.One(ctx, tx, func(r *receiver) []any { return []any{&r.url, &r.secret} }, "SELECT url, secret FROM webhooks WHERE id = ? AND active", webhook)
	if err != nil || to == nil {
		return nil, err
	}
	if to.secret, err = p.requests.Keys().Open(to.secret, records.WebhookSecrets.At(webhook)); err != nil {
		return nil, err
	}
	const due = "webhook_id = ? AND due_at > 0 AND due_at <= ?"
	now := p.requests.Now()
	ids, err := sqldb.Column[string](ctx, tx, "SELECT id FROM webhook_deliveries WHERE "+due+" ORDER BY due_at, id LIMIT ?", webhook, now, atOnce)
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	// The sum keeps the planner to the primary key, since a dead receiver may have a great many that are due.
	claimed, err := sqldb.All(ctx, tx, func(a *attempt) []any { return []any{&a.id, &a.body, &a.number} }, `
		UPDATE webhook_deliveries SET due_at = ?, attempted_at = ?, attempts = attempts + 1
		WHERE webhook_id = ? AND id IN short_list(?) AND due_at + 0 BETWEEN 1 AND ? RETURNING id, body, attempts`,
		now.Add(lease), now, webhook, sqldb.List(ids), now)
	for i := range claimed {
		claimed[i].receiver = *to
	}
	return claimed, err
}
