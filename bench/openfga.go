package main

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	_ "modernc.org/sqlite" // registers the driver

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// openfgaEngine is one of OpenFGA's datastores, under its name for it.
type openfgaEngine string

const (
	onSQLite   openfgaEngine = "sqlite"
	onPostgres openfgaEngine = "postgres"
)

func (e openfgaEngine) name() string { return "openfga-" + string(e) }

// folder holds the IDs of the store and the model, and the SQLite file if there is one.
func (e openfgaEngine) folder(l *lab, data dataset) string { return l.path(e.name() + "-" + data.Name) }

// file is the URI of the SQLite file. With OpenFGA's default timeout of 100 ms, concurrent writers would give up.
func (e openfgaEngine) file(l *lab, data dataset) string {
	return "file:" + filepath.Join(e.folder(l, data), "openfga.db") + "?_pragma=busy_timeout(30000)"
}

func (e openfgaEngine) datastore(ctx context.Context, l *lab, data dataset) (flags []string, err error) {
	uri := e.file(l, data)
	if e == onPostgres {
		uri, err = l.database(ctx, "openfga_"+data.Name)
	}
	return []string{"--datastore-engine=" + string(e), "--datastore-uri=" + uri}, err
}

func (e openfgaEngine) launch(ctx context.Context, l *lab, data dataset, at endpoint) (*server, error) {
	datastore, err := e.datastore(ctx, l, data)
	if err != nil {
		return nil, err
	}
	at.API, at.Addr, at.Token = openfgaAPI, l.freeAddr(), l.token
	args := append([]string{
		"run", "--http-addr=" + at.Addr, "--grpc-addr=" + l.freeAddr(), "--authn-method=preshared", "--authn-preshared-keys=" + l.token,
		"--playground-enabled=false", "--metrics-enabled=false", "--log-level=warn",
		// Keep every connection of the pool open, and let no deadline cut an answer short.
		"--datastore-max-open-conns=30", "--datastore-max-idle-conns=30", "--request-timeout=2m", "--listObjects-deadline=1m",
		"--max-checks-per-batch-check=" + pageSizeText, "--listObjects-max-results=" + pageSizeText,
		// With its default of 50, the checks of four batches can take every connection and then wait for more.
		"--max-concurrent-checks-per-batch-check=4",
		"--max-tuples-per-write=" + strconv.Itoa(peerWriteSize),
	}, datastore...)
	if e == onPostgres {
		args = append(args, "--datastore-min-open-conns=30")
	}
	if at.Stale {
		args = append(args, "--check-cache-limit=250000")
		for _, cache := range []string{"check-query", "check-iterator", "list-objects-iterator"} {
			args = append(args, "--"+cache+"-cache-enabled", "--"+cache+"-cache-ttl="+cacheLife.String())
		}
	}
	p, err := l.launch(command(ctx, nil, l.program("openfga"), args...), at.answers(request{method: "GET", path: "/healthz"}))
	return &server{at, []*process{p}}, err
}

func (e openfgaEngine) start(l *lab, ctx context.Context, s sitting) (*server, error) {
	ids, err := os.ReadFile(filepath.Join(e.folder(l, s.data), "ids"))
	if err != nil {
		return nil, err
	}
	at := endpoint{Stale: s.system.stale}
	if _, err := fmt.Sscan(string(ids), &at.Store, &at.Model); err != nil {
		return nil, err
	}
	return e.launch(ctx, l, s.data, at)
}

func (e openfgaEngine) empty(ctx context.Context, l *lab, data dataset) error {
	if err := os.RemoveAll(e.folder(l, data)); err != nil {
		return err
	}
	if err := os.Mkdir(e.folder(l, data), 0o755); err != nil {
		return err
	}
	if e == onPostgres {
		if _, err := l.emptyDatabase(ctx, "openfga_"+data.Name); err != nil {
			return err
		}
	}
	datastore, err := e.datastore(ctx, l, data)
	if err != nil {
		return err
	}
	return finish(command(ctx, nil, l.program("openfga"), append([]string{"migrate"}, datastore...)...))
}

func (e openfgaEngine) fill(l *lab, ctx context.Context, data dataset) error {
	model, err := openfgaModel(leanSchema(data))
	if err != nil {
		return err
	}
	if err := e.empty(ctx, l, data); err != nil {
		return err
	}
	running, err := e.launch(ctx, l, data, endpoint{})
	if err != nil {
		return err
	}
	defer running.stop()
	at := running.endpoint
	if at.Store, at.Model, err = createOpenFGAStore(at, model); err != nil {
		return err
	}
	for batch := range leanTuples(data) {
		keys := jsonList(batch, func(_ int, t relations.Tuple) string { return openfgaKey(t) })
		if err := at.answers(openfgaCalls{at}.post("write", `"writes":{"tuple_keys":`+keys+`}`))(); err != nil {
			return err
		}
	}
	if err := e.settle(ctx, l, data); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(e.folder(l, data), "ids"), fmt.Appendln(nil, at.Store, at.Model), 0o644)
}

