package sqldb

import (
	"context"
	"database/sql"
	"errors"
	"strings"

	"github.com/ambit-authz/ambit/internal/fold"
)

// fillSearchTexts is the migration that lets a search find the tenants and resources whose names are not ASCII.
func fillSearchTexts(ctx context.Context, tx *sql.Tx) error {
	for _, table := range []struct{ read, write string }{
		{"SELECT id, 'tenant:' || id, name FROM tenants", "UPDATE tenants SET search = $1 WHERE id = $2 AND $3 <> ''"},
		{"SELECT tenant_id, ref, name FROM resources", "UPDATE resources SET search = $1 WHERE tenant_id = $2 AND ref = $3"},
	} {
		found, err := unsearchable(ctx, tx, table.read)
		if err != nil {
			return err
		}
		for _, row := range found {
			if _, err := tx.ExecContext(ctx, table.write, row.search, row.tenant, row.ref); err != nil {
				return err
			}
		}
	}
	return nil
}

type searchText struct{ tenant, ref, search string }

// unsearchable returns those of a query's tenants, refs and names that need a search text.
func unsearchable(ctx context.Context, tx *sql.Tx, query string) (found []searchText, err error) {
	rows, err := tx.QueryContext(ctx, query)
	if err != nil {
		return nil, err
	}
	for rows.Next() {
		var row searchText
		var name string
		if err := rows.Scan(&row.tenant, &row.ref, &name); err != nil {
			return nil, errors.Join(err, rows.Close())
		}
		_, id, _ := strings.Cut(row.ref, ":")
		if row.search = fold.NameSearch(id, name); row.search != "" {
			found = append(found, row)
		}
	}
	return found, rows.Err()
}
