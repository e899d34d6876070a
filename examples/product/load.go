package product

import (
	"context"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/client"
)

// Load tells Ambit of a workspace's people and agents from before Ambit. If it fails, it can be run again.
func (p Product) Load(ctx context.Context, workspaceID string, members []client.NewUser, agents []Agent) error {
	var operations []client.Operation
	for _, member := range members {
		operations = append(operations, client.Put(member, "users", member.ID))
	}
	for _, a := range agents {
		operations = append(operations, client.Put(a.resource(), "resources", "agent", a.ID))
	}
	for batch := range slices.Chunk(operations, 1000) {
		if _, err := p.Ambit.In(workspaceID).Batch(ctx, batch...); err != nil {
			return err
		}
	}
	return nil
}

// Sweep deletes from Ambit the agents that failures have left there. It spares those that were made after some time, whose
// rows may still be on their way.
func (p Product) Sweep(ctx context.Context, workspaceID string, madeBefore time.Time) error {
	rows, err := p.column(ctx, "SELECT id FROM agents WHERE workspace_id = ?", workspaceID)
	if err != nil {
		return err
	}
	slices.Sort(rows)
	workspace := p.Ambit.In(workspaceID)
	for agent, err := range workspace.Resources(ctx, "agent") {
		if _, hasRow := slices.BinarySearch(rows, agent.ID); err == nil && !hasRow && agent.CreatedAt.Before(madeBefore) {
			err = workspace.DeleteResource(ctx, agent.Ref)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
