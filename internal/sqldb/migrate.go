package sqldb

import (
	"bytes"
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"testing/fstest"

	"github.com/pressly/goose/v3"
)

//go:embed migrations/*.sql
var migrations embed.FS

// versionTable is not goose's default, which another program in the same database may be using.
const versionTable = "ambit_migrations"

// migrator runs the migrations with textType in place of each column type TEXT. Those that SQL cannot
// express are functions, listed here by their versions.
func migrator(db *sql.DB, dialect goose.Dialect, textType string) (*goose.Provider, error) {
	entries, err := fs.ReadDir(migrations, "migrations")
	if err != nil {
		return nil, err
	}
	scripts := fstest.MapFS{}
	for _, entry := range entries {
		script, err := migrations.ReadFile("migrations/" + entry.Name())
		if err != nil {
			return nil, err
		}
		scripts[entry.Name()] = &fstest.MapFile{Data: bytes.ReplaceAll(script, []byte(" TEXT"), []byte(" "+textType))}
	}
	return goose.NewProvider(dialect, db, scripts, goose.WithTableName(versionTable), goose.WithDisableGlobalRegistry(true),
		goose.WithGoMigrations(
			goose.NewGoMigration(4, &goose.GoFunc{RunTx: refold}, nil),
			goose.NewGoMigration(8, &goose.GoFunc{RunTx: fillSearchTexts}, nil),
		))
}

// migrate brings the database up to date.
func migrate(ctx context.Context, db *sql.DB, dialect goose.Dialect, textType string) error {
	provider, err := migrator(db, dialect, textType)
	if err != nil {
		return err
	}
	found, known, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("read the directory's format version: %w", err)
	}
	if found > known {
		return fmt.Errorf("the directory has format version %d, and this Ambit knows only up to %d: run a newer Ambit", found, known)
	}
	if _, err := provider.Up(ctx); err != nil {
		return fmt.Errorf("migrate the directory: %w", err)
	}
	return nil
}
