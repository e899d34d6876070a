package request

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/suggest"
	"github.com/ambit-authz/ambit/relations"
	"github.com/ambit-authz/ambit/schema"
)

// Context is what a caller tells the model's conditions along with a question. The zero Context tells them nothing.
type Context struct {
	// Values are JSON, by name. A null is the same as no value.
	Values map[string]json.RawMessage `json:",omitempty"`
	// Typed are more values, as a person types them in a form or on a command line.
	Typed map[string]string `json:",omitempty"`
	// OwnAddress gives the conditions the caller's address, as Ambit's own guards do.
	OwnAddress bool `json:",omitempty"`
	// Now, unless zero, stands in for the time of the request. Only a model's test sets it.
	Now time.Time `json:",omitzero"`
}

// IsZero reports whether the context tells the conditions nothing.
func (c Context) IsZero() bool {
	return len(c.Values)+len(c.Typed) == 0 && !c.OwnAddress && c.Now.IsZero()
}

// Complete checks a context against the model, and adds the defaults and the time. It returns nil in a model without conditions.
func (v *View) Complete(given Context) (*relations.Context, error) {
	if len(v.Model.Conditions) == 0 && len(given.Values)+len(given.Typed) == 0 {
		return nil, nil
	}
	values, err := v.readValues(given)
	if err != nil {
		return nil, err
	}
	if given.OwnAddress && v.Model.RequestValue(schema.IP) != nil && v.Address().IsValid() {
		values[schema.IP] = v.Address().String()
	}
	defaults := caveat.Reader{Limit: caveat.DefaultsLimit}
	for _, c := range v.Model.Conditions {
		if c.UsesNow {
			values[schema.Now] = cmp.Or(given.Now, v.Now).UTC().Format(time.RFC3339Nano)
		}
		for _, declared := range c.Request {
			if _, there := values[declared.Name]; !there && declared.Default != nil {
				if values[declared.Name], err = defaults.Read(declared.Name, caveat.Type(declared.Type), declared.Default); err != nil {
					return nil, err
				}
			}
		}
	}
	return &relations.Context{Values: values}, nil
}

// Shared is a context that several questions have in common.
type Shared struct {
	given    Context
	complete *relations.Context
}

// Share checks a context once for several questions.
func (v *View) Share(given Context) (*Shared, error) {
	complete, err := v.Complete(given)
	return &Shared{given, complete}, err
}

// CompleteOver is Complete for a question whose own values are laid over shared ones, which may be nil.
func (v *View) CompleteOver(shared *Shared, own Context) (*relations.Context, error) {
	switch {
	case shared == nil || shared.given.IsZero() && !own.IsZero():
		return v.Complete(own)
	case own.IsZero():
		return shared.complete, nil
	}
	both := shared.given
	both.Values = map[string]json.RawMessage{}
	maps.Copy(both.Values, shared.given.Values)
	maps.Copy(both.Values, own.Values)
	return v.Complete(both)
}

func (v *View) readValues(given Context) (caveat.Values, error) {
	values, reader := caveat.Values{}, caveat.Reader{Limit: caveat.ContextLimit}
	names := slices.AppendSeq(slices.Collect(maps.Keys(given.Values)), maps.Keys(given.Typed))
	slices.Sort(names) // so that the same request always gets the same error
	for _, name := range names {
		declared := v.Model.RequestValue(name)
		if declared == nil {
			return nil, v.undeclared(name)
		}
		t, text := caveat.Type(declared.Type), given.Values[name]
		if typed, ok := given.Typed[name]; ok {
			text = t.FromText(typed)
		}
		if caveat.IsNull(text) {
			continue
		}
		var err error
		if values[name], err = reader.Read(name, t, text); err != nil {
			return nil, input.Value("context", err)
		}
	}
	return values, nil
}

func (v *View) undeclared(name string) error {
	if name == schema.Now {
		return refusal.Invalid("context.now", "is the time of the request, which Ambit supplies: leave it out")
	}
	for _, c := range v.Model.Conditions {
		if c.Setting(name) != nil {
			return refusal.Invalid("context."+name, "is a setting of the condition %s, which a request can never supply", c.Name)
		}
	}
	const longest = 64
	name = strings.ToValidUTF8(name[:min(len(name), longest)], "")
	declared := lists.Map(v.Model.RequestValues(), func(declared schema.RequestValue) string { return declared.Name })
	return refusal.Invalid("context."+name, "is a name that no condition declares%s", suggest.Hint(name, declared))
}

// guardContext is the context in which Ambit's own guards ask: the caller's address, the defaults and the time.
func (v *View) guardContext() *relations.Context {
	if v.forGuards == nil {
		v.forGuards, _ = v.Complete(Context{OwnAddress: true}) // The defaults were checked with the model.
	}
	return v.forGuards
}
