package api_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// compare asks a few questions in bulk, and one of them singly and for its explanation.
func (h *history) compare(questions []question, s situation) {
	h.x.t.Helper()
	h = h.in(s)
	h.compareBulk(questions)
	h.compareSingly(questions[0])
}

// in returns the history as it is now, for asking in a situation.
func (h *history) in(s situation) *history {
	other := *h
	other.w, other.x = h.w.in(s), h.x.given(s)
	return &other
}

func (h *history) compareBulk(questions []question) {
	h.x.t.Helper()
	for i, got := range h.x.askAll(questions) {
		require.Equal(h.x.t, h.w.allowed(questions[i]), got, "bulk: %+v in %v, for %v", questions[i], h.x.situation.values(), h.w.reasons(questions[i]))
	}
}

type explanation struct {
	Allowed                           bool
	Reason, Message                   string
	Path, Groups, Conditions, Missing []string
}

func (h *history) compareSingly(q question) {
	t, want := h.x.t, h.w.allowed(q)
	t.Helper()
	require.Equal(t, decision{want, h.w.missing(q)}, h.x.decide(q), "check: %+v in %v", q, h.x.situation.values())
	h.x.Post(evaluationPath, h.x.evaluation(q)).Is(200).Has("decision", want)
	why := ambittest.Data[explanation](h.x.Post("check/explain", h.x.bodyOf(q)))
	require.Equal(t, h.w.missing(q), why.Missing, "explain: %+v: %+v", q, why)
	require.True(t, why.Reason != "condition_failed" || len(why.Conditions) > 0, "explain: %+v: %+v", q, why)
	for _, condition := range why.Conditions {
		require.Equal(t, want, h.w.met(condition), "explain: %+v: %+v", q, why)
		require.Equal(t, want, slices.Contains(why.Path, h.x.zedName(theTenant)+"#settings_"+condition+"@user:*"), "explain: %+v: %+v", q, why)
		h.outcomes["explained by a condition"]++
	}
	require.Equal(t, want, why.Allowed, "explain: %+v: %+v", q, why)
	require.Contains(t, h.w.reasons(q), why.Reason, "explain: %+v: %+v", q, why)
	require.True(t, strings.HasSuffix(why.Message, "."), "explain: %+v: %+v", q, why)
	if !want {
		require.Empty(t, slices.Concat(why.Path, why.Groups), "explain: %+v", q)
		return
	}
	require.True(t, leads(why.Path, h.x.zedName(q.On), "user:"+escape(q.User)), "explain: %+v: the path is broken: %+v", q, why)
	if len(why.Groups) == 0 {
		require.Contains(t, h.w.ownGrounds(q), why.Reason, "explain: %+v: %+v", q, why)
		return
	}
	h.outcomes["explained by a group"]++
	_, linked := h.w.inGroup[membership{why.Groups[0], q.User}]
	for i, parent := range why.Groups[1:] {
		linked = linked && h.w.nested[nesting{parent, why.Groups[i]}]
	}
	require.True(t, linked || slices.Equal(why.Groups, []string{everyone}), "explain: %+v: the chain is broken: %+v", q, why)
	require.Contains(t, h.w.groundsThrough(why.Groups[len(why.Groups)-1], q), why.Reason, "explain: %+v: %+v", q, why)
}

var unsafeByte = regexp.MustCompile(`[^A-Za-z0-9_-]`)

// escape writes an ID as SpiceDB has it.
func escape(id string) string {
	return unsafeByte.ReplaceAllStringFunc(id, func(character string) (escaped string) {
		for _, b := range []byte(character) {
			escaped += fmt.Sprintf("=%02X", b)
		}
		return escaped
	})
}

func (x *tenant) zedName(on ref) string {
	if on == theTenant {
		return "tenant:" + escape(x.id)
	}
	return on.Type + ":" + escape(x.id) + "/" + escape(on.ID)
}

// leads reports whether each relationship hangs from the object or from an earlier one, and one of
// them ends at the user.
func leads(tuples []string, object, user string) bool {
	reached := []string{object}
	for _, tuple := range tuples {
		from, rest, _ := strings.Cut(tuple, "#")
		_, to, _ := strings.Cut(rest, "@")
		if !slices.Contains(reached, from) {
			return false
		}
		reached = append(reached, strings.TrimSuffix(to, "#member"))
	}
	return slices.Contains(reached, user)
}

// compareEverything asks about every person, permission and object in bulk. One in every so many of
// the questions, and of the lookups, is also put in each of the other ways.
func (h *history) compareEverything(every int) {
	w, x, t := h.w, h.x, h.x.t
	chosen := func() bool { return h.random.IntN(every) == 0 }
	questions := w.questions(h.people, h.objects)
	h.compareBulk(questions)
	for batch := range x.batches(questions) {
		for i, got := range x.evaluateAll(batch) {
			require.Equal(t, w.allowed(batch[i]), got, "AuthZEN: %+v", batch[i])
		}
	}
	for _, q := range questions {
		if chosen() {
			h.compareSingly(q)
		}
	}
	for _, on := range h.objects {
		for _, user := range where(h.people, func(string) bool { return chosen() }) {
			want := where(w.model.askable(on.Type), func(p string) bool { return w.allowed(question{user, p, on}) })
			require.ElementsMatch(t, want, x.permissions(user, on), "the permissions of %s on %v", user, on)
			if x.situation.perSheet == nil {
				require.ElementsMatch(t, want, x.search("action", question{User: user, On: on}, 10), "AuthZEN: the actions of %s on %v", user, on)
			}
		}
		for _, permission := range where(w.model.askable(on.Type), func(string) bool { return chosen() }) {
			want := where(h.people, func(user string) bool { return w.allowed(question{user, permission, on}) })
			got := pages(t, x.client, "lookup/users", x.asking(obj{"permission": permission, "resource": on}), 2, "id")
			require.ElementsMatch(t, want, h.ours(got), "who has %s on %v", permission, on)
			require.ElementsMatch(t, want, h.ours(x.search("subject", question{Permission: permission, On: on}, 3)), "AuthZEN: who has %s on %v", permission, on)
		}
	}
	for _, name := range append(w.model.types(), "environment") {
		for _, q := range where(w.questions(h.people, []ref{{Type: name}}), func(question) bool { return chosen() }) {
			want := []string{}
			for _, on := range w.refs() {
				if on.Type == name && w.allowed(question{q.User, q.Permission, on}) {
					want = append(want, on.ID)
				}
			}
			got := pages(t, x.client, "lookup/resources", x.asking(obj{"user_id": q.User, "permission": q.Permission, "type": name}), 1, "id")
			require.ElementsMatch(t, want, got, "where %s has %s", q.User, q.Permission)
			require.Equal(t, got, x.search("resource", q, 2), "AuthZEN: where %s has %s", q.User, q.Permission)
			h.compareFilter(q)
		}
	}
}

// ours leaves out the platform's administrators that other tests have made on the same server.
func (h *history) ours(users []string) []string {
	return where(users, func(user string) bool {
		return slices.Contains(h.people, user) || h.x.In("").Get(path("platform", "users", user)).Is(200).Field("data.role") == nil
	})
}
