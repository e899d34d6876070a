package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// cacheLife is how long a peer that may be stale keeps an answer. Their defaults, 5 and 10 seconds,
// would lapse while the working set was being primed.
const cacheLife = time.Minute

func spicedbDatastore(url string) []string {
	return []string{"--datastore-engine=postgres", "--datastore-conn-uri=" + url, "--skip-release-check", "--log-level=warn"}
}

func (l *lab) emptySpiceDB(ctx context.Context, data dataset) error {
	url, err := l.emptyDatabase(ctx, "spicedb_"+data.Name)
	if err != nil {
		return err
	}
	return finish(command(ctx, nil, l.program("spicedb"), append([]string{"datastore", "migrate", "head"}, spicedbDatastore(url)...)...))
}

// startSpiceDB serves the very schema and relationships that distributed Ambit wrote.
func (l *lab) startSpiceDB(ctx context.Context, s sitting) (*server, error) {
	if !s.system.stale {
		return l.launchSpiceDB(ctx, s.data, l.freeAddr())
	}
	// Too soon after loading, its stale revision would be one with half of the data.
	loaded, err := os.Stat(l.receipt(distributedStore, s.data))
	if err != nil {
		return nil, err
	}
	select {
	case <-time.After(time.Until(loaded.ModTime().Add(cacheLife * 5 / 4))):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	running, err := l.launchSpiceDB(ctx, s.data, l.freeAddr(), "--datastore-revision-quantization-interval="+cacheLife.String())
	if err == nil {
		running.Stale = true
	}
	return running, err
}

func (l *lab) launchSpiceDB(ctx context.Context, data dataset, grpcAddr string, flags ...string) (*server, error) {
	url, err := l.database(ctx, "spicedb_"+data.Name)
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
	return `"permission":"` + zedname.Permission(q.permission.name) + `",` + spicedbSubject(q.userID())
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

func (spicedbCalls) changeRole(c roleChange) request {
	update := func(operation, role string) string {
		return `{"operation":"` + operation + `","relationship":{"resource":` + spicedbRef(relations.ObjectOf(c.tenant.id(), schema.Tenant, "")) +
			`,"relation":"` + role + `",` + spicedbSubject(c.tenant.userID(c.person)) + `}}`
	}
	return request{method: "POST", path: "/v1/relationships/write",
		body: `{"updates":[` + update("OPERATION_DELETE", c.from) + `,` + update("OPERATION_TOUCH", c.to) + `]}`}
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
