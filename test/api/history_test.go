package api_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

// TestRandomHistories plays seeded histories of every operation, by the service key and by people,
// against the suite's own implementation of the decision rule.
func TestRandomHistories(t *testing.T) {
	t.Parallel()
	for _, name := range everyModel {
		t.Run(name, func(t *testing.T) {
			ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
				m := modelNamed(t, name)
				// One answer in every so many is also asked for in each other way.
				steps, every := 120, 12
				if len(m.resourceRoles) > 0 && len(m.scopable) > 0 {
					steps, every = 400, 1
				}
				if mode == ambittest.Distributed && long == 0 {
					steps, every = steps/3, every*8
				}
				// Another test's change to an account would empty the decision cache, and hide a stale entry.
				server := ambittest.Shared(t, mode, m.source)
				if mode == ambittest.Embedded || name == "default" {
					server = ambittest.Start(t, ambittest.Options{Mode: mode, Model: m.source})
				}
				for seed := range uint64(max(1, long)) {
					t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
						h := newHistory(newTenant(t, server, m), seed)
						for range steps {
							h.play()
						}
						h.compareEverything(every)
						t.Log(h.outcomes)
						require.Greater(t, h.outcomes["done by a person"], steps/20)
						require.Greater(t, h.outcomes["refused to a person"], steps/20)
					})
				}
			})
		})
	}
}

// TestRandomHistoriesOfPeopleWhoHoldLittle gives everybody a role that passes the guards for creating and
// for changing access, and holds nothing else. What they may hand out then depends on single resources.
func TestRandomHistoriesOfPeopleWhoHoldLittle(t *testing.T) {
	t.Parallel()
	m := modelNamed(t, ownModel)
	server := ambittest.Shared(t, ambittest.Embedded, m.source)
	for seed := range uint64(max(1, long)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			h, clerk := newHistory(newTenant(t, server, m), seed), access{role: customRoles[0]}
			permissions := append(where(m.permissions, func(p string) bool { return strings.HasSuffix(p, ".create") }), m.guards[changeAccess])
			h.take(caller{}, roleStep(clerk.role, permissions))
			for _, user := range where(h.people[1:], h.isMember) {
				h.take(caller{}, accessStep(user, clerk))
			}
			h.operations = onResources
			for range 600 {
				h.play()
			}
			t.Log(h.outcomes)
			require.Greater(t, h.outcomes["done by a person"], 100)
			require.Greater(t, h.outcomes["refused to a person"], 100)
		})
	}
}

// TestRandomHistoriesOfGroups has few people hold anything but through groups, and lets everybody manage them.
func TestRandomHistoriesOfGroups(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"default", ownModel} {
		m := modelNamed(t, name)
		for seed := range uint64(max(1, long)) {
			t.Run(fmt.Sprint(name, " seed ", seed), func(t *testing.T) {
				t.Parallel()
				h := newHistory(alone(t, ambittest.Embedded, name), seed)
				guards := []string{m.guards[manageGroups], m.guards[invite], m.guards[removePeople], m.guards[viewPeople]}
				h.take(caller{}, roleStep(customRoles[0], guards))
				for i, user := range where(h.people[1:], h.isMember) {
					h.take(caller{}, accessStep(user, accessOf(customRoles[0], []ref{staging, production}[:i%3]...)))
				}
				h.operations = slices.Concat(onGroups, onGroups, onResources,
					[]operation{(*history).share, (*history).invite, (*history).accept, (*history).suspend, (*history).changeEnvironment, (*history).putRole})
				for range 500 {
					h.play()
				}
				h.compareEverything(4)
				t.Log(h.outcomes)
				require.Greater(t, h.outcomes["done by a person"], 50)
				require.Greater(t, h.outcomes["refused to a person"], 50)
				require.Greater(t, h.outcomes["explained by a group"], 20)
			})
		}
	}
}