// settle gives the database's planner its statistics.
func (e openfgaEngine) settle(ctx context.Context, l *lab, data dataset) error {
	if e == onPostgres {
		return l.postgres.settle(ctx, "openfga_"+data.Name)
	}
	db, err := sql.Open("sqlite", e.file(l, data))
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, "ANALYZE")
	return errors.Join(err, db.Close())
}

func createOpenFGAStore(at endpoint, model []byte) (storeID, modelID string, err error) {
	var made struct {
		Store string `json:"id"`
		Model string `json:"authorization_model_id"`
	}
	err = withClient(at, func(c *client) error {
		create := func(path, body string) error {
			answer, err := c.send(request{method: "POST", path: path, body: body})
			if err != nil {
				return err
			}
			return json.Unmarshal(answer, &made)
		}
		if err := create("/stores", `{"name":"bench"}`); err != nil {
			return err
		}
		return create("/stores/"+made.Store+"/authorization-models", string(model))
	})
	return made.Store, made.Model, err
}

// openfgaCalls is OpenFGA's HTTP API. Each request names the model, which saves OpenFGA a query.
type openfgaCalls struct{ endpoint }

func (o openfgaCalls) post(action, fields string) request {
	return request{method: "POST", path: "/stores/" + o.Store + "/" + action, body: `{"authorization_model_id":"` + o.Model + `",` + fields + `}`}
}

func openfgaKey(t relations.Tuple) string {
	_, subject, _ := strings.Cut(t.Bare().String(), "@")
	return `{"object":"` + t.Object.String() + `","relation":"` + t.Relation + `","user":"` + subject + `"` + openfgaCondition(t.Caveat) + `}`
}

func openfgaCondition(c relations.Caveat) string {
	if c == "" {
		return ""
	}
	return `,"condition":{"name":"` + c.Name() + `","context":` + string(caveat.Encode(c.Stored())) + `}`
}

func openfgaCheck(q question) string {
	return `"tuple_key":` + openfgaKey(relations.Tuple{
		Object: q.spicedbObject(), Relation: zedname.Permission(q.permission.name), Subject: relations.UserOf(q.userID(), relations.Whole),
	}) + q.contextField()
}

func (o openfgaCalls) check(q question) request { return o.post("check", openfgaCheck(q)) }

func (o openfgaCalls) checkAll(batch []question) request {
	return o.post("batch-check", `"checks":`+jsonList(batch, func(i int, q question) string {
		return `{"correlation_id":"` + strconv.Itoa(i) + `",` + openfgaCheck(q) + `}`
	}))
}

func (o openfgaCalls) lookUp(q question) request {
	return o.post("list-objects", `"type":"`+q.object.kind+`","relation":"`+zedname.Permission(q.permission.name)+`","user":"user:`+q.userID()+`"`+q.contextField())
}

// changeRole forgives a role that an interrupted run left changed.
func (o openfgaCalls) changeRole(c roleChange) request {
	keys := func(role string) string { return `"tuple_keys":[` + openfgaKey(c.tuple(role)) + `]` }
	return o.post("write", `"deletes":{"on_missing":"ignore",`+keys(c.from)+`},"writes":{"on_duplicate":"ignore",`+keys(c.to)+`}`)
}

func (openfgaCalls) allowed(body []byte) (bool, error) { return verdict(body, "true", "false") }

func (openfgaCalls) allAllowed(body []byte) (answers []bool, err error) {
	var answer struct {
		Result map[int]struct{ Allowed *bool }
	}
	if err := json.Unmarshal(body, &answer); err != nil {
		return nil, err
	}
	for i := range len(answer.Result) {
		if answer.Result[i].Allowed == nil {
			return nil, fmt.Errorf("check %d has no decision: %.500s", i, body)
		}
		answers = append(answers, *answer.Result[i].Allowed)
	}
	return answers, nil
}

func (openfgaCalls) found(body []byte) ([]string, error) {
	var answer struct{ Objects []string }
	err := json.Unmarshal(body, &answer)
	for i, name := range answer.Objects {
		answer.Objects[i] = relations.Object{ID: name}.LocalID()
	}
	return answer.Objects, err
}
