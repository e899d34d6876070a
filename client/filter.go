package client

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Filter describes the objects of a type, in one tenant, on which a person has a permission. An object is among them if and
// only if one of the fields takes it in. The zero Filter allows nothing.
type Filter struct {
	All bool `json:"all"`
	// EnvironmentIDs take in what lies in them at any depth, and OutsideEnvironments what lies in none.
	EnvironmentIDs      []string `json:"environment_ids"`
	OutsideEnvironments bool     `json:"outside_environments"`
	// Within are resources that take in what lies in them at any depth.
	Within []Ref    `json:"within"`
	IDs    []string `json:"ids"`
}

// LookupFilter returns a filter, with which you can list a person's objects from your own tables.
func (c *Client) LookupFilter(ctx context.Context, userID, permission, resourceType string) (Filter, error) {
	return fetch[Filter](ctx, c, post(lookup{UserID: userID, Permission: permission, Type: resourceType, Context: c.given}, "lookup", "filter"))
}

// Columns say where your table has what a filter asks about. Each is SQL of your own, and goes into the condition as it is.
type Columns struct {
	// ID is the row's ID in Ambit. Environment is the one that it lies in at any depth, and NULL if there is none.
	ID, Environment string
	// Ancestors has, for each type of resource that can hold the row, the ID of the one that does.
	Ancestors map[string]string
	// AncestorArrays is for a type of which several can hold the row, as nested folders do. Each is a PostgreSQL array of all their IDs.
	AncestorArrays map[string]string
}

// Postgres returns the filter as a condition for PostgreSQL, whose parameters are numbered from first. Each argument is a
// []string, which pgx sends as an array. IDs are unique only within a tenant, so add your own condition on that.
func (f Filter) Postgres(columns Columns, first int) (condition string, args []any, err error) {
	condition, err = f.condition(columns, func(column string, isArray bool, ids []string) (string, error) {
		if args = append(args, ids); isArray {
			return fmt.Sprintf("%s && $%d", column, first+len(args)-1), nil
		}
		return fmt.Sprintf("%s = ANY($%d)", column, first+len(args)-1), nil
	})
	return condition, args, err
}

// SQL is [Filter.Postgres] for any database whose parameters are question marks. Each ID is an argument of its own, and counts
// towards the database's limit on them.
func (f Filter) SQL(columns Columns) (condition string, args []any, err error) {
	condition, err = f.condition(columns, func(column string, isArray bool, ids []string) (string, error) {
		if isArray {
			return "", fmt.Errorf("%w: the array %s needs Filter.Postgres", ErrInvalid, column)
		}
		for _, id := range ids {
			args = append(args, id)
		}
		return column + " IN (?" + strings.Repeat(", ?", len(ids)-1) + ")", nil
	})
	return condition, args, err
}

// condition fails if it needs a column that is not given. To leave its part out would hide rows that the person may see.
func (f Filter) condition(columns Columns, among func(column string, isArray bool, ids []string) (string, error)) (string, error) {
	if f.All {
		return "(TRUE)", nil
	}
	type test struct {
		what, column string
		isArray      bool
		ids          []string
	}
	tests := []test{{"Environment", columns.Environment, false, f.EnvironmentIDs}, {"ID", columns.ID, false, f.IDs}}
	holders := map[string][]string{}
	for _, holder := range f.Within {
		holders[holder.Type] = append(holders[holder.Type], holder.ID)
	}
	for _, name := range slices.Sorted(maps.Keys(holders)) {
		t := test{fmt.Sprintf("Ancestors[%q]", name), columns.Ancestors[name], false, holders[name]}
		if array := columns.AncestorArrays[name]; array != "" {
			t.column, t.isArray = array, true
		}
		tests = append(tests, t)
	}
	var parts []string
	for _, t := range tests {
		if len(t.ids) == 0 {
			continue
		}
		if t.column == "" {
			return "", lacksColumn(t.what)
		}
		part, err := among(t.column, t.isArray, t.ids)
		if err != nil {
			return "", err
		}
		parts = append(parts, part)
	}
	switch {
	case f.OutsideEnvironments && columns.Environment == "":
		return "", lacksColumn("Environment")
	case f.OutsideEnvironments:
		parts = append(parts, columns.Environment+" IS NULL")
	case parts == nil:
		return "(FALSE)", nil
	}
	return "(" + strings.Join(parts, " OR ") + ")", nil
}

func lacksColumn(what string) error {
	return fmt.Errorf("%w: this filter needs Columns.%s", ErrInvalid, what)
}
