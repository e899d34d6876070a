package directory_test

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"github.com/authzed/spicedb/pkg/tuple"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/embedded"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/testkit/directorytest"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// world is a directory with the tenant acme, and a SpiceDB whose writes a test can interfere with.
type world struct {
	*directory.Directory
	t       *testing.T
	ctx     context.Context
	options directory.Options
	link    *link
	acme    *request.Caller
}

var (
	salesBot = records.Ref{Type: "agent", ID: "sales-bot"}
	testBot  = records.Ref{Type: "agent", ID: "test-bot"}
)

// inBothModes runs a test on SQLite with the in-process SpiceDB, and on PostgreSQL with a server.
func inBothModes(t *testing.T, test func(*testing.T, *world)) {
	t.Run("embedded", func(t *testing.T) { inEmbeddedMode(t, test) })
	t.Run("distributed", func(t *testing.T) { inDistributedMode(t, test) })
}

func inEmbeddedMode(t *testing.T, test func(*testing.T, *world)) {
	spicedb, err := embedded.Open(t.Context(), embedded.Options{Path: filepath.Join(t.TempDir(), "spicedb.db")})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, spicedb.Close()) })
	db, err := sqldb.OpenSQLite(t.Context(), filepath.Join(t.TempDir(), "directory.db"))
	require.NoError(t, err)
	test(t, newWorld(t, spicedb.Conn(), directory.Options{DB: db, InProcess: true}))
}

func inDistributedMode(t *testing.T, test func(*testing.T, *world)) {
	server := testenv.StartSpiceDB(t, testenv.Database(t))
	conn, err := relations.Dial(server.Endpoint, server.Token, true)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, conn.Close()) })
	db, err := sqldb.OpenPostgres(t.Context(), testenv.Database(t))
	require.NoError(t, err)
	test(t, newWorld(t, conn, directory.Options{DB: db}))
}

func newWorld(t *testing.T, conn grpc.ClientConnInterface, o directory.Options) *world {
	t.Cleanup(func() { require.NoError(t, o.DB.Close()) })
	w := &world{t: t, ctx: t.Context(), link: &link{ClientConnInterface: conn}, acme: request.Operator("acme")}
	o.SpiceDB, o.Model, o.ServiceKey, o.DecisionCache = relations.New(w.link), w.model(), directorytest.ServiceKey, 1000
	o.RelationshipCache = directory.DefaultRelationshipCache
	w.options, w.Directory = o, directorytest.Start(t, o)

	w.ok(w.Access.Tenants.Create(w.ctx, request.Operator(""), access.NewTenant{ID: "acme", Plan: "pro", Owner: records.Person{ID: "olga"}}))
	for environment, agent := range map[string]records.Ref{"production": salesBot, "staging": testBot} {
		w.ok(w.Access.Environments.Create(w.ctx, w.acme, environment, ""))
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: agent, Parent: records.Ref{Type: "environment", ID: environment}}))
	}
	w.join("jane", "manager", "staging")
	w.join("vic", "viewer")
	return w
}

// replica returns the world as another directory on the same stores sees it.
func (w *world) replica(adjust func(*directory.Options)) *world {
	other := *w
	adjust(&other.options)
	other.Directory = directorytest.Start(w.t, other.options)
	return &other
}

// reopened is replica in place of the directory that is open.
func (w *world) reopened(adjust func(*directory.Options)) *world {
	w.Close()
	return w.replica(adjust)
}

func (w *world) ok(_ any, err error) {
	w.t.Helper()
	require.NoError(w.t, err)
}

// model is the default model, with each odd text of its source replaced by the next.
func (w *world) model(edits ...string) *schema.Model {
	source, _ := schema.Source("default")
	model, err := schema.Parse("default.yaml", []byte(strings.NewReplacer(edits...).Replace(string(source))))
	require.NoError(w.t, err)
	return model
}

func (w *world) join(id, role string, environments ...string) {
	w.t.Helper()
	given := records.Access{Role: role, EnvironmentIDs: environments}
	if len(environments) > 0 {
		given.Scope = records.ScopeScoped
	}
	w.ok(w.Access.Users.Add(w.ctx, w.acme, records.Person{ID: id, Name: strings.ToUpper(id[:1]) + id[1:]}, given))
}

func (w *world) may(user, permission string, on records.Ref) bool {
	w.t.Helper()
	decision, err := w.Questions.Checks.Check(w.ctx, w.acme, questions.Check{UserID: user, Permission: permission, Resource: on})
	require.NoError(w.t, err)
	return decision.Allowed
}

func (w *world) requireClean() {
	w.t.Helper()
	report, err := w.Upkeep.Verify(w.ctx, nil)
	require.NoError(w.t, err)
	require.Empty(w.t, report.Differences)
}

func (w *world) requireRefusal(kind refusal.Kind, text string, err error) {
	w.t.Helper()
	var refused *refusal.Error
	require.ErrorAs(w.t, err, &refused)
	require.Equal(w.t, kind, refused.Kind, refused)
	require.Contains(w.t, refused.Message, text)
}

// tamper writes to SpiceDB behind the directory's back, as zed would.
func (w *world) tamper(operation v1.RelationshipUpdate_Operation, text string) {
	w.ok(v1.NewPermissionsServiceClient(w.link).WriteRelationships(w.ctx, &v1.WriteRelationshipsRequest{
		Updates: []*v1.RelationshipUpdate{{Operation: operation, Relationship: tuple.MustParseV1Rel(text)}},
	}))
	w.Upkeep.OutsideWrite(w.ctx)
}
