package testenv

import (
	"context"
	"errors"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/ambit-authz/ambit/internal/testkit/pgserver"
)

// Postgres is a PostgreSQL server on loopback. Its superuser, postgres, needs no password.
type Postgres struct {
	// Addr is the server's host:port. It stays the same across Kill and Start.
	Addr string

	server    *pgserver.Server
	settings  []string
	dir       string
	claim     *os.File
	keepFiles func()
	process   *Process
	databases atomic.Int64
}

var shared struct {
	once   sync.Once
	server *Postgres
	err    error
}

// Database returns the URL of a new, empty database on a server that the tests of one package share.
func Database(t testing.TB) string {
	t.Helper()
	bin := postgresBin(t)
	shared.once.Do(func() { shared.server, shared.err = newPostgres(bin, nil) })
	if shared.err != nil {
		t.Fatal(shared.err)
	}
	return shared.server.Database(t)
}

// StartPostgres starts a server for this test alone, which the test may kill. Settings have the form name=value.
func StartPostgres(t testing.TB, settings ...string) *Postgres {
	t.Helper()
	return startOwn(t, nil, settings...)
}

// StartPausedStandby starts a standby that has the server's data of this moment, and replays nothing later.
func (p *Postgres) StartPausedStandby(t testing.TB) *Postgres {
	t.Helper()
	standby := startOwn(t, p)
	standby.must(t, "SELECT pg_wal_replay_pause()")
	return standby
}

// StartSynchronousStandby starts a standby for which the server's commits wait. Once promoted, it waits for one too.
func (p *Postgres) StartSynchronousStandby(t testing.TB) *Postgres {
	t.Helper()
	p.must(t, "ALTER SYSTEM SET synchronous_standby_names = '*'", "SELECT pg_reload_conf()")
	standby := startOwn(t, p)
	p.process.Await(t, func() error {
		return p.exec("SELECT 1 / COUNT(*) FROM pg_stat_replication WHERE sync_state = 'sync'")
	})
	return standby
}

// StopWaitingForStandbys makes replication asynchronous.
func (p *Postgres) StopWaitingForStandbys(t testing.TB) {
	t.Helper()
	p.must(t, "ALTER SYSTEM RESET synchronous_standby_names", "SELECT pg_reload_conf()")
}

// Promote makes a standby a primary.
func (p *Postgres) Promote(t testing.TB) {
	t.Helper()
	p.must(t, "SELECT pg_promote()")
}

func startOwn(t testing.TB, primary *Postgres, settings ...string) *Postgres {
	t.Helper()
	p, err := newPostgres(postgresBin(t), primary, settings...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		p.Kill()
		p.keepFiles()
		if err := errors.Join(os.RemoveAll(p.dir), p.claim.Close()); err != nil {
			t.Error(err)
		}
	})
	return p
}

// Database returns the URL of a new, empty database.
func (p *Postgres) Database(t testing.TB) string {
	t.Helper()
	return p.create(t, "")
}

// DatabaseInByteOrder is Database with the collation C, in place of the server's English one.
func (p *Postgres) DatabaseInByteOrder(t testing.TB) string {
	t.Helper()
	return p.create(t, " TEMPLATE template0 LOCALE_PROVIDER libc LOCALE 'C'")
}

func (p *Postgres) create(t testing.TB, options string) string {
	t.Helper()
	name := "test" + strconv.FormatInt(p.databases.Add(1), 10)
	p.must(t, "CREATE DATABASE "+name+options)
	return p.server.URL(name)
}

func (p *Postgres) must(t testing.TB, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		if err := p.exec(statement); err != nil {
			t.Fatal(err)
		}
	}
}

// Kill crashes the server: its processes quit at once with no checkpoint, and Start must recover
// from the write-ahead log. (SIGKILL would leave the backends running.)
func (p *Postgres) Kill() { p.process.Kill() }

// Start starts the server again after Kill, and waits until it answers.
func (p *Postgres) Start(t testing.TB) {
	t.Helper()
	if err := p.start(); err != nil {
		t.Fatal(err)
	}
}

func postgresBin(t testing.TB) string {
	t.Helper()
	bin, err := pgserver.Find()
	if err != nil {
		Missing(t, err.Error())
	}
	return bin
}

// newPostgres starts a new server, or a standby if it is given a primary.
func newPostgres(bin string, primary *Postgres, settings ...string) (p *Postgres, err error) {
	p = &Postgres{settings: settings}
	if p.Addr, p.claim, err = claimAddr(); err != nil {
		return nil, err
	}
	if p.dir, err = os.MkdirTemp("", "ambit-postgres-"); err != nil {
		return nil, err
	}
	if p.keepFiles, err = atExit(`sleep 2; rm -rf "$1"`, p.dir); err != nil {
		return nil, err
	}
	if p.server, err = pgserver.New(bin, p.dir, p.Addr); err != nil {
		return nil, err
	}
	if primary != nil {
		err = p.server.Follow(context.Background(), primary.server)
	} else {
		err = p.initdb()
	}
	if err != nil {
		return nil, err
	}
	return p, p.start()
}

// initdb prefers an English collation, as most production servers have: SQL that takes text to sort
// by bytes then fails here too. Servers before version 15, or without ICU, sort by bytes.
func (p *Postgres) initdb() error {
	if p.server.Init(context.Background(), "--no-sync", "--locale-provider=icu", "--icu-locale=en-US") == nil {
		return nil
	}
	return p.server.Init(context.Background(), "--no-sync")
}

func (p *Postgres) start() error {
	// Without fsync a commit still survives the death of any process; only the machine's would lose it.
	cmd, err := p.server.Command(context.Background(), append([]string{"fsync=off", "max_connections=300"}, p.settings...)...)
	if err != nil {
		return err
	}
	if p.process, err = start(cmd, syscall.SIGQUIT); err != nil {
		return err
	}
	return p.process.await(func() error { return p.exec("SELECT 1") })
}

func (p *Postgres) exec(sql string) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	_, err := p.server.Exec(ctx, "postgres", sql)
	return err
}
