package console

import (
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// maxOptions is how many people, or objects of one type, a picker lists.
const maxOptions = 200

// picker is a field that chooses a person, a group or an object. It is a list when all of them fit, and
// otherwise a text field that suggests the first of them.
type picker struct {
	Name, Label, Chosen string
	// Blank, if set, labels the choice of nothing. Hint says what to type.
	Blank, Hint string
	Groups      []optionGroup
	Typed       bool
}

type optionGroup struct {
	Label   string
	Options []option
}

type option struct{ Value, Label string }

// Unlisted reports whether the chosen value is not among the options.
func (p picker) Unlisted() bool {
	return p.Chosen != "" && !slices.ContainsFunc(p.Groups, func(g optionGroup) bool {
		return slices.ContainsFunc(g.Options, func(o option) bool { return o.Value == p.Chosen })
	})
}

// Empty reports whether there is nothing to choose.
func (p picker) Empty() bool {
	return !p.Typed && !slices.ContainsFunc(p.Groups, func(g optionGroup) bool { return len(g.Options) > 0 })
}

// distinctOptions sorts options by label, and adds the value to each label that several have.
func distinctOptions(options []option) []option {
	namesakes := map[string]int{}
	for _, o := range options {
		namesakes[o.Label]++
	}
	for i, o := range options {
		if namesakes[o.Label] > 1 {
			options[i].Label += " (" + o.Value + ")"
		}
	}
	slices.SortFunc(options, func(a, b option) int { return strings.Compare(strings.ToLower(a.Label), strings.ToLower(b.Label)) })
	return options
}

// personPicker lists the members, for someone who may view them.
func (v *visit) personPicker(name, label, chosen string) (picker, error) {
	p := picker{Name: name, Label: label, Chosen: chosen, Hint: "Address or user ID", Typed: true}
	if !v.May(schema.ViewUsers) {
		p.Hint = "User ID"
		return p, nil
	}
	members, err := v.access.Users.List(v.ctx, v.caller, access.UserFilter{}, paging.Page{Limit: maxOptions})
	options := distinctOptions(lists.Map(members.Items, func(u records.User) option { return option{u.ID, called(u.Person)} }))
	p.Groups, p.Typed = []optionGroup{{Options: options}}, members.Next != ""
	return p, err
}

// personID reads what a personPicker sent: a member's ID, or else a member's address.
func (v *visit) personID(text string) (string, error) {
	if !strings.Contains(text, "@") || !v.May(schema.ViewUsers) {
		return text, nil
	}
	if _, err := v.access.Users.Get(v.ctx, v.caller, text); !refusal.Is(err, refusal.KindNotFound) {
		return text, err
	}
	address := fold.AddressKey(text)
	found, err := v.access.Users.List(v.ctx, v.caller, access.UserFilter{Search: address}, paging.Page{Limit: paging.MaxLimit})
	for _, u := range found.Items {
		if fold.AddressKey(u.Email) == address {
			return u.ID, nil
		}
	}
	return text, err
}

// names returns what to call some people. Someone who may not view users gets their IDs.
func (v *visit) names(ids ...string) (map[string]string, error) {
	names := map[string]string{}
	for _, id := range ids {
		names[id] = id
	}
	people, err := v.questions.Lookups.People(v.ctx, v.caller, ids)
	for _, p := range append(people, v.Me.Person) {
		names[p.ID] = called(p)
	}
	return names, optional(err)
}

// objectPicker lists the objects of some types that the person may view.
func (v *visit) objectPicker(name, label, chosen string, types []string) (picker, error) {
	p := picker{Name: name, Label: label, Chosen: chosen, Hint: "type:ID"}
	for _, objectType := range types {
		found, err := v.objects(objectType, records.Ref{}, paging.Page{Limit: maxOptions})
		if optional(err) != nil {
			return p, err
		}
		if len(found.Items) > 0 {
			options := lists.Map(found.Items, func(r records.Resource) option { return option{r.Key(), r.Name} })
			p.Groups, p.Typed = append(p.Groups, optionGroup{words(objectType), options}), p.Typed || found.Next != ""
		}
	}
	return p, nil
}

// parseRef reverses Ref.Key. Empty text is the tenant.
func parseRef(key string) (ref records.Ref) {
	ref.Type, ref.ID, _ = strings.Cut(key, ":")
	return ref
}

// objectTypes are the environment and the model's resource types.
func (v *visit) objectTypes() []string {
	return append([]string{schema.Environment}, lists.Map(v.Model.Types, func(t schema.ResourceType) string { return t.Name })...)
}

// permissionGroup is the permissions of one kind.
type permissionGroup struct {
	Kind        string
	Permissions []permission
}

type permission struct {
	schema.Permission
	Action string
}

// permissionGroups groups the permissions that pass a test, in the model's order.
func (v *visit) permissionGroups(include func(*schema.Permission) bool) (groups []permissionGroup) {
	for _, p := range v.Model.Permissions {
		if !include(&p) {
			continue
		}
		at := slices.IndexFunc(groups, func(g permissionGroup) bool { return g.Kind == p.Kind() })
		if at < 0 {
			at, groups = len(groups), append(groups, permissionGroup{Kind: p.Kind()})
		}
		groups[at].Permissions = append(groups[at].Permissions, permission{p, p.Name[len(p.Kind())+1:]})
	}
	return groups
}

func anyPermission(*schema.Permission) bool { return true }

// heldPermissions groups the permissions that the person's roles hold in some way, which are all that they can pass on.
func (v *visit) heldPermissions(hold func(rights schema.Rights, permission string) bool) ([]permissionGroup, error) {
	offer, err := v.offer()
	if err != nil {
		return nil, err
	}
	return v.permissionGroups(func(p *schema.Permission) bool { return hold(offer.Rights, p.Name) }), nil
}

// deadline reads a form's choice of a number of hours. It is nil for none.
func (v *visit) deadline() (*time.Time, error) {
	text := v.Field("hours")
	if text == "" {
		return nil, nil
	}
	hours, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return nil, &pageError{http.StatusUnprocessableEntity, "Choose from the list how long it lasts."}
	}
	// With whole minutes, a form that is sent twice asks for the same thing twice.
	return new(v.requests.Now().Add(time.Duration(hours) * time.Hour).Truncate(time.Minute)), nil
}
