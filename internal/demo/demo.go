// Package demo owns the sample tenant of `ambit serve --demo`. It is built through the directory's
// use cases from whatever the live model offers, so it knows no model's roles or permissions.
package demo

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// Tenant is the ID of the sample tenant, and Owner that of the person who owns it.
const (
	Tenant = "acme"
	Owner  = "olivia"
)

const (
	jane, sam, priya, tom = "jdoe", "sam", "priya", "tom"
	staging, production   = "staging", "production"
	// unfinished is the tenant's name until it is complete, so that a start that was cut short is noticed.
	unfinished = "Acme (the demo is being set up)"
)

var inStaging = records.Ref{Type: schema.Environment, ID: staging}

var people = map[string]string{Owner: "Olivia Okafor", jane: "Jane Doe", sam: "Sam Rivera", priya: "Priya Nair", tom: "Tom Müller"}

func person(id string) records.Person {
	return records.Person{ID: id, Email: id + "@acme.example", Name: people[id]}
}

// samples names the resources of the types that products commonly have. The first is in staging, the
// others in production. Any other type gets two that are named after it.
var samples = map[string][]sample{
	"agent":      {{"sales-bot", "Sales bot"}, {"billing-bot", "Billing bot"}, {"support-bot", "Support bot"}},
	"assessment": {{"launch-review", "Sales bot launch review"}, {"annual-audit", "Annual AI risk audit"}},
	"finding":    {{"prompt-injection", "Prompt injection through CRM notes"}, {"log-retention", "Transcripts are kept too long"}},
	"note":       {{"kickoff", "Kick-off notes"}},
}

type sample struct{ id, name string }

// Seed creates the sample tenant unless it exists, and leaves an existing one as it is. It returns a
// check to try, which a freshly seeded tenant allows.
func Seed(ctx context.Context, d *directory.Directory) (questions.Check, error) {
	model, err := d.Questions.Models.Live(ctx)
	if err != nil {
		return questions.Check{}, err
	}
	s := &seeder{access: d.Access, model: model, as: request.Operator(Tenant)}
	if err := s.seed(ctx); err != nil {
		return questions.Check{}, fmt.Errorf("set up the demo: %w", err)
	}
	return s.check(), nil
}

type seeder struct {
	access access.Part
	model  *schema.Model
	as     *request.Caller
}

func (s *seeder) seed(ctx context.Context) error {
	tenant, err := s.access.Tenants.Get(ctx, s.as, Tenant)
	if err == nil && tenant.Name != unfinished {
		return nil
	}
	if err == nil {
		err = s.access.Tenants.Delete(ctx, s.as, Tenant)
	}
	if err != nil && !refusal.Is(err, refusal.KindNotFound) {
		return err
	}
	for _, step := range []func(context.Context) error{s.addTenant, s.addPeople, s.addResources, s.share, s.addGroups} {
		if err := step(ctx); err != nil {
			return err
		}
	}
	_, err = s.access.Tenants.Update(ctx, s.as, Tenant, access.TenantChange{Name: new("Acme")})
	return err
}

func (s *seeder) addTenant(ctx context.Context) error {
	tenant := access.NewTenant{ID: Tenant, Name: unfinished, Owner: person(Owner)}
	if plans := s.model.Plans; len(plans) > 0 {
		tenant.Plan = plans[len(plans)/2].Name // some features, and some to upgrade to
	}
	if _, err := s.access.Tenants.Create(ctx, request.Operator(""), tenant); err != nil {
		return err
	}
	for _, id := range []string{staging, production} {
		if _, err := s.access.Environments.Create(ctx, s.as, id, capitalized(id)); err != nil {
			return err
		}
	}
	return nil
}

// role returns the role that many places below the owner's, or the last.
func (s *seeder) role(rank int) schema.Role { return s.model.Roles[min(rank, len(s.model.Roles)-1)] }

// alone is true of a model in which a tenant can have no member but its owner.
func (s *seeder) alone() bool { return s.model.SingleOwner && len(s.model.Roles) == 1 }

// accessIn limits a role to an environment if it can be limited.
func accessIn(role schema.Role, environment string) records.Access {
	if !role.Scopable || environment == "" {
		return records.Access{Role: role.Name}
	}
	return records.Access{Role: role.Name, Scope: records.ScopeScoped, EnvironmentIDs: []string{environment}}
}

func (s *seeder) addPeople(ctx context.Context) error {
	if s.alone() {
		return nil
	}
	for _, member := range []struct {
		id string
		records.Access
	}{
		{jane, accessIn(s.role(1), staging)},
		{sam, accessIn(s.role(2), production)},
		{priya, accessIn(s.role(2), "")},
		{tom, accessIn(s.role(len(s.model.Roles)), "")},
	} {
		if _, err := s.access.Users.Add(ctx, s.as, person(member.id), member.Access); err != nil {
			return err
		}
	}
	_, err := s.access.Invitations.Send(ctx, s.as, access.NewInvitation{Email: "noor@acme.example", Access: accessIn(s.role(2), staging)})
	return err
}

