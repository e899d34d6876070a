package sqldb

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"strings"
)

// Remembering returns a transaction that does not repeat a query unless it has written something since that could alter the
// answer. It is for many small use cases in one transaction, which look up the same rows again and again. Whoever uses it
// must hold a lock on all that they read.
func Remembering(tx Tx) Tx { return &remembering{Tx: tx, answers: map[string]map[string]answer{}} }

type remembering struct {
	Tx
	// answers are by the query's text, and then by its arguments.
	answers map[string]map[string]answer
}

// answer has the values of each row's fields.
type answer [][]reflect.Value

// maxRemembered is the most rows in an answer that is worth its memory.
const maxRemembered = 16

// Run remembers only single queries. Several at once are read in one round trip anyway.
func (r *remembering) Run(ctx context.Context, statements ...Statement) error {
	for _, s := range statements {
		if !strings.HasPrefix(strings.TrimSpace(s.Query), "SELECT") {
			r.forget(s.Query)
			return r.Tx.Run(ctx, statements...)
		}
	}
	if len(statements) != 1 {
		return r.Tx.Run(ctx, statements...)
	}
	s := statements[0]
	args, err := bind(s.Args, false)
	if err != nil {
		return err
	}
	key := fmt.Sprintf("%#v", args)
	if rows, known := r.answers[s.Query][key]; known {
		return rows.replay(s)
	}
	rows, whole, visit := answer{}, true, s.Visit
	s.Visit = func() error {
		row := make([]reflect.Value, len(s.Fields))
		for i, field := range s.Fields {
			row[i] = reflect.New(reflect.TypeOf(field).Elem()).Elem()
			row[i].Set(reflect.ValueOf(field).Elem())
			// The caller may change the contents of a list or a map.
			whole = whole && (row[i].Kind() != reflect.Slice && row[i].Kind() != reflect.Map || row[i].IsNil())
		}
		if whole = whole && len(rows) < maxRemembered; whole {
			rows = append(rows, row)
		}
		return visit()
	}
	if err := r.Tx.Run(ctx, s); err != nil || !whole {
		return err
	}
	if r.answers[s.Query] == nil {
		r.answers[s.Query] = map[string]answer{}
	}
	r.answers[s.Query][key] = rows
	return nil
}

func (rows answer) replay(s Statement) error {
	for _, row := range rows {
		for i, field := range s.Fields {
			reflect.ValueOf(field).Elem().Set(row[i])
		}
		if err := s.Visit(); err != nil {
			return err
		}
	}
	return nil
}

// forget drops what a statement may outdate. An insertion alters only its own table, while a deletion can cascade to any.
func (r *remembering) forget(statement string) {
	rest, inserts := strings.CutPrefix(statement, "INSERT INTO ")
	table, _, _ := strings.Cut(rest, " ")
	maps.DeleteFunc(r.answers, func(query string, _ map[string]answer) bool { return !inserts || strings.Contains(query, table) })
}

func (r *remembering) Exec(ctx context.Context, query string, args ...any) (int64, error) {
	r.forget(query)
	return r.Tx.Exec(ctx, query, args...)
}

func (r *remembering) Send(ctx context.Context, query string, args ...any) error {
	r.forget(query)
	return r.Tx.Send(ctx, query, args...)
}
