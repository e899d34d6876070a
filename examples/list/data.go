package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"

	"github.com/ambit-authz/ambit/client"
)

// Each assessment holds 100 agents, and the assessments are spread over 100 environments.
const perAssessment, environments = 100, 100

// fill gives both stores the same agents, unless an earlier run has. The owner may see them all, and the manager those of one
// environment. The reviewer has a role on five assessments through a group, and grants on ten agents.
func (p product) fill(ctx context.Context, rows int) error {
	if rows < 1000 {
		return errors.New("-rows must be at least 1000")
	}
	var filled bool
	if err := p.db.QueryRow(ctx, "SELECT to_regclass('agents') IS NOT NULL").Scan(&filled); err != nil || filled {
		return err
	}
	log.Printf("Making %d agents", rows)
	for batch := range slices.Chunk(operations(rows), 1000) {
		if _, err := p.ambit.Batch(ctx, batch...); err != nil {
			return err
		}
	}
	_, err := p.db.Exec(ctx, fmt.Sprintf(`
		CREATE TABLE agents AS SELECT '%s'::text AS tenant_id, 'agent-' || n AS id, 'assessment-' || n / %d AS assessment_id,
			'environment-' || n / %[2]d %% %d AS environment_id, to_timestamp(n::bigint * 2654435761 %% 4294967291) AS changed_at
		FROM generate_series(0, %d) n;
		ALTER TABLE agents ADD PRIMARY KEY (tenant_id, id);
		CREATE INDEX ON agents (tenant_id, changed_at);
		CREATE INDEX ON agents (tenant_id, environment_id, changed_at);
		CREATE INDEX ON agents (tenant_id, assessment_id);
		ANALYZE agents`, tenant, perAssessment, environments, rows-1))
	return err
}

func operations(rows int) []client.Operation {
	nth := func(objectType string, n int) client.Ref {
		return client.Ref{Type: objectType, ID: fmt.Sprint(objectType, "-", n)}
	}
	all := []client.Operation{client.Put(client.NewTenant{Owner: client.Person{ID: "owner"}}, "tenants", tenant)}
	for n := range environments {
		all = append(all, client.Put(client.Environment{}, "environments", nth("environment", n).ID))
	}
	for n := range rows {
		assessment := nth("assessment", n/perAssessment)
		if n%perAssessment == 0 {
			all = append(all, client.Put(client.NewResource{Parent: nth("environment", n/perAssessment%environments)}, "resources", "assessment", assessment.ID))
		}
		all = append(all, client.Put(client.NewResource{Parent: assessment}, "resources", "agent", nth("agent", n).ID))
	}
	all = append(all,
		client.Put(client.NewUser{Access: client.Access{Role: "manager", Scope: client.ScopeScoped, EnvironmentIDs: []string{"environment-1"}}}, "users", "manager"),
		client.Put(map[string][]string{"permissions": {}}, "roles", "guest"),
		client.Put(client.NewUser{Access: client.Access{Role: "guest"}}, "users", "reviewer"),
		client.Put(client.NewGroup{}, "groups", "reviewers"),
		client.Put(nil, "groups", "reviewers", "members", "reviewer"),
	)
	for n := range 5 {
		all = append(all, client.Put(map[string]string{"role": "reviewer"}, "resources", "assessment", nth("assessment", n).ID, "groups", "reviewers"))
	}
	for n := range 10 {
		grant := client.NewGrant{ResourceType: "agent", ResourceID: nth("agent", rows-1-n).ID, Permissions: []string{"view"}}
		all = append(all, client.Post(grant, "users", "reviewer", "grants"))
	}
	return all
}
