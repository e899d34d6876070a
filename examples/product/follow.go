package product

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/ambit-authz/ambit/client"
)

// Follow applies what is changed elsewhere, as in Ambit's console, until it fails or its context ends.
func (p Product) Follow(ctx context.Context) error {
	var cursor string
	if err := p.DB.QueryRowContext(ctx, "SELECT cursor FROM ambit_feed").Scan(&cursor); err != nil {
		return err
	}
	for page, err := range p.Ambit.Follow(ctx, client.FeedQuery{Cursor: cursor}) {
		if err == nil {
			err = p.applyPage(ctx, page)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// applyPage stores the cursor in the same transaction as the events' effects, so that each has its effect exactly once.
func (p Product) applyPage(ctx context.Context, page client.EventPage) error {
	tx, err := p.DB.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // It does nothing after a commit.
	for _, e := range page.Events {
		if err := apply(ctx, tx, e); err != nil {
			return err
		}
	}
	if _, err := tx.ExecContext(ctx, "UPDATE ambit_feed SET cursor = ?", page.Cursor); err != nil {
		return err
	}
	return tx.Commit()
}

func apply(ctx context.Context, tx *sql.Tx, e client.Event) (err error) {
	switch e.Type + " " + e.Target.Type {
	case "resource.moved agent":
		var after client.Resource
		if err := json.Unmarshal(e.After, &after); err != nil {
			return err
		}
		assessment := sql.NullString{String: after.Parent.ID, Valid: after.Parent.Type == "assessment"}
		_, err = tx.ExecContext(ctx, "UPDATE agents SET environment_id = NULLIF(?, ''), assessment_id = ? WHERE workspace_id = ? AND id = ?",
			e.EnvironmentID, assessment, e.TenantID, e.Target.ID)
	case "resource.moved assessment":
		_, err = tx.ExecContext(ctx, "UPDATE agents SET environment_id = NULLIF(?, '') WHERE workspace_id = ? AND assessment_id = ?",
			e.EnvironmentID, e.TenantID, e.Target.ID)
	case "resource.deleted agent":
		_, err = tx.ExecContext(ctx, "DELETE FROM agents WHERE workspace_id = ? AND id = ?", e.TenantID, e.Target.ID)
	case "resource.deleted assessment":
		_, err = tx.ExecContext(ctx, "DELETE FROM agents WHERE workspace_id = ? AND assessment_id = ?", e.TenantID, e.Target.ID)
	}
	return err
}
