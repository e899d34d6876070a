package questions

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Names are what to call some people, groups and objects.
type Names map[records.Ref]string

// Of returns the ID of what has no name.
func (n Names) Of(ref records.Ref) string { return cmp.Or(n[ref], ref.ID) }

// Names returns the names of those of some people, groups, tenants, environments and resources that the caller may view.
func (s Search) Names(ctx context.Context, c *request.Caller, refs []records.Ref) (Names, error) {
	return request.Read(ctx, s.requests, c, func(v *request.View) (Names, error) {
		if err := v.RefuseCheckKey(); err != nil {
			return nil, err
		}
		return namesOf(v, refs...)
	})
}

func namesOf(v *request.View, refs ...records.Ref) (Names, error) {
	var people, groups, tenants []string
	var objects []records.Ref
	for _, ref := range refs {
		switch {
		case ref.ID == "":
		case ref.Type == schema.Environment || v.Model.Type(ref.Type) != nil:
			objects = append(objects, ref)
		case ref == records.UserRef(ref.ID):
			people = append(people, ref.ID)
		case ref == records.GroupRef(ref.ID):
			groups = append(groups, ref.ID)
		case ref.Type == schema.Tenant:
			tenants = append(tenants, ref.ID)
		}
	}
	n := Names{}
	for _, err := range []error{n.addPeople(v, lists.Distinct(people)), n.addGroups(v, groups), n.addTenants(v, tenants), n.addObjects(v, objects)} {
		if _, err := request.Passes(err); err != nil {
			return nil, err
		}
	}
	return n, nil
}

// permitPeople lets in those who may be told who someone is.
func permitPeople(v *request.View) error {
	if v.Tenant == relations.Platform {
		return v.RequireEverything()
	}
	return v.Permit(schema.ViewUsers)
}

func (n Names) addPeople(v *request.View, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	people, err := peopleBehind(v, ids)
	for _, p := range people {
		n[records.UserRef(p.ID)] = p.Called()
	}
	return err
}

// peopleBehind returns those of some people whom the tenant knows, or its audit log has seen leave. The platform knows everyone.
func peopleBehind(v *request.View, ids []string) ([]records.Person, error) {
	if err := permitPeople(v); err != nil {
		return nil, err
	}
	if v.Tenant == relations.Platform {
		accounts, err := records.Accounts.Unordered(v.Reader, records.Where("id IN list(?)", sqldb.List(ids)))
		if err != nil {
			return nil, err
		}
		return v.AsPeople(accounts)
	}
	known, err := v.KnownPeople(ids)
	var people []records.Person
	unknown := slices.DeleteFunc(slices.Clone(ids), func(id string) bool {
		p, found := known[id]
		if found {
			people = append(people, p)
		}
		return found
	})
	if err != nil || len(unknown) == 0 {
		return people, err
	}
	former, err := formerMembers(v, records.Where("user_id IN list(?) AND user_id <> ''", sqldb.List(unknown)))
	return append(people, former...), err
}

// formerMembers returns those who left, as the events among some that the caller may read last describe them.
func formerMembers(v *request.View, among *records.Filter) (people []records.Person, _ error) {
	f, err := readableEvents(v, AuditFilter{EventType: string(events.UserRemoved)})
	if permitted, err := request.Passes(err); !permitted {
		return nil, err
	}
	f.AndAny([]*records.Filter{among})
	states, err := v.Column("SELECT before_state FROM audit_events"+f.String()+" ORDER BY id DESC", f.Args...)
	seen := map[string]bool{}
	for _, state := range states {
		var p records.Person
		if json.Unmarshal([]byte(state), &p) == nil && !seen[p.ID] {
			people, seen[p.ID] = append(people, p), true
		}
	}
	return people, err
}

func (n Names) addGroups(v *request.View, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	if err := permitPeople(v); err != nil {
		return err
	}
	groups, err := v.GroupsNamed(ids)
	for id, g := range groups {
		n[records.GroupRef(id)] = g.Name
	}
	return err
}

func (n Names) addTenants(v *request.View, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	f := records.Where("id IN list(?)", sqldb.List(ids))
	if !v.HasPower(schema.ListTenants) {
		if f.And("id = ?", v.Tenant); v.Enter() != nil {
			return nil
		}
	}
	tenants, err := records.Tenants.Unordered(v.Reader, f)
	for _, t := range tenants {
		n[t.Ref()] = t.Name
	}
	return err
}

func (n Names) addObjects(v *request.View, refs []records.Ref) error {
	if len(refs) == 0 || v.Tenant == relations.Platform {
		return nil
	}
	see := sightOf
	if v.Who.Kind == request.CheckKey { // It enters no tenant, but its lookups and explanations name what they find.
		see = sightWithin
	}
	s, err := see(v, lists.Distinct(lists.Map(refs, func(ref records.Ref) string { return ref.Type }))...)
	if err != nil {
		return err
	}
	found, err := s.named(refs)
	for _, r := range found {
		n[r.Ref] = r.Name
	}
	return err
}

// named returns those of some objects that exist and are visible.
func (s sight) named(refs []records.Ref) ([]records.Resource, error) {
	keys := sqldb.List(lists.Distinct(lists.Map(refs, records.Ref.Key)))
	environments, failed := records.Resources.Unordered(s.Reader, s.Environments().And("ref IN list(?)", keys))
	resources, err := records.Resources.Unordered(s.Reader, records.Where("tenant_id = ? AND ref IN list(?)", s.Tenant, keys))
	if err := cmp.Or(failed, err); err != nil {
		return nil, err
	}
	return s.confirmed(append(environments, slices.DeleteFunc(resources, func(r records.Resource) bool { return s.Reaches[r.Type].IsEmpty() })...))
}
