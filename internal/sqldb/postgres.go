package sqldb

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"
)

const (
	postgresConnections = 8            // in each of the two pools
	directoryLock       = 0x616d626974 // "ambit"
	migrationLock       = directoryLock + 1
)

// OpenPostgres opens, or creates, the directory in a PostgreSQL database. Several processes may do
// so at once.
func OpenPostgres(ctx context.Context, url string) (*DB, error) {
	pooling, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The cause quotes the URL, and can fail to hide a password in a malformed one.
		return nil, errors.New("the database URL is not valid: write it as postgres://user:password@host:5432/database")
	}
	// A connection that has lain idle may lead to a server that is gone without a word.
	pooling.MaxConns, pooling.PingTimeout = postgresConnections, 2*time.Second
	config := pooling.ConnConfig
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	config.ValidateConnect = refusingStandbys(config.ValidateConnect)
	if err := suitPooler(ctx, config); err != nil {
		return nil, fmt.Errorf("open the directory in PostgreSQL: %w", err)
	}
	// A transaction reads through the other pool while it holds locks; sharing one could deadlock.
	p := &postgres{}
	if p.readers, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), pooling.Copy()); err != nil {
		return nil, err
	}
	if p.writers, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), pooling.Copy()); err != nil {
		p.readers.Close()
		return nil, err
	}
	err = p.Write(ctx, func(tx Tx) error {
		if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock(?)", migrationLock); err != nil {
			return err
		}
		db := stdlib.OpenDBFromPool(p.readers)
		return errors.Join(migrate(ctx, db, goose.DialectPostgres, `TEXT COLLATE "C"`), db.Close())
	})
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open the directory in PostgreSQL: %w", err), p.Close())
	}
	return &DB{Querier: p, engine: p}, nil
}

// ErrStandby refuses a server that follows another. It may lag, and what it says of versions would
// let a check be answered from before a change.
var ErrStandby = errors.New("the database server is a standby, and Ambit reads only from the primary")

func refusingStandbys(also pgconn.ValidateConnectFunc) pgconn.ValidateConnectFunc {
	return func(ctx context.Context, conn *pgconn.PgConn) error {
		switch recovering, err := ask(ctx, conn, "SELECT pg_is_in_recovery()"); {
		case err != nil:
			return err
		case recovering == "t":
			return ErrStandby
		case also != nil:
			return also(ctx, conn)
		}
		return nil
	}
}

// suitPooler does without named statements behind a pooler such as PgBouncer, which may run each
// transaction on another connection. A pooler makes up the process ID that it tells its clients.
func suitPooler(ctx context.Context, config *pgx.ConnConfig) error {
	conn, err := pgconn.ConnectConfig(ctx, &config.Config)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()
	process, err := ask(ctx, conn, "SELECT pg_backend_pid()")
	if process != strconv.FormatUint(uint64(conn.PID()), 10) && config.DefaultQueryExecMode == pgx.QueryExecModeCacheStatement {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	return err
}

// ask returns, as text, the one value of a query.
func ask(ctx context.Context, conn *pgconn.PgConn, query string) (string, error) {
	results, err := conn.Exec(ctx, query).ReadAll()
	if err != nil {
		return "", err
	}
	return string(results[0].Rows[0][0]), nil
}

type postgres struct{ readers, writers *pgxpool.Pool }

func (*postgres) Scrub(context.Context) error { return nil }

func (*postgres) Shared() bool { return true }

func (p *postgres) Close() error {
	p.readers.Close()
	p.writers.Close()
	return nil
}

func (p *postgres) Run(ctx context.Context, statements ...Statement) error {
	var batch pgx.Batch
	if err := queue(&batch, statements); err != nil || batch.Len() == 0 {
		return err
	}
	conn, err := p.readers.Acquire(ctx)
	if err != nil {
		return err
	}
	defer p.release(ctx, conn)
	return conn.SendBatch(ctx, &batch).Close()
}

// release gives a connection back to its pool. If the connection broke, the server has probably restarted or
// failed over, so both pools start afresh. Otherwise each of their dead connections would fail one more request.
func (p *postgres) release(ctx context.Context, conn *pgxpool.Conn) {
	if conn.Conn().IsClosed() && ctx.Err() == nil {
		p.readers.Reset()
		p.writers.Reset()
	}
	conn.Release() // It closes a connection that is still in a transaction.
}

func queue(batch *pgx.Batch, statements []Statement) error {
	for _, s := range statements {
		args, err := bind(s.Args, true)
		if err != nil {
			return err
		}
		if queued := batch.Queue(toPostgres(s.Query), args...); s.Visit != nil {
			queued.Query(func(rows pgx.Rows) error { return s.scan(rows) })
		}
	}
	return nil
}

var postgresWords = strings.NewReplacer("IN list(?)", "= ANY(?)", "IN short_list(?)", "= ANY((SELECT ?::text[])::text[])", "is_standby()", "pg_is_in_recovery()",
	"instr(", "strpos(", "server_time()", "(date_part('epoch', clock_timestamp()) * 1e6)::bigint")

var postgresQueries sync.Map // query text -> its PostgreSQL form

func toPostgres(query string) string {
	if known, ok := postgresQueries.Load(query); ok {
		return known.(string)
	}
	var out strings.Builder
	for i, part := range strings.Split(postgresWords.Replace(query), "?") {
		if i > 0 {
			out.WriteString("$" + strconv.Itoa(i))
		}
		out.WriteString(part)
	}
	postgresQueries.Store(query, out.String())
	return out.String()
}
