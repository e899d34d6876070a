package console

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

const suggestionsPath = root + "/suggestions"

// suggestion is a questions.Match as the page's script reads it.
type suggestion struct {
	Key    string `json:"key"`
	Name   string `json:"name"`
	Detail string `json:"detail"`
}

type suggested struct {
	Matches []suggestion `json:"matches"`
	// More is true if the search stopped at its limit.
	More bool `json:"more"`
}

// suggestions answers a picker, at the address that its Source gives.
func suggestions(v *visit) error {
	among := questions.Sought{Sort: questions.Sort(v.Query("among")), Types: v.gin.QueryArray("type")}
	found, err := v.questions.Search.Find(v.ctx, v.caller, among, v.Query("q"))
	answer := suggested{Matches: []suggestion{}, More: len(found) == questions.MaxMatches}
	keys := lists.Without(lists.Map(found, func(m questions.Match) string { return m.Key }), v.gin.QueryArray("not"))
	if err == nil && v.Query("joinable") != "" {
		keys, err = v.questions.Self.CoveredGroups(v.ctx, v.caller, keys)
	}
	if err != nil {
		return err
	}
	for _, m := range found {
		if slices.Contains(keys, m.Key) {
			answer.Matches = append(answer.Matches, suggestion{m.Key, m.Name, m.Detail})
		}
	}
	v.gin.JSON(http.StatusOK, answer)
	return nil
}

// names returns what to call some people, groups and objects. What the viewer may not see is called by its ID.
func (v *visit) names(refs ...records.Ref) (questions.Names, error) {
	names, err := v.questions.Search.Names(v.ctx, v.caller, refs)
	if self := records.UserRef(v.Me.ID); err == nil {
		names[self] = cmp.Or(names[self], v.Me.Called())
	}
	return names, err
}

// nameOfPerson is names for one person.
func (v *visit) nameOfPerson(id string) (string, error) {
	names, err := v.names(records.UserRef(id))
	return names.Of(records.UserRef(id)), err
}
