package console

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/schema"
)

// picker is a text field that chooses a person, a group, an object or a tenant. With the page's script it suggests as one types,
// and sends the key of what is chosen. Without it, the field takes a whole name, address or key, and offers what comes close.
type picker struct {
	v           *visit
	Name, Label string
	// Hint says what to type. Blank, if set, says instead what leaving the field empty means.
	Hint, Blank string
	// Several lets it choose more than one.
	Several bool

	among questions.Sought
	// searchable is false for someone who may not list what it chooses. It then takes only an ID.
	searchable bool
	// joinable keeps the suggestions to groups in which the viewer may put someone.
	joinable bool
	// filter is true of a field that lives in the page's address, even while another form is posted.
	filter bool
	// except are keys that it does not suggest. initial is what it holds until a form sends something else.
	except  []string
	initial string
}

// choiceSuffix ends the name of the buttons with which a picker offers its candidates.
const choiceSuffix = ".choice"

func (v *visit) memberPicker(name, label string) *picker {
	p := &picker{v: v, Name: name, Label: label, Hint: "User ID", among: questions.Sought{Sort: questions.Members}}
	if p.searchable = v.May(schema.ViewUsers) || v.Me.Tenant == nil && v.carriesEverything(); p.searchable {
		p.Hint = "Name, address or ID"
	}
	return p
}

// personPicker also finds staff, and those who have left.
func (v *visit) personPicker(name, label string) *picker {
	p := v.memberPicker(name, label)
	p.among.Sort = questions.Anyone
	return p
}

func (v *visit) groupPicker(name, label string, except ...string) *picker {
	p := &picker{v: v, Name: name, Label: label, Hint: "Group ID", among: questions.Sought{Sort: questions.Groups}, except: except}
	if p.searchable = v.May(schema.ViewUsers); p.searchable {
		p.Hint = "Name or ID"
	}
	return p
}

// joinableGroupPicker is nil unless the viewer may put people in groups.
func (v *visit) joinableGroupPicker(name string, except ...string) *picker {
	if !v.May(schema.ManageGroups) || !v.May(schema.ViewUsers) {
		return nil
	}
	p := v.groupPicker(name, "Group", append(except, records.Everyone)...)
	p.joinable = true
	return p
}

// objectPicker chooses among the objects of some types, or with none among all environments and resources.
func (v *visit) objectPicker(name, label string, types ...string) *picker {
	return &picker{v: v, Name: name, Label: label, Hint: "Name or ID", searchable: true, among: questions.Sought{Sort: questions.Places, Types: lists.Distinct(types)}}
}

func (v *visit) tenantPicker(name, label string) *picker {
	p := &picker{v: v, Name: name, Label: label, Hint: "Tenant ID", among: questions.Sought{Sort: questions.Tenants}}
	if p.searchable = v.Empowered(schema.ListTenants); p.searchable {
		p.Hint = "Name or ID"
	}
	return p
}

// orNone lets the field be left empty, and says what that means.
func (p *picker) orNone(meaning string) *picker {
	p.Blank = meaning
	return p
}

// holding gives the field a key to start with.
func (p *picker) holding(key string) *picker {
	p.initial = key
	return p
}

// Source is the address of the suggestions, or "" if there are none.
func (p *picker) Source() string {
	if !p.searchable {
		return ""
	}
	query := url.Values{"among": {string(p.among.Sort)}, "type": p.among.Types, "not": p.except}
	if p.joinable {
		query.Set("joinable", "yes")
	}
	if tenant := p.v.Visiting(); tenant != "" && p.among.Sort != questions.Tenants {
		query.Set("tenant", tenant)
	}
	return suggestionsPath + "?" + query.Encode()
}

// sent returns the values of a field: those of the posted form, or else those of the address.
func (p *picker) sent(name string) []string {
	if p.v.gin.Request.Method == http.MethodPost && !p.filter {
		return p.v.postedAll(name)
	}
	return p.v.gin.QueryArray(name)
}

// texts are what was typed or chosen. A candidate that was chosen stands in for the text that led to it, which comes last.
func (p *picker) texts() []string {
	texts := slices.Clone(p.sent(p.Name))
	if choice := cmp.Or(p.sent(p.Name + choiceSuffix)...); choice != "" {
		texts = append(texts[:max(0, len(texts)-1)], choice)
	}
	return slices.DeleteFunc(texts, func(text string) bool { return strings.TrimSpace(text) == "" })
}

