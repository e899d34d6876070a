package product

import (
	"context"
	"errors"
	"log"

	"github.com/ambit-authz/ambit/client"
)

// Agent is a row of the product's own.
type Agent struct{ ID, Name, EnvironmentID string }

func (a Agent) resource() client.NewResource {
	return client.NewResource{Type: "agent", ID: a.ID, Name: a.Name, Parent: client.Ref{Type: "environment", ID: a.EnvironmentID}}
}

// SaveAgent creates, renames or moves an agent. Ambit refuses a person who may not.
func (p Product) SaveAgent(ctx context.Context, s Session, a Agent) error {
	if _, err := p.as(s).PutResource(ctx, a.resource()); err != nil {
		return err
	}
	_, err := p.DB.ExecContext(ctx, `INSERT INTO agents VALUES (?, ?, ?, ?, NULL) ON CONFLICT DO UPDATE
		SET name = excluded.name, environment_id = excluded.environment_id, assessment_id = NULL`, s.WorkspaceID, a.ID, a.Name, a.EnvironmentID)
	return err
}

// DeleteAgent deletes an agent, if the person may.
func (p Product) DeleteAgent(ctx context.Context, s Session, id string) error {
	agent := client.Ref{Type: "agent", ID: id}
	if allowed, err := p.as(s).Check(ctx, client.Check{Permission: "agent.delete", Resource: agent}); !allowed {
		return errors.Join(ErrDenied, err)
	}
	if _, err := p.DB.ExecContext(ctx, "DELETE FROM agents WHERE workspace_id = ? AND id = ?", s.WorkspaceID, id); err != nil {
		return err
	}
	if err := p.as(s).DeleteResource(ctx, agent); err != nil {
		log.Printf("the agent %q is deleted, but Ambit may still have it: %v", id, err)
	}
	return nil
}

// ListAgents returns the names of the first agents that a person may view.
func (p Product) ListAgents(ctx context.Context, s Session) ([]string, error) {
	filter, err := p.Ambit.In(s.WorkspaceID).LookupFilter(ctx, s.UserID, "agent.view", "agent")
	if err != nil {
		return nil, err
	}
	allowed, args, err := filter.SQL(client.Columns{
		ID: "id", Environment: "environment_id", Ancestors: map[string]string{"assessment": "assessment_id"},
	})
	if err != nil {
		return nil, err
	}
	return p.column(ctx, "SELECT name FROM agents WHERE "+allowed+" AND workspace_id = ? ORDER BY name LIMIT 50", append(args, s.WorkspaceID)...)
}

func (p Product) column(ctx context.Context, query string, args ...any) (values []string, err error) {
	rows, err := p.DB.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for rows.Next() {
		var value string
		if err := rows.Scan(&value); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}
