package relations

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"
	"google.golang.org/protobuf/types/known/structpb"

	"github.com/ambit-authz/ambit/internal/caveat"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// Caveat is a relationship's caveat as zed writes it: the name, a colon, and the stored context in JSON. The JSON
// has one form, so that equal caveats are equal strings. The empty Caveat is none.
type Caveat string

// CaveatOf joins a caveat's name and its stored context, which has no space and has its keys in order.
func CaveatOf(name string, stored json.RawMessage) Caveat { return Caveat(name + ":" + string(stored)) }

// Name is the caveat's name in the schema.
func (c Caveat) Name() string {
	name, _, _ := strings.Cut(string(c), ":")
	return name
}

// Stored returns the stored context, as encoding/json decodes it.
func (c Caveat) Stored() (values map[string]any) {
	if _, text, _ := strings.Cut(string(c), ":"); json.Unmarshal([]byte(text), &values) != nil {
		return nil // Without its settings, a condition does not hold.
	}
	return values
}

func caveatFrom(c *v1.ContextualizedCaveat) Caveat {
	if c == nil {
		return ""
	}
	return CaveatOf(c.GetCaveatName(), caveat.Encode(c.GetContext().AsMap()))
}

func (c Caveat) proto() *v1.ContextualizedCaveat {
	if c == "" {
		return nil
	}
	return &v1.ContextualizedCaveat{CaveatName: c.Name(), Context: structOf(c.Stored())}
}

func structOf(values map[string]any) *structpb.Struct {
	encoded, err := structpb.NewStruct(values)
	if err != nil {
		return nil // Only what JSON cannot hold is refused, and values that are absent allow nothing.
	}
	return encoded
}

// Condition states the tenant's settings for a condition, which are the stored context of its caveat.
func (f *Facts) Condition(name string, settings Caveat) {
	f.Tuples.add(Tuple{Object: f.root(), Relation: zedname.Settings(name), Subject: everyone, Caveat: settings}, 0)
}

// HoldsSettings reports whether the tuple is of the one kind to which Ambit gives a caveat.
func (t Tuple) HoldsSettings() bool {
	return t.Object.Type == schema.Tenant && t.Subject == everyone && strings.HasPrefix(t.Relation, zedname.Settings(""))
}

// Bare returns the tuple without its caveat. SpiceDB holds at most one relationship for each bare tuple.
func (t Tuple) Bare() Tuple {
	t.Caveat = ""
	return t
}

// Context is what a request tells the conditions. It must not change once a question has it.
type Context struct {
	// Values are as encoding/json decodes them.
	Values map[string]any
}

func (c *Context) proto() *structpb.Struct {
	if c == nil {
		return nil
	}
	return structOf(c.Values)
}

// ErrExpression is the error of a question in whose course the expression of a condition failed. SpiceDB then gives no
// answer, even if the person has the permission in another way.
var ErrExpression = errors.New("the expression of a condition failed")

// Outcome is how a condition fares in a context.
type Outcome struct {
	Holds bool
	// Missing, unless empty, names the absent values on which it depends.
	Missing []string
	// Failed is true if its expression gave an error, as in dividing by zero.
	Failed bool
}

// Outcome has SpiceDB evaluate one of a tenant's conditions.
func (c *Client) Outcome(ctx context.Context, at Revision, tenant Object, condition string, in *Context) (Outcome, error) {
	q := ForAnyone(tenant, zedname.Condition(condition))
	q.Context = in
	response, err := c.check(ctx, at, q, false)
	if errors.Is(err, ErrExpression) {
		return Outcome{Failed: true}, nil
	}
	outcome := Outcome{Holds: response.GetPermissionship() == hasPermission}
	if trails := response.GetPartialCaveatInfo().GetMissingRequiredContext(); len(trails) > 0 {
		outcome.Missing = lists.Distinct(lists.Map(trails, func(trail string) string { return trail[:strings.IndexAny(trail+".", ".[")] }))
	}
	return outcome, err
}

// ForAnyone asks about a feature or a condition, which holds for every user or for none. No person has its user's ID.
func ForAnyone(on Object, permission string) Question {
	return Question{Object: on, Permission: permission, User: Object{zedname.User, "|anyone"}}
}

// ConditionsMark returns the name by which the schema marks its conditions, or "" if it has none.
func (o *Outline) ConditionsMark() string { return o.conditionsMark }

// HadConditions reports whether the schema at a revision had the conditions that a ConditionsMark stands for, and no others.
func (c *Client) HadConditions(ctx context.Context, at Revision, mark string) (bool, error) {
	// SpiceDB reads no schema at a revision, but it does refuse a permission that the schema lacked. In bulk it logs no warning of that.
	q := ForAnyone(Object{zedname.Sequence, zedname.PlatformStream}, cmp.Or(mark, zedname.AnyConditions))
	_, err := c.CheckAll(ctx, at, []Question{q})
	if reasonOf(err).GetReason() == v1.ErrorReason_ERROR_REASON_UNKNOWN_RELATION_OR_PERMISSION.String() {
		return mark == "", nil
	}
	return mark != "", err
}