// resources lists the sample resources, each after the one that holds it.
func (s *seeder) resources() []access.NewResource {
	var all []access.NewResource
	homes := map[string][]records.Ref{
		schema.Environment: {inStaging, {Type: schema.Environment, ID: production}},
		schema.Tenant:      {{}},
	}
	// Each pass places the types whose parents the passes before it have placed.
	for range s.model.Types {
		for _, t := range s.model.Types {
			at := slices.IndexFunc(t.Parents, func(parent string) bool { return homes[parent] != nil })
			if at < 0 || homes[t.Name] != nil {
				continue
			}
			parents := homes[t.Parents[at]]
			if slices.Contains(t.Parents, schema.Environment) {
				parents = homes[schema.Environment]
			}
			for i, named := range samplesOf(t.Name) {
				ref := records.Ref{Type: t.Name, ID: named.id}
				all = append(all, access.NewResource{Ref: ref, Name: named.name, Parent: parents[min(i, len(parents)-1)]})
				homes[t.Name] = append(homes[t.Name], ref)
			}
		}
	}
	return all
}

func samplesOf(resourceType string) []sample {
	if known := samples[resourceType]; known != nil {
		return known
	}
	id, name := strings.ReplaceAll(resourceType, "_", "-"), capitalized(strings.ReplaceAll(resourceType, "_", " "))
	return []sample{{id + "-1", name + " 1"}, {id + "-2", name + " 2"}}
}

func capitalized(word string) string { return strings.ToUpper(word[:1]) + word[1:] }

func (s *seeder) addResources(ctx context.Context) error {
	for i, resource := range s.resources() {
		if resource.OwnerID = Owner; !s.alone() && i%3 == 1 {
			resource.OwnerID = priya
		}
		if _, err := s.access.Resources.Create(ctx, s.as, resource); err != nil {
			return err
		}
	}
	return nil
}

// share gives two people who are never scoped a resource role and a grant, on the first resource of
// each type that has such things.
func (s *seeder) share(ctx context.Context) error {
	for _, resource := range s.resources() {
		t := s.model.Type(resource.Type)
		if s.alone() || resource.ID != samplesOf(t.Name)[0].id {
			continue
		}
		if len(t.Roles) > 0 {
			if _, err := s.access.Resources.SetMember(ctx, s.as, resource.Ref, priya, access.ResourceRole{Role: t.Roles[0].Name}); err != nil {
				return err
			}
		}
		if len(t.Grantable) > 0 {
			grant := access.NewGrant{Resource: resource.Ref, Permissions: t.Grantable[:min(2, len(t.Grantable))]}
			if _, err := s.access.Grants.Create(ctx, s.as, records.Holder{User: tom}, grant); err != nil {
				return err
			}
		}
	}
	return nil
}

// addGroups puts Priya in Backend and that in Engineering, which gets a role on the second resource of each type that has roles.
func (s *seeder) addGroups(ctx context.Context) error {
	const engineering, backend = "engineering", "backend"
	if !s.model.Groups || s.alone() {
		return nil
	}
	for _, id := range []string{engineering, backend} {
		if _, err := s.access.Groups.Create(ctx, s.as, id, access.GroupSettings{Name: capitalized(id)}); err != nil {
			return err
		}
	}
	if _, err := s.access.Groups.AddSubgroup(ctx, s.as, engineering, backend); err != nil {
		return err
	}
	for _, resource := range s.resources() {
		if t := s.model.Type(resource.Type); len(t.Roles) > 0 && resource.ID != samplesOf(t.Name)[0].id {
			role := access.ResourceRole{Role: t.Roles[min(1, len(t.Roles)-1)].Name}
			if _, err := s.access.Resources.SetGroup(ctx, s.as, resource.Ref, engineering, role); err != nil {
				return err
			}
		}
	}
	_, err := s.access.Groups.SetMember(ctx, s.as, backend, priya, nil)
	return err
}

// check picks the most telling thing that the tenant allows: Jane updating an agent, if the model
// has that. It falls back on the owner where Jane could do nothing.
func (s *seeder) check() questions.Check {
	best, bestScore := questions.Check{UserID: Owner, Permission: s.model.Permissions[0].Name, Resource: inStaging}, 0
	resources := s.resources()
	for _, name := range s.role(1).Permissions {
		permission := s.model.Permission(name)
		check, score := questions.Check{UserID: jane, Permission: name, Resource: inStaging}, 1
		first := slices.IndexFunc(resources, func(r access.NewResource) bool { return r.Type == permission.Kind() })
		if first >= 0 && (resources[first].Parent == inStaging || !s.role(1).Scopable) {
			t := s.model.Type(permission.Kind())
			check.Resource = resources[first].Ref
			for _, telling := range []bool{name != t.Guards.Create, name == t.Guards.Update, t.Name == "agent"} {
				if telling {
					score++
				}
			}
		}
		if !s.alone() && permission.Feature == "" && score > bestScore {
			best, bestScore = check, score
		}
	}
	return best
}
