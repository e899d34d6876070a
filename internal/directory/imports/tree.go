package imports

import (
	"cmp"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// site is an object in which an import may create others: one that exists, or one that it will create.
type site struct {
	// anchor is the object itself if it exists, and otherwise the nearest one above it that does.
	// SpiceDB knows nothing yet of what lies between, so the caller's rights are asked there.
	anchor      records.Place
	environment string
	depth       int
	// gained is what the caller gets here as the creator of new objects at or above it.
	gained []string
}

// placeWithParents places a row, after the rows that create what it lies in.
func (r *resourceImport) placeWithParents(row *resourceRow) error {
	var line []*resourceRow
	for ; row != nil && row.state == unplaced && !row.repeats; row = r.creatorOf(row.Parent) {
		row.state, line = placing, append(line, row)
	}
	for _, row := range slices.Backward(line) {
		parent := r.creatorOf(row.Parent)
		if parent != nil && parent.state == faulty { // that fault is the one to mend
			row.state = faulty
			continue
		}
		sound, err := r.blame(row.number, r.place(row, parent))
		if err != nil {
			return err
		}
		if row.state = placed; !sound {
			row.state = faulty
		}
	}
	return nil
}

// creatorOf returns the row that creates an object, if one does.
func (r *resourceImport) creatorOf(ref records.Ref) *resourceRow {
	if r.held[ref] != nil {
		return nil
	}
	return r.byRef[ref]
}

func (r *resourceImport) place(row, parent *resourceRow) error {
	if parent != nil && parent.state == placing {
		return refusal.Invalid("parent_id", "is %q, which is this resource or lies in it", row.Parent.ID)
	}
	in, err := r.siteOf(row.Parent, parent)
	if err != nil {
		return err
	}
	may := r.rightsAt(in, row.Type)
	if row.OwnerID != "" {
		may.refused = cmp.Or(may.refused, may.noOwner)
	}
	switch held := r.held[row.Ref]; {
	case may.refused != nil:
		return may.refused
	case held != nil && held.Parent != row.Parent:
		return contradicts("parent_id", "is not where the %s lies now", row.Ref)
	case held != nil && row.OwnerID != "" && row.OwnerID != held.OwnerID:
		return contradicts("owner_id", "is not who owns the %s now", row.Ref)
	case held != nil:
		return nil
	case in.depth == records.MaxNesting:
		return refusal.Invalid("parent_id", "is too deep: resources nest at most %d levels", records.MaxNesting)
	case row.Type == schema.Environment:
		row.site = &site{anchor: in.anchor, environment: row.ID}
		return nil
	}
	row.site, row.EnvironmentID = &site{in.anchor, in.environment, in.depth + 1, in.gained}, in.environment
	if may.noOwner == nil && r.Who.ActsAsMember() {
		row.creator = r.Who.User
		if roles := r.Model.Type(row.Type).Roles; len(roles) > 0 {
			row.site.gained = roles[0].Permissions
			if len(in.gained) > 0 {
				row.site.gained = lists.Distinct(slices.Concat(in.gained, roles[0].Permissions))
			}
		}
	}
	return nil
}

func (r *resourceImport) siteOf(ref records.Ref, creator *resourceRow) (*site, error) {
	switch {
	case creator != nil:
		return creator.site, nil
	case r.sites[ref] != nil:
		return r.sites[ref], nil
	case ref == r.WholeTenant().Ref:
		r.sites[ref] = &site{anchor: r.WholeTenant()}
		return r.sites[ref], nil
	case r.held[ref] == nil:
		return nil, refusal.Invalid("parent_id", "names the %s, which is neither in this tenant nor in the file", ref)
	}
	depth, err := r.Depth(ref)
	r.sites[ref] = &site{anchor: r.held[ref].Place(), environment: r.held[ref].EnvironmentID, depth: depth}
	return r.sites[ref], err
}

// rights say whether the caller may create objects of a type at a site, and whether those may be
// given an owner, which they may not under a support grant.
type rights struct{ refused, noOwner error }

type rightsKey struct {
	objectType     string
	anchor         records.Ref
	newEnvironment bool
}

func (r *resourceImport) rightsAt(in *site, objectType string) rights {
	guard := r.Model.EnvironmentGuards.Create
	if t := r.Model.Type(objectType); t != nil {
		guard = t.Guards.Create
	}
	permission := r.Model.Permission(guard)
	if r.Who.Unrestricted() || slices.Contains(in.gained, guard) && permission.Feature == "" && r.Who.KeyAllows(guard) {
		return rights{}
	}
	key := rightsKey{objectType, in.anchor.Ref, in.environment != in.anchor.Environment}
	may, known := r.rights[key]
	if known {
		return may
	}
	may = rights{inColumn("type", r.Require(guard, in.anchor)), inColumn("owner_id", r.RequireWithoutSupport(guard, in.anchor))}
	if key.newEnvironment && permission != nil && may.refused == nil {
		if everywhere, err := r.SeesEverywhere(guard); err != nil || !everywhere {
			may.refused = cmp.Or(err, inColumn("type", refusal.Forbidden("This needs the permission %s in every environment.", guard)))
		}
	}
	if may.noOwner != nil && !refusal.Is(may.noOwner, refusal.KindForbidden) {
		may.refused = may.noOwner
	}
	r.rights[key] = may
	return may
}
