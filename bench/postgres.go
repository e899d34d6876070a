package main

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
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
)

// postgres is the one PostgreSQL server, with a database for each system and dataset.
type postgres struct {
	*process
	addr, version string
}

// database starts PostgreSQL if it is not running, and returns the URL of a database on it.
func (l *lab) database(ctx context.Context, name string) (string, error) {
	if l.postgres == nil {
		if err := l.startPostgres(ctx); err != nil {
			return "", err
		}
	}
	return l.postgres.url(name), nil
}

// emptyDatabase is database for one that is made anew.
func (l *lab) emptyDatabase(ctx context.Context, name string) (string, error) {
	url, err := l.database(ctx, name)
	if err != nil {
		return "", err
	}
	return url, l.postgres.exec(ctx, "postgres", "DROP DATABASE IF EXISTS "+name, "CREATE DATABASE "+name)
}

// settle gives the planner its statistics, and leaves autovacuum and the checkpointer no backlog.
func (p *postgres) settle(ctx context.Context, name string) error {
	return p.exec(ctx, name, "VACUUM ANALYZE", "CHECKPOINT")
}

func (p *postgres) url(name string) string {
	return "postgres://postgres@" + p.addr + "/" + name + "?sslmode=disable"
}

func (p *postgres) exec(ctx context.Context, name string, statements ...string) (err error) {
	conn, err := pgconn.Connect(ctx, p.url(name))
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, conn.Close(ctx)) }()
	p.version = conn.ParameterStatus("server_version")
	for _, statement := range statements {
		if err := conn.Exec(ctx, statement).Close(); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) startPostgres(ctx context.Context) error {
	initdb, err := exec.LookPath("initdb")
	if debian, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(debian) > 0 {
		initdb = debian[len(debian)-1]
	} else if err != nil {
		return errors.New("PostgreSQL's initdb is neither in /usr/lib/postgresql nor on PATH: install it, or pass -systems=embedded,limit,openfga-sqlite")
	}
	dir := l.path("postgres")
	account, err := postgresFolder(dir)
	if err != nil {
		return err
	}
	run := func(program string, args ...string) *exec.Cmd {
		cmd := command(ctx, nil, filepath.Join(filepath.Dir(initdb), program), append([]string{"-D", dir}, args...)...)
		cmd.Dir, cmd.SysProcAttr = dir, &syscall.SysProcAttr{Credential: account}
		return cmd
	}
	if _, err := os.Stat(filepath.Join(dir, "PG_VERSION")); err != nil {
		if err := finish(run("initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--locale=C")); err != nil {
			return err
		}
	}
	p := &postgres{addr: l.freeAddr()}
	host, port, err := net.SplitHostPort(p.addr)
	if err != nil {
		return err
	}
	p.process, err = l.launch(run("postgres", "-h", host, "-p", port, "-c", "unix_socket_directories=",
		"-c", "shared_buffers=2GB", "-c", "max_wal_size=4GB", "-c", "random_page_cost=1.1", "-c", "max_connections=200",
		"-c", "track_commit_timestamp=on"), func() error { return p.exec(ctx, "postgres") })
	if err == nil {
		l.postgres = p
	}
	return err
}

// postgresFolder makes the folder, and returns whom to run as: nil, unless this is root, which
// PostgreSQL refuses.
func postgresFolder(dir string) (*syscall.Credential, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil || os.Geteuid() != 0 {
		return nil, err
	}
	account, err := user.Lookup("postgres")
	if err != nil {
		return nil, fmt.Errorf("PostgreSQL does not run as root: %w", err)
	}
	uid, errUID := strconv.Atoi(account.Uid)
	gid, errGID := strconv.Atoi(account.Gid)
	if err := errors.Join(errUID, errGID); err != nil {
		return nil, err
	}
	return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, os.Chown(dir, uid, gid)
}
