package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
)

// cacheLife is how long a peer that may be stale keeps an answer. Their defaults, 5 and 10 seconds,
// would lapse while the working set was being primed.
const cacheLife = time.Minute

func spicedbDatastore(url string) []string {
	return []string{"--datastore-engine=postgres", "--datastore-conn-uri=" + url, "--skip-release-check", "--log-level=warn"}
}

func (l *lab) emptySpiceDB(ctx context.Context, database string) error {
	url, err := l.emptyDatabase(ctx, database)
	if err != nil {
		return err
	}
	return finish(command(ctx, nil, l.program("spicedb"), append([]string{"datastore", "migrate", "head"}, spicedbDatastore(url)...)...))
}

// The SpiceDB under Ambit and the one that is a peer have a database each.
func underAmbit(data dataset) string { return "spicedb_" + data.Name }
func asPeer(data dataset) string     { return "lean_" + data.Name }

func (l *lab) fillSpiceDB(ctx context.Context, data dataset) error {
	if err := l.emptySpiceDB(ctx, asPeer(data)); err != nil {
		return err
	}
	running, err := l.launchSpiceDB(ctx, asPeer(data), l.freeAddr())
	if err != nil {
		return err
	}
	defer running.stop()
	text, err := json.Marshal(leanSchema(data))
	if err != nil {
		return err
	}
	if err := running.answers(request{method: "POST", path: "/v1/schema/write", body: `{"schema":` + string(text) + `}`})(); err != nil {
		return err
	}
	for batch := range leanTuples(data) {
		if err := running.answers(spicedbWrite(jsonList(batch, func(_ int, t relations.Tuple) string { return spicedbUpdate("TOUCH", t) })))(); err != nil {
			return err
		}
	}
	return l.postgres.settle(ctx, asPeer(data))
}

func (l *lab) startSpiceDB(ctx context.Context, s sitting) (*server, error) {
	if !s.system.stale {
		return l.launchSpiceDB(ctx, asPeer(s.data), l.freeAddr())
	}
	// Too soon after loading, its stale revision would be one with half of the data.
	loaded, err := os.Stat(l.receipt(spicedbStore, s.data))
	if err != nil {
		return nil, err
	}
	select {
	case <-time.After(time.Until(loaded.ModTime().Add(cacheLife * 5 / 4))):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	running, err := l.launchSpiceDB(ctx, asPeer(s.data), l.freeAddr(), "--datastore-revision-quantization-interval="+cacheLife.String())
	if err == nil {
		running.Stale = true
	}
	return running, err
}

func (l *lab) launchSpiceDB(ctx context.Context, database, grpcAddr string, flags ...string) (*server, error) {
	url, err := l.database(ctx, database)
	if err != nil {
		return nil, err
	}
	e := endpoint{API: spicedbAPI, Addr: l.freeAddr(), Token: l.token}
	args := append([]string{
		"serve", "--grpc-addr=" + grpcAddr, "--http-enabled", "--http-addr=" + e.Addr, "--grpc-preshared-key=" + l.token,
		"--telemetry-endpoint=", "--metrics-enabled=false", "--grpc-shutdown-grace-period=0s",
	}, append(spicedbDatastore(url), flags...)...)
	p, err := l.launch(command(ctx, nil, l.program("spicedb"), args...), e.answers(request{method: "GET", path: "/healthz"}))
	return &server{e, []*process{p}}, err
}

// spicedbCalls is SpiceDB's HTTP gateway.
type spicedbCalls struct{ endpoint }

// read opens the body of a request that reads.
func (s spicedbCalls) read(path, fields string) request {
	consistency := "fullyConsistent"
	if s.Stale {
		consistency = "minimizeLatency"
	}
	return request{method: "POST", path: path, body: `{"consistency":{"` + consistency + `":true},` + fields + `}`}
}

func spicedbRef(o relations.Object) string {
	return `{"objectType":"` + o.Type + `","objectId":"` + o.ID + `"}`
}

func spicedbSubject(id string) string {
	return `"subject":{"object":` + spicedbRef(relations.UserOf(id, relations.Whole)) + `}`
}

func spicedbWho(q question) string {
	return `"permission":"` + zedname.Permission(q.permission.name) + `",` + spicedbSubject(q.userID()) + q.contextField()
}

func spicedbCheck(q question) string {
	return `"resource":` + spicedbRef(q.spicedbObject()) + `,` + spicedbWho(q)
}

func (s spicedbCalls) check(q question) request {
	return s.read("/v1/permissions/check", spicedbCheck(q))
}

func (s spicedbCalls) checkAll(batch []question) request {
	return s.read("/v1/permissions/checkbulk", `"items":`+jsonList(batch, func(_ int, q question) string { return "{" + spicedbCheck(q) + "}" }))
}

func (s spicedbCalls) lookUp(q question) request {
	return s.read("/v1/permissions/resources", `"resourceObjectType":"`+q.object.kind+`","optionalLimit":`+pageSizeText+`,`+spicedbWho(q))
}

func spicedbUpdate(operation string, t relations.Tuple) string {
	return `{"operation":"OPERATION_` + operation + `","relationship":{"resource":` + spicedbRef(t.Object) +
		`,"relation":"` + t.Relation + `","subject":{"object":` + spicedbRef(t.Subject) + `,"optionalRelation":"` + t.SubjectRelation + `"}` + spicedbCaveat(t.Caveat) + `}}`
}

func spicedbCaveat(c relations.Caveat) string {
	if c == "" {
		return ""
	}
	return `,"optionalCaveat":{"caveatName":"` + c.Name() + `","context":` + string(caveat.Encode(c.Stored())) + `}`
}

func spicedbWrite(updates string) request {
	return request{method: "POST", path: "/v1/relationships/write", body: `{"updates":` + updates + `}`}
}

func (spicedbCalls) changeRole(c roleChange) request {
	return spicedbWrite("[" + spicedbUpdate("DELETE", c.tuple(c.from)) + "," + spicedbUpdate("TOUCH", c.tuple(c.to)) + "]")
}

const spicedbYes, spicedbNo = "PERMISSIONSHIP_HAS_PERMISSION", "PERMISSIONSHIP_NO_PERMISSION"

func (spicedbCalls) allowed(body []byte) (bool, error) { return verdict(body, spicedbYes, spicedbNo) }

func (spicedbCalls) allAllowed(body []byte) (answers []bool, err error) {
	var answer struct {
		Pairs []struct{ Item, Error json.RawMessage }
	}
	if err := json.Unmarshal(body, &answer); err != nil {
		return nil, err
	}
	for _, pair := range answer.Pairs {
		allowed, err := verdict(append(pair.Item, pair.Error...), spicedbYes, spicedbNo)
		if err != nil {
			return nil, err
		}
		answers = append(answers, allowed)
	}
	return answers, nil
}

func (spicedbCalls) found(body []byte) (ids []string, err error) {
	for stream := json.NewDecoder(bytes.NewReader(body)); stream.More(); {
		var line struct {
			Result struct{ ResourceObjectID string }
			Error  json.RawMessage
		}
		if err := stream.Decode(&line); err != nil {
			return nil, err
		}
		if line.Error != nil {
			return nil, fmt.Errorf("the lookup failed: %s", line.Error)
		}
		ids = append(ids, relations.Object{ID: line.Result.ResourceObjectID}.LocalID())
	}
	return ids, nil
}