// read returns the key of what was chosen, or "" for nothing.
func (p *picker) read() (string, error) {
	keys, err := p.readAll()
	if err == nil && len(keys) == 0 && p.Blank == "" {
		err = &pageError{http.StatusUnprocessableEntity, fmt.Sprintf("Fill in the field “%s”.", p.Label)}
	}
	return cmp.Or(keys...), err
}

func (p *picker) readAll() (keys []string, _ error) {
	for _, text := range p.texts() {
		key, err := p.resolve(text)
		if err != nil {
			return nil, err
		}
		keys, p.v.picked[p.Name+"\t"+text] = append(keys, key), key
	}
	return keys, nil
}

// errUnclear is the refusal of text that is not the whole name, address or key of exactly one thing.
type errUnclear struct{ pageError }

func (e *errUnclear) Unwrap() error { return &e.pageError }

// resolve never guesses from a part of a name, since its answer may be given access.
func (p *picker) resolve(text string) (key string, _ error) {
	if !p.searchable || p.among.Sort == questions.Places && p.v.isObjectKey(text) {
		return text, nil // The use case says if there is no such thing, in words that give nothing away.
	}
	if name, err := p.nameOf(text); err != nil || name != "" {
		return text, err
	}
	found, err := p.v.questions.Search.Find(p.v.ctx, p.v.caller, p.among, text)
	if err != nil {
		return "", err
	}
	exact := slices.DeleteFunc(slices.Clone(found), func(m questions.Match) bool { return !m.Exact })
	noun, what := map[questions.Sort]string{questions.Groups: "No group", questions.Places: "Nothing that you can choose here", questions.Tenants: "No tenant"}[p.among.Sort], "name or ID"
	if noun == "" {
		noun, what = "Nobody here", "name, address or ID"
	}
	message := fmt.Sprintf("%s has the %s “%.100s”.", noun, what, strings.TrimSpace(text))
	switch {
	case len(exact) == 1:
		return exact[0].Key, nil
	case len(exact) > 1:
		found, message = exact, fmt.Sprintf("Several are called “%.100s”. Choose one of them below.", strings.TrimSpace(text))
	case len(found) > 0:
		message += " Choose one of the near matches below."
	}
	p.v.candidates[p.Name] = found
	return "", &errUnclear{pageError{http.StatusUnprocessableEntity, message}}
}

// nameOf returns "" unless the text is the key of something that the viewer may see.
func (p *picker) nameOf(key string) (string, error) {
	ref := map[questions.Sort]records.Ref{
		questions.Members: records.UserRef(key), questions.Anyone: records.UserRef(key), questions.Groups: records.GroupRef(key),
		questions.Places: parseRef(key), questions.Tenants: {Type: schema.Tenant, ID: key},
	}[p.among.Sort]
	names, err := p.v.questions.Search.Names(p.v.ctx, p.v.caller, []records.Ref{ref})
	if refusal.Is(err, refusal.KindInvalid) {
		return "", nil
	}
	return names[ref], err
}

// entry is what a picker holds: a key and its name, or else only some text.
type entry struct{ Text, Name string }

// pickerState is what a picker shows.
type pickerState struct {
	entry
	// Chosen are the keys that a picker of Several holds beside its text.
	Chosen     []entry
	Candidates []questions.Match
}

// State has what was sent in the field, so that a refused form loses nothing.
func (p *picker) State() (s pickerState, _ error) {
	texts := p.texts()
	if p.sent(p.Name) == nil && p.initial != "" {
		texts = []string{p.initial}
	}
	for _, text := range texts {
		e := entry{Text: cmp.Or(p.v.picked[p.Name+"\t"+text], text)}
		name, err := p.nameOf(e.Text)
		if err != nil {
			return s, err
		}
		if e.Name = name; p.Several && name != "" {
			s.Chosen = append(s.Chosen, e)
		} else {
			s.entry = e
		}
	}
	s.Candidates = p.v.candidates[p.Name]
	return s, nil
}
