package testenv

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
)

// Postgres is a PostgreSQL server on loopback. Its superuser, postgres, needs no password.
type Postgres struct {
	// Addr is the server's host:port. It stays the same across Kill and Start.
	Addr string

	bin, dir  string
	account   *syscall.Credential // nil unless the tests run as root, which PostgreSQL refuses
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
	shared.once.Do(func() { shared.server, shared.err = newPostgres(bin) })
	if shared.err != nil {
		t.Fatal(shared.err)
	}
	return shared.server.Database(t)
}

// StartPostgres starts a server for this test alone, which the test may kill.
func StartPostgres(t testing.TB) *Postgres {
	t.Helper()
	p, err := newPostgres(postgresBin(t))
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
	name := "test" + strconv.FormatInt(p.databases.Add(1), 10)
	if err := p.exec("CREATE DATABASE " + name); err != nil {
		t.Fatal(err)
	}
	return p.url(name)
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
	candidates, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is well-formed
	if len(candidates) > 0 {
		return filepath.Dir(candidates[len(candidates)-1])
	}
	path, err := exec.LookPath("initdb")
	if err != nil {
		Missing(t, "PostgreSQL's initdb is neither in /usr/lib/postgresql nor on PATH")
	}
	return filepath.Dir(path)
}

func newPostgres(bin string) (p *Postgres, err error) {
	p = &Postgres{bin: bin}
	if p.Addr, p.claim, err = claimAddr(); err != nil {
		return nil, err
	}
	if p.dir, err = os.MkdirTemp("", "ambit-postgres-"); err != nil {
		return nil, err
	}
	if p.keepFiles, err = atExit(`sleep 2; rm -rf "$1"`, p.dir); err != nil {
		return nil, err
	}
	if os.Geteuid() == 0 {
		if p.account, err = postgresAccount(); err != nil {
			return nil, err
		}
		if err := os.Chown(p.dir, int(p.account.Uid), int(p.account.Gid)); err != nil {
			return nil, err
		}
	}
	if err := p.initdb(); err != nil {
		return nil, err
	}
	return p, p.start()
}

func postgresAccount() (*syscall.Credential, error) {
	account, err := user.Lookup("postgres")
	if err != nil {
		return nil, fmt.Errorf("PostgreSQL does not run as root: %w", err)
	}
	uid, errUID := strconv.ParseUint(account.Uid, 10, 32)
	gid, errGID := strconv.ParseUint(account.Gid, 10, 32)
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(errUID, errGID)
}

// initdb prefers an English collation, as most production servers have: SQL that takes text to sort
// by bytes then fails here too. Servers before version 15, or without ICU, sort by bytes.
func (p *Postgres) initdb() error {
	args := []string{"-D", p.dir, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C", "--no-sync"}
	if p.command("initdb", append(args, "--locale-provider=icu", "--icu-locale=en-US")...).Run() == nil {
		return nil
	}
	if out, err := p.command("initdb", args...).CombinedOutput(); err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, out)
	}
	return nil
}

func (p *Postgres) start() error {
	host, port, err := net.SplitHostPort(p.Addr)
	if err != nil {
		return err
	}
	// Without fsync a commit still survives the death of any process; only the machine's would lose it.
	cmd := p.command("postgres", "-D", p.dir, "-h", host, "-p", port, "-c", "unix_socket_directories=",
		"-c", "fsync=off", "-c", "max_connections=300", "-c", "track_commit_timestamp=on")
	if p.process, err = start(cmd, syscall.SIGQUIT); err != nil {
		return err
	}
	return p.process.await(func() error { return p.exec("SELECT 1") })
}

func (p *Postgres) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(p.bin, name), args...)
	cmd.Dir = p.dir
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.account}
	return cmd
}

func (p *Postgres) url(database string) string {
	return "postgres://postgres@" + p.Addr + "/" + database + "?sslmode=disable"
}

func (p *Postgres) exec(sql string) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	conn, err := pgconn.Connect(ctx, p.url("postgres"))
	if err != nil {
		return err
	}
	return errors.Join(conn.Exec(ctx, sql).Close(), conn.Close(ctx))
}
