package imports

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// groupTitles are the folded titles of the extra column that lists a person's groups.
var groupTitles = []string{"groups", "group", "groupids", "groupid"}

// listedGroup is a group in a cell, and when the membership of it ends.
type listedGroup struct {
	id    string
	until relations.Expiry
}

// withDeadline matches a group as an access review writes one whose membership ends.
var withDeadline = regexp.MustCompile(`^(.+) \(until ([^()]+)\)$`)

// groupsIn reads a cell that names one group, or lists several. It leaves out everyone, and a membership that has ended.
func (o *offers) groupsIn(cell string) ([]listedGroup, error) {
	if cell == "" {
		return nil, nil
	}
	if err := o.learnGroups(); err != nil {
		return nil, err
	}
	var listed []listedGroup
	for _, name := range o.groups.split(cell) {
		var until relations.Expiry
		if parts := withDeadline.FindStringSubmatch(name); parts != nil && !o.groups.ids[name] {
			deadline, err := time.Parse(time.RFC3339, parts[2])
			if err != nil {
				return nil, refusal.Invalid("groups", "has the deadline %.64q, which is not a time such as 2030-01-31T18:00:00Z", parts[2])
			}
			if !deadline.After(o.Now) {
				continue
			}
			name, until = parts[1], records.ExpiryOf(&deadline)
		}
		id, err := o.groups.find("groups", name)
		if err != nil || id == "" {
			return nil, cmp.Or(err, error(refusal.Invalid("groups", "names an unknown group, %.256q: create it first, or rename the column to have it ignored", name)))
		}
		if id != records.Everyone && !slices.ContainsFunc(listed, func(g listedGroup) bool { return g.id == id }) {
			listed = append(listed, listedGroup{id, until})
		}
		if len(listed) > records.MaxOfferedGroups {
			return nil, refusal.Invalid("groups", "names more than %d groups, which is the limit for one row", records.MaxOfferedGroups)
		}
	}
	slices.SortFunc(listed, func(a, b listedGroup) int { return cmp.Compare(a.id, b.id) })
	return listed, nil
}

// learnGroups reads the tenant's groups, for a caller who may manage them.
func (o *offers) learnGroups() error {
	if o.groups != nil {
		return nil
	}
	if err := o.Permit(schema.ManageGroups); err != nil {
		return inColumn("groups", err)
	}
	all, err := records.Groups.Unordered(o.Reader, records.Where("tenant_id = ?", o.Tenant))
	o.groups = newNames()
	for _, g := range all {
		o.groups.add(g.ID, g.Name)
	}
	return err
}

// coverGroups refuses a caller who could not put someone in some groups.
func (o *offers) coverGroups(groups []listedGroup) error {
	for _, g := range groups {
		refused, known := o.joinable[g]
		if !known {
			refused = inColumn("groups", o.CoverGroup(g.id, g.until))
			o.joinable[g] = refused
		}
		if refused != nil {
			return refused
		}
	}
	return nil
}

func groupIDs(groups []listedGroup) []string {
	return lists.Map(groups, func(g listedGroup) string { return g.id })
}

func joiningsOf(user string, groups []listedGroup) []access.Joining {
	return lists.Map(groups, func(g listedGroup) access.Joining {
		return access.Joining{GroupMembership: records.GroupMembership{Group: g.id, User: user}, ExpiresAt: records.DeadlineOf(g.until)}
	})
}
