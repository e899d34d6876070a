package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ambit-authz/ambit/internal/sqldb"
)

func (l *lab) embeddedFolder(data dataset) string { return l.path("embedded-" + data.Name) }

func (l *lab) startEmbedded(ctx context.Context, s sitting) (*server, error) {
	return l.startAmbit(ctx, s, "--data="+l.embeddedFolder(s.data))
}

func (l *lab) startDistributed(ctx context.Context, s sitting) (*server, error) {
	spicedb, flags, err := l.startBackends(ctx, s.data)
	if err != nil {
		return nil, err
	}
	ambit, err := l.startAmbit(ctx, s, flags...)
	if err != nil {
		spicedb.stop()
		return nil, err
	}
	ambit.processes = append(spicedb.processes, ambit.processes...)
	return ambit, nil
}

// startBackends starts what a distributed Ambit stands on, and returns the flags that name it.
func (l *lab) startBackends(ctx context.Context, data dataset) (*server, []string, error) {
	url, err := l.database(ctx, "directory_"+data.Name)
	if err != nil {
		return nil, nil, err
	}
	grpcAddr := l.freeAddr()
	spicedb, err := l.launchSpiceDB(ctx, underAmbit(data), grpcAddr)
	return spicedb, []string{"--database-url=" + url, "--spicedb-endpoint=" + grpcAddr, "--spicedb-insecure", "--spicedb-token=" + l.token}, err
}

// startAmbit leaves every setting at its default, but for the caches that the sitting limits.
func (l *lab) startAmbit(ctx context.Context, s sitting, storage ...string) (*server, error) {
	e := endpoint{API: ambitAPI, Addr: l.freeAddr(), Token: l.token}
	args := append([]string{"serve", "--listen=" + e.Addr}, storage...)
	if s.noCache {
		args = append(args, "--decision-cache=0")
	}
	if s.system != nil && s.system.cacheShare != nil {
		size, err := cachedSize(s.data)
		if err != nil {
			return nil, err
		}
		args = append(args, fmt.Sprintf("--relationship-cache=%.0fB", float64(size)**s.system.cacheShare))
	}
	cmd := command(ctx, []string{"AMBIT_SERVICE_KEY=" + l.token}, l.program("ambit"), args...)
	p, err := l.launch(cmd, e.answers(request{method: "GET", path: "/readyz"}))
	return &server{e, []*process{p}}, err
}

func (l *lab) fillEmbedded(ctx context.Context, data dataset) error {
	folder := l.embeddedFolder(data)
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	return l.fillAmbit(ctx, data, []string{"--data=" + folder}, func() (*sqldb.DB, error) {
		return sqldb.OpenSQLite(ctx, filepath.Join(folder, "directory.db"))
	})
}

// sequenceIndex is the one of the manual's indexes that a database with the collation C needs.
const sequenceIndex = `CREATE INDEX CONCURRENTLY IF NOT EXISTS ambit_sequence ON relation_tuple (object_id, userset_object_id)
    WHERE namespace = 'sequence';`

func (l *lab) fillDistributed(ctx context.Context, data dataset) error {
	url, err := l.emptyDatabase(ctx, "directory_"+data.Name)
	if err != nil {
		return err
	}
	if err := l.emptySpiceDB(ctx, underAmbit(data)); err != nil {
		return err
	}
	if err := l.postgres.exec(ctx, underAmbit(data), sequenceIndex); err != nil {
		return err
	}
	spicedb, flags, err := l.startBackends(ctx, data)
	if err != nil {
		return err
	}
	defer spicedb.stop()
	if err := l.fillAmbit(ctx, data, flags, func() (*sqldb.DB, error) { return sqldb.OpenPostgres(ctx, url) }); err != nil {
		return err
	}
	return errors.Join(l.postgres.settle(ctx, "directory_"+data.Name), l.postgres.settle(ctx, underAmbit(data)))
}

// fillAmbit has Ambit set up a new installation, writes the directory's rows, and has `ambit repair`
// derive the relationships. The API would take half a million durable writes.
func (l *lab) fillAmbit(ctx context.Context, data dataset, storage []string, open func() (*sqldb.DB, error)) error {
	model := l.path(data.Name + ".yaml")
	if err := os.WriteFile(model, data.modelSource(), 0o644); err != nil {
		return err
	}
	setUp, err := l.startAmbit(ctx, sitting{}, append([]string{"--model=" + model}, storage...)...)
	if err != nil {
		return err
	}
	setUp.stop()
	db, err := open()
	if err != nil {
		return err
	}
	if err := errors.Join(writeDirectory(ctx, db, data), db.Close()); err != nil {
		return err
	}
	return finish(command(ctx, nil, l.program("ambit"), append([]string{"repair"}, storage...)...))
}

// ambitCalls is Ambit's API. No name in a dataset needs escaping.
type ambitCalls struct{}

func ambitCheck(_ int, q question) string {
	return `{"user_id":"` + q.userID() + `","permission":"` + q.permission.name +
		`","resource":{"type":"` + q.object.kind + `","id":"` + q.tenant.objectID(q.object) + `"}` + q.contextField() + `}`
}

func (ambitCalls) check(q question) request {
	return request{"POST", "/api/v1/check", q.tenant.id(), ambitCheck(0, q)}
}

func (ambitCalls) checkAll(batch []question) request {
	return request{"POST", "/api/v1/check/bulk", batch[0].tenant.id(), `{"checks":` + jsonList(batch, ambitCheck) + `}`}
}

func (ambitCalls) lookUp(q question) request {
	return request{"POST", "/api/v1/lookup/resources", q.tenant.id(),
		`{"user_id":"` + q.userID() + `","permission":"` + q.permission.name + `","type":"` + q.object.kind + `","limit":` + pageSizeText + q.contextField() + `}`}
}

func (ambitCalls) changeRole(c roleChange) request {
	return request{"PATCH", "/api/v1/users/" + c.tenant.userID(c.person), c.tenant.id(), `{"role":"` + c.to + `"}`}
}

// joining puts a person in a group. Only Ambit is asked to.
func joining(t tenant, group string, person int) change {
	path := "/api/v1/groups/" + group + "/members/" + t.userID(person)
	return change{request{"PUT", path, t.id(), "{}"}, request{"DELETE", path, t.id(), ""}}
}

// promotion gives a group a role that each of its members has as much as already.
func promotion(t tenant, group string) change {
	path := "/api/v1/groups/" + group
	return change{request{"PATCH", path, t.id(), `{"role":"viewer"}`}, request{"PATCH", path, t.id(), `{"role":null}`}}
}

func (ambitCalls) allowed(body []byte) (bool, error) {
	return verdict(body, `"allowed":true`, `"allowed":false`)
}

func (ambitCalls) allAllowed(body []byte) (answers []bool, err error) {
	var answer struct{ Data []struct{ Allowed bool } }
	err = json.Unmarshal(body, &answer)
	for _, item := range answer.Data {
		answers = append(answers, item.Allowed)
	}
	return answers, err
}

func (ambitCalls) found(body []byte) (ids []string, err error) {
	var answer struct{ Data []struct{ ID string } }
	err = json.Unmarshal(body, &answer)
	for _, item := range answer.Data {
		ids = append(ids, item.ID)
	}
	return ids, err
}
