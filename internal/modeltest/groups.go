package modeltest

import (
	"context"

	"go.yaml.in/yaml/v3"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/formats/yamlfile"
)

// declareGroups creates each group with its role. The group everyone is there already.
func (p *parser) declareGroups(n *yaml.Node, environments []string) (groups []holder) {
	if !p.Model.Groups && !yamlfile.Absent(n) {
		p.Fail(n, `the model has no groups: add "groups: true" to it`)
	}
	for _, e := range p.Entries(n, "groups") {
		g := p.holder(e, environments, "a group", "members", "groups")
		groups, p.groups = append(groups, g), append(p.groups, g.id)
		p.step(g.at, func(ctx context.Context, part access.Part, as *request.Caller) error {
			_, _, err := part.Groups.Put(ctx, as, g.id, access.GroupSettings{Access: g.access})
			return err
		})
	}
	return groups
}

// fillGroups gives each group its members, its subgroups and what it holds on resources. A person may also list their own groups.
func (p *parser) fillGroups(groups, people []holder) {
	for _, g := range groups {
		for _, n := range p.List(g.fields["members"], "members") {
			p.join(n, g.id, p.choice(n, "person", p.people))
		}
		for _, n := range p.List(g.fields["groups"], "groups") {
			child := p.choice(n, "group", p.groups)
			p.step(n, func(ctx context.Context, part access.Part, as *request.Caller) error {
				_, err := part.Groups.AddSubgroup(ctx, as, g.id, child)
				return err
			})
		}
		p.holdings(g, records.Holder{Group: g.id})
	}
	for _, who := range people {
		for _, n := range p.List(who.fields["groups"], "groups") {
			p.join(n, p.choice(n, "group", p.groups), who.id)
		}
	}
}

func (p *parser) join(at *yaml.Node, group, person string) {
	p.step(at, func(ctx context.Context, part access.Part, as *request.Caller) error {
		_, err := part.Groups.SetMember(ctx, as, group, person, nil)
		return err
	})
}
