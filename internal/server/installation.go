package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"sync"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/keyring"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Storage says where an installation keeps its data: in a folder, or in PostgreSQL and a SpiceDB server.
type Storage struct {
	// Data is the folder of embedded mode.
	Data string
	// DatabaseURL selects distributed mode, which needs SpiceDBEndpoint and ignores Data.
	DatabaseURL     string
	SpiceDBEndpoint string
	// SpiceDBToken is presented to SpiceDBEndpoint, or demanded on Config.GRPCListen.
	SpiceDBToken    string
	SpiceDBInsecure bool
	// SecretKeys encrypt the stored secrets, newest first. Without any, a data folder's own keys do.
	SecretKeys []string
	// Model seeds a new installation, and never replaces a live schema.
	Model *schema.Model
	// Create lets an operation make a new installation that has no model yet.
	Create bool
}

// Embedded reports whether the data is in a folder.
func (s Storage) Embedded() bool { return s.DatabaseURL == "" }

func (s Storage) validate() error {
	_, unusable := keyring.New(s.SecretKeys...)
	switch {
	case unusable != nil:
		return fmt.Errorf("--secret-key: %w", unusable)
	case s.Embedded() != (s.SpiceDBEndpoint == ""):
		return errors.New("distributed mode needs both --database-url and --spicedb-endpoint")
	case s.Embedded() && s.Data == "":
		return errors.New("--data must name a folder")
	case !s.Embedded() && s.SpiceDBToken == "":
		return errors.New("--spicedb-endpoint needs SpiceDB's preshared key: set AMBIT_SPICEDB_TOKEN or --spicedb-token")
	}
	return nil
}

// closers releases things in the reverse of the order in which they were opened.
type closers []func() error

func (c *closers) add(closer func() error) { *c = append(*c, closer) }

// Close runs every closer, whatever the others return.
func (c *closers) Close() (err error) {
	for _, closer := range slices.Backward(*c) {
		err = errors.Join(err, closer())
	}
	return err
}

// installation is an open directory, with all that it stands on.
type installation struct {
	closers
	// directory is nil until openDirectory, which takes the stores from options.
	directory *directory.Directory
	options   directory.Options
	// settled is closed once it is known whether there will be a directory.
	settled chan struct{}
	settle  func()
	// folder is nil in distributed mode.
	folder   *folder
	grpcAddr string
}

// open returns an installation that does not serve, and so sends no mail or webhooks and makes no full links.
func open(ctx context.Context, c Config) (*installation, error) {
	in, err := openStores(ctx, c)
	if err != nil {
		return nil, err
	}
	if err := in.openDirectory(ctx, signin.Options{}); err != nil {
		return nil, errors.Join(err, in.Close())
	}
	return in, nil
}

// Scratch calls use with the directory of a new embedded installation, which is then thrown away.
func Scratch(ctx context.Context, model *schema.Model, use func(*directory.Directory) error) (err error) {
	dir, err := os.MkdirTemp("", "ambit-scratch-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	in, err := open(ctx, Config{Storage: Storage{Data: dir, Model: model}, DecisionCache: NoCache})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	if err := in.directory.Upkeep.Ready(ctx); err != nil {
		return err
	}
	return use(in.directory)
}

// openStores opens the database and SpiceDB. It is the one place where the two modes differ.
func openStores(ctx context.Context, c Config) (in *installation, err error) {
	in = &installation{settled: make(chan struct{}), options: directory.Options{
		Model: c.Model, ServiceKey: c.ServiceKey, Logger: cmp.Or(c.Logger, slog.New(slog.DiscardHandler)),
		DecisionCache:     max(0, cmp.Or(c.DecisionCache, directory.DefaultDecisionCache)),
		RelationshipCache: max(0, cmp.Or(c.RelationshipCache, directory.DefaultRelationshipCache)),
	}}
	in.settle = sync.OnceFunc(func() { close(in.settled) })
	if c.Embedded() {
		err = in.openEmbedded(ctx, c)
	} else {
		err = in.openDistributed(ctx, c)
	}
	in.add(func() error { in.settle(); return nil })
	if err == nil {
		err = in.loadKeys(ctx, c.SecretKeys)
	}
	if err != nil {
		return nil, errors.Join(err, in.Close())
	}
	return in, nil
}

// openDirectory is apart from openStores, because a server knows its address only once it listens.
func (in *installation) openDirectory(ctx context.Context, signIn signin.Options) (err error) {
	defer in.settle()
	in.options.SignIn = signIn
	if in.directory, err = directory.Open(ctx, in.options); err != nil {
		return err
	}
	in.add(func() error { in.directory.Close(); return nil })
	return nil
}

// outsideWrite waits for the directory, because SpiceDB's API listens before there is one to tell.
func (in *installation) outsideWrite(ctx context.Context) {
	if <-in.settled; in.directory != nil {
		in.directory.Upkeep.OutsideWrite(context.WithoutCancel(ctx))
	}
}

func (in *installation) openEmbedded(ctx context.Context, c Config) (err error) {
	if in.folder, err = openFolder(c.Data); err != nil {
		return err
	}
	in.add(in.folder.Close)
	if in.options.DB, err = sqldb.OpenSQLite(ctx, in.folder.file(directoryFile)); err != nil {
		return err
	}
	in.add(in.options.DB.Close)
	spicedb, err := embedded.Open(ctx, embedded.Options{
		Path: in.folder.file(relationshipsFile), GRPCListen: c.GRPCListen, GRPCToken: c.SpiceDBToken,
		Logger: c.Logger, OnOutsideWrite: func() { in.outsideWrite(ctx) },
	})
	if err != nil {
		return err
	}
	in.add(spicedb.Close)
	in.grpcAddr = spicedb.GRPCAddr()
	in.options.SpiceDB, in.options.InProcess = relations.New(spicedb.Conn()), true
	return nil
}

func (in *installation) openDistributed(ctx context.Context, c Config) (err error) {
	if in.options.DB, err = sqldb.OpenPostgres(ctx, c.DatabaseURL); err != nil {
		return err
	}
	in.add(in.options.DB.Close)
	conn, err := relations.Dial(c.SpiceDBEndpoint, c.SpiceDBToken, c.SpiceDBInsecure)
	if err != nil {
		return fmt.Errorf("--spicedb-endpoint: %w", err)
	}
	in.add(conn.Close)
	in.options.SpiceDB = relations.New(conn)
	return nil
}
