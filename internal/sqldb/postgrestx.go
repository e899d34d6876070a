package sqldb

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// PostgreSQL ends a transaction whose process has been silent for abandonAfter, so that one which is paused or cut off
// does not keep its locks. A process that is only busy with something else speaks up every heartbeat.
const (
	abandonAfter = 10 * time.Second
	heartbeat    = 2 * time.Second
)

// Each statement after a lock must see what the lock's last holder committed.
var beginWrite = []string{
	"BEGIN ISOLATION LEVEL READ COMMITTED", fmt.Sprint("SET LOCAL idle_in_transaction_session_timeout = ", abandonAfter.Milliseconds()),
}

func (p *postgres) Write(ctx context.Context, fn func(Tx) error) error {
	const deadlock, attempts = "40P01", 3
	for attempt := 1; ; attempt++ {
		err := p.transact(ctx, p.writers, beginWrite, fn)
		if cause, ok := errors.AsType[*pgconn.PgError](err); !ok || cause.Code != deadlock || attempt == attempts {
			return err
		}
	}
}

func (p *postgres) WriteLate(ctx context.Context, fn func(Tx) error) error { return p.Write(ctx, fn) }

func (p *postgres) Snapshot(ctx context.Context, fn func(Querier) error) error {
	return p.transact(ctx, p.readers, []string{"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"}, func(tx Tx) error { return fn(tx) })
}

// postgresTx is a transaction. A round trip costs more than most statements, so those that return nothing travel with the next.
type postgresTx struct {
	// mu keeps the heartbeat from using the connection during a statement, or after the end.
	mu      sync.Mutex
	conn    *pgx.Conn
	waiting pgx.Batch
	// failure is the first, after which PostgreSQL would commit nothing.
	failure error
	beat    *time.Timer
}

// maxWaiting bounds the memory of the statements that have yet to be sent.
const maxWaiting = 64

func (p *postgres) transact(ctx context.Context, pool *pgxpool.Pool, begin []string, fn func(Tx) error) error {
	conn, err := pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer p.release(ctx, conn)
	t := &postgresTx{conn: conn.Conn()}
	for _, statement := range begin {
		t.waiting.Queue(statement)
	}
	t.mu.Lock()
	t.beat = time.AfterFunc(heartbeat, func() { t.keepAlive(ctx) })
	t.mu.Unlock()
	defer t.end(ctx)
	if err := fn(t); err != nil {
		return err
	}
	return t.Run(ctx, Statement{Query: "COMMIT"})
}

func (t *postgresTx) keepAlive(ctx context.Context) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.conn != nil && t.failure == nil {
		t.failure = t.conn.Ping(ctx)
		t.beat.Reset(heartbeat)
	}
}

func (t *postgresTx) end(ctx context.Context) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.beat.Stop()
	if idle := byte('I'); t.conn.PgConn().TxStatus() != idle {
		_, _ = t.conn.Exec(ctx, "ROLLBACK")
	}
	t.conn = nil
}

func (t *postgresTx) Run(ctx context.Context, statements ...Statement) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.run(ctx, statements)
}

func (t *postgresTx) run(ctx context.Context, statements []Statement) error {
	if t.failure != nil {
		return t.failure
	}
	batch := pgx.Batch{QueuedQueries: t.waiting.QueuedQueries}
	if err := queue(&batch, statements); err != nil || batch.Len() == 0 {
		return err
	}
	t.waiting = pgx.Batch{}
	t.failure = t.conn.SendBatch(ctx, &batch).Close()
	return t.failure
}

func (t *postgresTx) Send(ctx context.Context, query string, args ...any) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := queue(&t.waiting, []Statement{{Query: query, Args: args}}); err != nil || t.waiting.Len() < maxWaiting {
		return err
	}
	return t.run(ctx, nil)
}

func (t *postgresTx) Exec(ctx context.Context, query string, args ...any) (int64, error) {
	args, err := bind(args, true)
	if err != nil {
		return 0, err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if err := t.run(ctx, nil); err != nil {
		return 0, err
	}
	var tag pgconn.CommandTag
	tag, t.failure = t.conn.Exec(ctx, toPostgres(query), args...)
	return tag.RowsAffected(), t.failure
}

func (t *postgresTx) LockAll(ctx context.Context, exclusive bool) error {
	if exclusive {
		return t.Send(ctx, "SELECT pg_advisory_xact_lock(?)", directoryLock)
	}
	return t.Send(ctx, "SELECT pg_advisory_xact_lock_shared(?)", directoryLock)
}