// TestRandomHistoriesOfConditions asks each question in a random context, with the caches on. Without the relationship
// cache, SpiceDB's server evaluates the caveats in place of the engine in Ambit's process.
func TestRandomHistoriesOfConditions(t *testing.T) {
	t.Parallel()
	for _, cached := range []bool{true, false} {
		t.Run(fmt.Sprint("relationships cached ", cached), func(t *testing.T) {
			ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
				m, steps, every := modelNamed(t, conditionalModel), 300, 6
				if (mode == ambittest.Distributed || !cached) && long == 0 {
					steps, every = 100, 60
				}
				server := ambittest.Start(t, ambittest.Options{Mode: mode, Model: m.source, Adjust: func(c *server.Config) {
					if !cached {
						c.RelationshipCache = server.NoCache
					}
				}})
				for seed := range uint64(max(1, long)) {
					t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
						h := newHistory(newTenant(t, server, m), seed)
						h.x.uncached = !cached
						for i := range steps {
							if h.play(); (i+1)%(steps/4) == 0 {
								h.in(h.someSituation()).compareEverything(every)
							}
						}
						t.Log(h.outcomes)
						require.Greater(t, h.outcomes["done by a person"], steps/20)
						require.Greater(t, h.outcomes["refused to a person"], steps/20)
						require.Greater(t, h.outcomes["explained by a condition"], steps/20)
					})
				}
			})
		})
	}
}

// TestRandomHistoriesOfConditionalHolders has everybody hold most of what they have under a condition, or as an owner
// who needs a role, and lets them change access and groups.
func TestRandomHistoriesOfConditionalHolders(t *testing.T) {
	t.Parallel()
	for seed := range uint64(max(1, long)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			h := newHistory(alone(t, ambittest.Embedded, conditionalModel), seed)
			h.take(caller{}, roleStep(customRoles[0], []string{"staff.assign"}))
			for i, user := range where(h.people[1:], h.isMember) {
				h.take(caller{}, accessStep(user, access{role: []string{"doctor", customRoles[0], "nurse"}[i%3]}))
			}
			h.operations = slices.Concat(onGroups, onResources, []operation{(*history).changeOwner, (*history).changeOwner, (*history).changeAccess})
			for range 400 {
				h.play()
			}
			t.Log(h.outcomes)
			require.Greater(t, h.outcomes["done by a person"], 40)
			require.Greater(t, h.outcomes["refused to a person"], 40)
		})
	}
}

type history struct {
	x          *tenant
	w          *world
	random     *rand.Rand
	operations []operation
	people     []string
	// objects has every object that was ever named, so that the deleted ones are asked about too.
	objects []ref
	// ids and tokens are what the server called the things that the world knows by their step.
	ids, tokens map[int]string
	journal     []string
	taken       []taken
	started     time.Time
	outcomes    map[string]int
}

// taken is a step that was sent, with its answer.
type taken struct {
	call
	answer *response
}

// caller is who takes a step. The zero value is the admin key.
type caller struct {
	user string
	// narrowed is set if they use an API key that is narrowed to these permissions.
	narrowed []string
}

// step is an operation, with what the rules say of it.
type step struct {
	call
	// valid says that the admin key can do it. Nobody else can if that cannot.
	valid bool
	// needs are what a person must be allowed. An empty permission is the owner role.
	needs []need
	// forStaff steps are closed to a tenant's people, and forKey steps to everybody.
	forStaff, forKey bool
	// orStaff steps are open to staff who may do everything, whatever they need.
	orStaff bool
	apply   func(*world)
	// answerable is who must hold whatever the step gives or takes, if not the caller.
	answerable *caller
	// exempt says which gains and losses need not be held.
	exempt func(question) bool
	// takesFreely steps may take away what the caller does not hold.
	takesFreely bool
}

type need struct {
	permission string
	on         ref
}

