package main

import (
	"context"
	"fmt"

	"github.com/ambit-authz/ambit/internal/testkit/pgserver"
)

// postgres is the one PostgreSQL server, with a database for each system and dataset.
type postgres struct {
	*process
	server  *pgserver.Server
	version string
}

// database starts PostgreSQL if it is not running, and returns the URL of a database on it.
func (l *lab) database(ctx context.Context, name string) (string, error) {
	if l.postgres == nil {
		if err := l.startPostgres(ctx); err != nil {
			return "", err
		}
	}
	return l.postgres.server.URL(name), nil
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

func (p *postgres) exec(ctx context.Context, name string, statements ...string) (err error) {
	p.version, err = p.server.Exec(ctx, name, statements...)
	return err
}

func (l *lab) startPostgres(ctx context.Context) error {
	bin, err := pgserver.Find()
	if err != nil {
		return fmt.Errorf("%w: install it, or pass -systems=embedded,limit,openfga-sqlite", err)
	}
	p := &postgres{}
	if p.server, err = pgserver.New(bin, l.path("postgres"), l.freeAddr()); err != nil {
		return err
	}
	if err := p.server.Init(ctx); err != nil {
		return err
	}
	cmd, err := p.server.Command(ctx, "shared_buffers=2GB", "max_wal_size=4GB", "random_page_cost=1.1", "max_connections=200")
	if err != nil {
		return err
	}
	if p.process, err = l.launch(confine(cmd, nil), func() error { return p.exec(ctx, "postgres") }); err == nil {
		l.postgres = p
	}
	return err
}
