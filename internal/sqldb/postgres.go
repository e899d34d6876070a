package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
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
	config, err := pgx.ParseConfig(url)
	if err != nil {
		// The cause quotes the URL, and can fail to hide a password in a malformed one.
		return nil, errors.New("the database URL is not valid: write it as postgres://user:password@host:5432/database")
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	config.ValidateConnect = refusingStandbys(config.ValidateConnect)
	if err := suitPooler(ctx, config); err != nil {
		return nil, fmt.Errorf("open the directory in PostgreSQL: %w", err)
	}
	// A transaction reads through the other pool while it holds locks; sharing one could deadlock.
	p := &postgres{readers: stdlib.OpenDB(*config), writers: stdlib.OpenDB(*config)}
	for _, pool := range []*sql.DB{p.readers, p.writers} {
		pool.SetMaxOpenConns(postgresConnections)
		pool.SetMaxIdleConns(postgresConnections)
		pool.SetConnMaxLifetime(time.Hour)
	}
	err = p.Write(ctx, func(tx Tx) error {
		if _, err := tx.Exec(ctx, "SELECT pg_advisory_xact_lock(?)", migrationLock); err != nil {
			return err
		}
		return migrate(ctx, p.readers, goose.DialectPostgres, `TEXT COLLATE "C"`)
	})
	if err != nil {
		return nil, errors.Join(fmt.Errorf("open the directory in PostgreSQL: %w", err), p.Close())
	}
	return &DB{Querier: session{p.readers}, engine: p}, nil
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

type postgres struct{ readers, writers *sql.DB }

func (p *postgres) Write(ctx context.Context, fn func(Tx) error) error {
	const deadlock, attempts = "40P01", 3
	for attempt := 1; ; attempt++ {
		// Each statement after a lock must see what the lock's last holder committed.
		err := transact(ctx, p.writers, &sql.TxOptions{Isolation: sql.LevelReadCommitted}, fn)
		if cause, ok := errors.AsType[*pgconn.PgError](err); !ok || cause.Code != deadlock || attempt == attempts {
			return err
		}
	}
}

func (p *postgres) WriteLate(ctx context.Context, fn func(Tx) error) error { return p.Write(ctx, fn) }

func (p *postgres) Snapshot(ctx context.Context, fn func(Querier) error) error {
	options := &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true}
	return transact(ctx, p.readers, options, func(tx Tx) error { return fn(tx) })
}

func transact(ctx context.Context, pool *sql.DB, options *sql.TxOptions, fn func(Tx) error) error {
	tx, err := pool.BeginTx(ctx, options)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := fn(session{tx}); err != nil {
		return err
	}
	return tx.Commit()
}

func (*postgres) Shared() bool { return true }

func (p *postgres) Close() error { return errors.Join(p.readers.Close(), p.writers.Close()) }

// session runs SQL on PostgreSQL, through a pool or a transaction.
type session struct {
	on interface {
		QueryContext(context.Context, string, ...any) (*sql.Rows, error)
		ExecContext(context.Context, string, ...any) (sql.Result, error)
	}
}

func (s session) Query(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	args, err := bind(args, true)
	if err != nil {
		return nil, err
	}
	return s.on.QueryContext(ctx, toPostgres(query), args...)
}

func (s session) Exec(ctx context.Context, query string, args ...any) (int64, error) {
	args, err := bind(args, true)
	if err != nil {
		return 0, err
	}
	return affected(s.on.ExecContext(ctx, toPostgres(query), args...))
}

func (s session) LockAll(ctx context.Context, exclusive bool) error {
	query := "SELECT pg_advisory_xact_lock_shared(?)"
	if exclusive {
		query = "SELECT pg_advisory_xact_lock(?)"
	}
	_, err := s.Exec(ctx, query, directoryLock)
	return err
}

var postgresWords = strings.NewReplacer("IN list(?)", "= ANY(?)", "is_standby()", "pg_is_in_recovery()",
	"server_time()", "(date_part('epoch', clock_timestamp()) * 1e6)::bigint")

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