func newHistory(x *tenant, seed uint64) *history {
	m := x.model
	h := &history{
		x: x, w: newWorld(m, m.bestPlan(), x.owner, map[string]account{}), random: rand.New(rand.NewPCG(seed, uint64(len(m.permissions)))),
		operations: operations, people: []string{x.owner}, objects: []ref{theTenant, staging, production},
		ids: map[int]string{}, tokens: map[int]string{}, outcomes: map[string]int{}, started: time.Now(),
	}
	if m.groups {
		h.operations = slices.Concat(operations, onGroups)
	}
	if m.conditions != nil {
		h.operations = slices.Concat(h.operations, onConditions)
	}
	h.w.objects[staging], h.w.objects[production] = object{parent: theTenant}, object{parent: theTenant}
	for _, name := range []string{"bo", "Bo", "cy/é", "auth0|dee", "eve%2F"} {
		h.people = append(h.people, unique(name))
	}
	x.t.Cleanup(func() {
		if x.t.Failed() {
			x.t.Log("the history:\n" + strings.Join(h.journal, "\n"))
		}
	})
	for len(h.w.members) < len(h.people)-1 {
		if s := h.addMember(caller{}); s.valid {
			h.take(caller{}, s)
		}
	}
	for range 8 {
		if s := h.createResource(caller{}); s.valid {
			h.take(caller{}, s)
		}
	}
	return h
}

// play takes a random step. Most are impossible or stop at their guard, and say little, so few of those are kept.
func (h *history) play() {
	for {
		by := h.someCaller()
		if s := pick(h, h.operations)(h, by); s.valid && (h.w.passes(by, s) || h.chance(20)) || h.chance(6) {
			h.take(by, s)
			return
		}
	}
}

func (h *history) someCaller() (by caller) {
	if h.chance(15) {
		return by
	}
	if by.user = h.somebody(); h.mayMakeKey(by.user) && h.chance(20) {
		by.narrowed = h.someOf(where(h.w.model.permissions, func(p string) bool {
			return h.w.roleHas(h.w.members[by.user].role, p)
		}), 80)
	}
	return by
}

func (h *history) mayMakeKey(user string) bool {
	m, isMember := h.w.members[user]
	permission := h.w.model.guards[makeKey]
	return isMember && !m.suspended && !h.w.accounts[user].inactive && (permission == anyMember || h.w.roleHas(m.role, permission))
}

func (h *history) take(by caller, s step) {
	t, before, after := h.x.t, h.w, h.w.clone()
	t.Helper()
	if s.valid {
		s.apply(after)
		s.valid = keepsAnOwner(before, after)
	}
	for _, on := range after.refs() {
		if !slices.Contains(h.objects, on) {
			h.objects = append(h.objects, on)
		}
	}
	c := h.x.As(by.user)
	if len(by.narrowed) > 0 {
		c = h.x.apiKey(by.user, by.narrowed...).client
	}

	// What the step would change is asked before it, so that the old answers are in the cache after it.
	everything := before.questions(h.people, h.objects)
	situation := h.someSituation()
	was, willBe := before.in(situation), after.in(situation)
	changing := where(everything, func(q question) bool { return was.allowed(q) != willBe.allowed(q) })
	watched := append(sample(h, changing, 10), sample(h, everything, 3)...)
	h.compare(watched, situation)

	r, n := s.send(c), len(h.journal)
	h.journal = append(h.journal, fmt.Sprintf("%3d %d %v: %s %s %v", n, r.Status, by, s.method, s.path, s.body))
	h.taken = append(h.taken, taken{s.call, r})
	done, answerable := r.Status/100 == 2, by
	if s.answerable != nil {
		answerable = *s.answerable
	}
	require.Contains(t, []int{200, 201, 204, 403, 404, 409, 422}, r.Status, "%s", r)
	switch {
	case done:
		require.True(t, s.valid, "the rules forbid it, but %s", r)
		require.True(t, before.passes(by, s), "%v does not pass the guard, but %s", by, r)
		for _, holding := range before.model.assumptions() {
			before, after := before.assuming(holding...), after.assuming(holding...)
			for _, q := range everything {
				had, has := len(before.grounds(q)) > 0, len(after.grounds(q)) > 0
				if had != has && (has || !s.takesFreely) && before.exists(q.On) && after.exists(q.On) && (s.exempt == nil || !s.exempt(q)) {
					require.True(t, before.holds(answerable, need{q.Permission, q.On}, !has), "%v lacks what this gave or took: %+v under %v; %s", answerable, q, holding, r)
				}
			}
			if answerable.user != "" && s.exempt == nil {
				h.requireNoLastingGain(answerable, before, after, r)
			}
		}
		if h.w = after; r.Status != 204 {
			made := "data."
			if s.path == "import/users" {
				made = "data.invitations.0."
			}
			h.ids[n], _ = r.Field(made + "id").(string)
			h.tokens[n], _ = r.Field(made + "token").(string)
		}
	case s.valid && before.passes(by, s):
		require.False(t, before.unlimited(answerable), "the rules allow it, but %s", r)
		r.Is(403)
	}
	h.outcomes[map[bool]string{true: "done by ", false: "refused to "}[done]+map[bool]string{true: "the key", false: "a person"}[by.user == ""]]++
	if h.compare(watched, situation); h.w.model.conditions != nil {
		h.compare(watched, h.someSituation())
	}
}

