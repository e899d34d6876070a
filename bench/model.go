package main

import (
	"bytes"
	"slices"

	"github.com/ambit-authz/ambit/schema"
)

// modelSource is the model that Ambit serves for a dataset: the default one, or a variant of it.
func (d dataset) modelSource() []byte {
	source, _ := schema.Source("default")
	if d.Grouping == groupsOff {
		source = bytes.Replace(source, []byte("\ngroups: true"), []byte("\ngroups: false"), 1)
	}
	if d.Networks {
		source = slices.Concat(source, []byte(networkYAML))
	}
	return source
}

func (d dataset) model() (*schema.Model, error) { return schema.Parse(d.Name+".yaml", d.modelSource()) }
