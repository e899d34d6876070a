package console

import (
	"slices"

	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// feature is a row of the table of plans.
type feature struct {
	Name        string
	Permissions []string
	// Included has an entry for each of the model's plans.
	Included []bool
}

func plans(v *visit) error {
	if len(v.Model.Plans) == 0 {
		return errNoPage
	}
	var features []feature
	for _, plan := range v.Model.Plans {
		for _, name := range plan.Features {
			if !slices.ContainsFunc(features, func(f feature) bool { return f.Name == name }) {
				features = append(features, featureOf(v.Model, name))
			}
		}
	}
	return v.render("plan", features)
}

func featureOf(model *schema.Model, name string) feature {
	f := feature{Name: name, Included: lists.Map(model.Plans, func(p schema.Plan) bool { return slices.Contains(p.Features, name) })}
	for _, p := range model.Permissions {
		if p.Feature == name {
			f.Permissions = append(f.Permissions, p.Name)
		}
	}
	return f
}