// requireNoLastingGain compares everyone's access with and without a step, on each day that can differ.
// Whoever answers for the step must have had, on that day, all that anyone gained by it.
func (h *history) requireNoLastingGain(answerable caller, before, after *world, r *response) {
	for days := range longestGrant + 1 {
		unchanged, _ := before.future(days)
		changed, invitees := after.future(days)
		for _, q := range changed.questions(slices.Concat(h.people, invitees), append(changed.refs(), theTenant)) {
			if unchanged.exists(q.On) && len(changed.grounds(q)) > 0 && len(unchanged.grounds(q)) == 0 && !unchanged.holds(answerable, need{q.Permission, q.On}, false) {
				h.x.t.Fatalf("after %d days, %v lacks what this gave: %+v; %s", days, answerable, q, r)
			}
		}
	}
}

// keepsAnOwner applies the rules on the number of owners. Only a change to an account may leave none active.
func keepsAnOwner(before, after *world) bool {
	holders, active := after.owners()
	if before.model.singleOwner && holders != 1 {
		return false
	}
	for user, was := range before.members {
		if is := after.members[user]; was.role == before.model.roles[0] && (is.role != was.role || is.suspended && !was.suspended) {
			return active > 0
		}
	}
	return true
}

// holds reports whether a caller has a permission, whatever the plan. A support grant counts only if
// support is set.
func (w *world) holds(by caller, n need, support bool) bool {
	grounds := w.grounds(question{by.user, n.permission, n.on})
	if len(by.narrowed) > 0 {
		return slices.Contains(by.narrowed, n.permission) && len(without(grounds, "platform_role", "support_grant")) > 0
	}
	if !support {
		grounds = without(grounds, "support_grant")
	}
	return by.user == "" || len(grounds) > 0
}

func (w *world) carriesEverything(by caller) bool {
	person := w.accounts[by.user]
	return by.user == "" || len(by.narrowed) == 0 && !person.inactive && person.platformRole != "" && person.platformRole == w.model.everything
}

// unlimited callers hold every permission everywhere in the tenant.
func (w *world) unlimited(by caller) bool {
	m := w.members[by.user]
	return w.carriesEverything(by) || len(by.narrowed) == 0 && m.role == w.model.roles[0] && !m.suspended && !w.accounts[by.user].inactive
}

func (w *world) passes(by caller, s step) bool {
	switch {
	case s.forKey:
		return by.user == ""
	case s.forStaff, s.orStaff && w.carriesEverything(by):
		return w.carriesEverything(by)
	}
	return by.user == "" || !slices.ContainsFunc(s.needs, func(n need) bool {
		if n.permission == "" {
			return !w.unlimited(by)
		}
		return !w.holds(by, n, true) || !w.usable(n.permission)
	})
}

func (h *history) chance(percent int) bool { return h.random.IntN(100) < percent }

// pick returns the zero value if there is nothing to pick.
func pick[T any](h *history, items []T) (item T) {
	if len(items) > 0 {
		item = items[h.random.IntN(len(items))]
	}
	return item
}

func sample[T any](h *history, items []T, most int) (chosen []T) {
	for range min(most, len(items)) {
		chosen = append(chosen, pick(h, items))
	}
	return chosen
}

func (h *history) someOf(items []string, percent int) []string {
	return where(items, func(string) bool { return h.chance(percent) })
}

// somebody is most often a member who is not suspended.
func (h *history) somebody() string {
	user := pick(h, h.people)
	if m, ok := h.w.members[user]; !ok || m.suspended {
		return pick(h, h.people)
	}
	return user
}
