// Package api_test is the black-box suite: it uses Ambit over HTTP, in both modes, and takes what it
// expects from testdata/matrices and the documented rules.
//
// AMBIT_TEST_LONG=N plays N random histories of each model and gives the distributed runs their full size.
package api_test

import (
	"fmt"
	"iter"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

func TestMain(m *testing.M) { ambittest.Main(m) }

var long, _ = strconv.Atoi(os.Getenv("AMBIT_TEST_LONG"))

type (
	obj      = ambittest.JSON
	client   = ambittest.Client
	response = ambittest.Response
)

var path = ambittest.Path

type ref struct {
	Type string `json:"type"`
	ID   string `json:"id,omitempty"`
}

var (
	theTenant  = ref{Type: "tenant"}
	staging    = ref{"environment", "staging"}
	production = ref{"environment", "production"}
)

// path is the object's route, followed by more segments.
func (r ref) path(more ...string) string {
	return r.collection() + "/" + path(append([]string{r.ID}, more...)...)
}

func (r ref) collection() string {
	if r.Type == "environment" {
		return "environments"
	}
	return path("resources", r.Type)
}

type question struct {
	User       string `json:"user_id,omitempty"`
	Permission string `json:"permission"`
	On         ref    `json:"resource"`
}

// tenant is one test's own tenant. Its Client has the admin key. Its methods set things up, or ask,
// and end the test if that fails.
type tenant struct {
	client
	t         *testing.T
	server    *ambittest.Server
	model     *model
	id, owner string
	// situation is the context of its questions.
	situation situation
	// uncached says that its server has no relationship cache.
	uncached bool
}

var serial atomic.Int64

func unique(name string) string { return fmt.Sprintf("%s-%d", name, serial.Add(1)) }

// scenario runs a test in both modes, on the model's shared server, in a tenant on the best plan that
// has an owner, staging and production.
func scenario(t *testing.T, modelName string, test func(*testing.T, *tenant)) {
	ambittest.InBothModes(t, func(t *testing.T, mode ambittest.Mode) {
		m := modelNamed(t, modelName)
		test(t, newTenant(t, ambittest.Shared(t, mode, m.source), m))
	})
}

// forModels runs a scenario for each of some models.
func forModels(t *testing.T, names []string, test func(*testing.T, *tenant)) {
	t.Parallel()
	for _, name := range names {
		t.Run(name, func(t *testing.T) { scenario(t, name, test) })
	}
}

// alone returns a tenant as scenario does, on a server where nothing else happens.
func alone(t *testing.T, mode ambittest.Mode, modelName string) *tenant {
	m := modelNamed(t, modelName)
	return newTenant(t, ambittest.Start(t, ambittest.Options{Mode: mode, Model: m.source}), m)
}

func newTenant(t *testing.T, server *ambittest.Server, m *model) *tenant {
	t.Helper()
	x := &tenant{t: t, server: server, model: m, id: unique("tenant"), owner: unique("owner")}
	x.client = server.Admin(t).In(x.id)
	x.provision()
	x.create(staging, theTenant)
	x.create(production, theTenant)
	return x
}

func (x *tenant) provision() {
	x.t.Helper()
	owner := obj{"id": x.owner, "email": emailOf(x.owner)}
	x.In("").Post("tenants", obj{"id": x.id, "plan": x.model.bestPlan(), "owner": owner}).Is(201)
}

// neighbour is another tenant on the same server.
func (x *tenant) neighbour() *tenant { x.t.Helper(); return newTenant(x.t, x.server, x.model) }

func emailOf(user string) string { return fmt.Sprintf("u%x@example.com", user) }

func (a access) body() obj {
	if !a.scoped {
		return obj{"role": a.role, "access_scope": "all"}
	}
	return obj{"role": a.role, "access_scope": "scoped", "environment_ids": append([]string{}, a.environments...)}
}

// accessOf is a role with scope all, or limited to the environments if there are any.
func accessOf(role string, environments ...ref) access {
	a := access{role: role, scoped: len(environments) > 0}
	for _, environment := range environments {
		a.environments = append(a.environments, environment.ID)
	}
	return a
}

func (a access) bodyWith(more obj) obj {
	for field, value := range a.body() {
		more[field] = value
	}
	return more
}

// member adds a new person, and returns their ID.
func (x *tenant) member(role string, environments ...ref) string {
	x.t.Helper()
	return x.add(unique(role), role, environments...)
}

func (x *tenant) add(user, role string, environments ...ref) string {
	x.t.Helper()
	x.Post("users", accessOf(role, environments...).bodyWith(obj{"id": user, "email": emailOf(user)})).Is(201)
	return user
}

// role defines a custom role, and returns its name.
func (x *tenant) role(permissions ...string) string {
	x.t.Helper()
	name := unique("custom")
	x.Put(path("roles", name), obj{"permissions": append([]string{}, permissions...)}).Is(200)
	return name
}

// holder adds a member who has these permissions and no others.
func (x *tenant) holder(permissions ...string) string {
	x.t.Helper()
	return x.member(x.role(permissions...))
}

func creation(object, parent ref) obj {
	if parent == theTenant {
		return obj{"id": object.ID}
	}
	return obj{"id": object.ID, "parent": parent}
}

func (x *tenant) create(object, parent ref) ref {
	x.t.Helper()
	x.Post(object.collection(), creation(object, parent)).Is(201)
	return object
}

// resource creates an object with a new ID.
func (x *tenant) resource(objectType string, parent ref) ref {
	x.t.Helper()
	return x.create(ref{objectType, unique(objectType)}, parent)
}

// home returns a place for an object of a type, making one if need be.
func (x *tenant) home(objectType string) ref {
	x.t.Helper()
	switch homes := x.model.homes[objectType]; {
	case objectType == "environment" || homes[0] == "tenant":
		return theTenant
	case homes[0] == "environment":
		return staging
	default:
		return x.resource(homes[0], x.home(homes[0]))
	}
}

func (x *tenant) own(user string, on ref) {
	x.t.Helper()
	x.Patch(on.path(), obj{"owner_id": user}).Is(200)
}

func (x *tenant) share(user string, on ref, role string) {
	x.t.Helper()
	x.Put(on.path("members", user), obj{"role": role}).Is(200)
}

func grantOf(on ref, permissions ...string) obj {
	return obj{"resource_type": on.Type, "resource_id": on.ID, "permissions": permissions}
}

// grant returns the path of a new grant.
func (x *tenant) grant(user string, on ref, permissions ...string) string {
	x.t.Helper()
	return path("users", user, "grants", x.Post(path("users", user, "grants"), grantOf(on, permissions...)).Is(201).Text("data.id"))
}

// group makes a group with a role, which may be "", and some members. It returns its ID.
func (x *tenant) group(role string, members ...string) string {
	x.t.Helper()
	id := x.Post("groups", obj{"id": unique("group"), "role": role}).Is(201).Text("data.id")
	for _, user := range members {
		x.Put(path("groups", id, "members", user), nil).Is(200)
	}
	return id
}

func (x *tenant) nest(parent, child string) {
	x.t.Helper()
	x.Put(path("groups", parent, "groups", child), nil).Is(200)
}

func (x *tenant) shareWithGroup(group string, on ref, role string) {
	x.t.Helper()
	x.Put(on.path("groups", group), obj{"role": role}).Is(200)
}

// grantToGroup returns the path of a new grant.
func (x *tenant) grantToGroup(group string, on ref, permissions ...string) string {
	x.t.Helper()
	return path("groups", group, "grants", x.Post(path("groups", group, "grants"), grantOf(on, permissions...)).Is(201).Text("data.id"))
}

// invite has someone invite a new person.
func (x *tenant) invite(by client, role string, environments ...ref) offer {
	x.t.Helper()
	user := unique("invitee")
	sent := by.Post("users/invite", accessOf(role, environments...).bodyWith(obj{"email": emailOf(user)})).Is(201)
	return offer{user, sent.Text("data.id"), sent.Text("data.token")}
}

type offer struct{ user, id, token string }

func (o offer) acceptance() obj {
	return obj{"token": o.token, "user_id": o.user, "email": emailOf(o.user)}
}

func (x *tenant) accept(o offer) *response {
	x.t.Helper()
	return x.Post("invitations/accept", o.acceptance())
}

// credential is a client that presents a person's token and names no tenant.
type credential struct {
	client
	id string
}

func (x *tenant) credential(made *response) credential {
	x.t.Helper()
	return credential{x.In("").With(made.Is(201).Text("data.token")), made.Text("data.id")}
}

func (x *tenant) session(user string) credential {
	x.t.Helper()
	return x.credential(x.Post("sessions", obj{"user_id": user}))
}

// apiKey is narrowed to the permissions, if there are any.
func (x *tenant) apiKey(user string, permissions ...string) credential {
	x.t.Helper()
	body := obj{"name": "a script"}
	if len(permissions) > 0 {
		body["permissions"] = permissions
	}
	return x.credential(x.As(user).Post("api-keys", body))
}

// platformSession names this tenant.
func (x *tenant) platformSession(user string) client {
	x.t.Helper()
	return x.credential(x.In("").Post("sessions", obj{"user_id": user})).In(x.id)
}

// staff makes an account with a platform role.
func (x *tenant) staff(role string) string {
	x.t.Helper()
	user := unique(role)
	x.account(user, obj{"role": role, "email": emailOf(user)})
	return user
}

func (x *tenant) account(user string, change obj) {
	x.t.Helper()
	x.In("").Put(path("platform", "users", user), change).Is(200)
}

func supportOf(user, role string, lasts time.Duration) obj {
	return obj{"user_id": user, "role": role, "reason": "Ticket 4812", "expires_at": time.Now().Add(lasts)}
}

// support returns the path of a new support grant.
func (x *tenant) support(user, role string) string {
	x.t.Helper()
	return path("support-grants", x.Post("support-grants", supportOf(user, role, time.Hour)).Is(201).Text("data.id"))
}

type decision struct {
	Allowed bool
	Missing []string
}

func ask(c client, q question) bool { return ambittest.Data[decision](c.Post("check", q)).Allowed }

func (x *tenant) decide(q question) decision {
	return ambittest.Data[decision](x.Post("check", x.bodyOf(q)))
}

func (x *tenant) allows(user, permission string, on ref) {
	x.t.Helper()
	require.True(x.t, x.decide(question{user, permission, on}).Allowed, "%s lacks %s on %v", user, permission, on)
}

func (x *tenant) denies(user, permission string, on ref) {
	x.t.Helper()
	require.False(x.t, x.decide(question{user, permission, on}).Allowed, "%s has %s on %v", user, permission, on)
}

// batches divides questions among requests. Without the relationship cache, a busy machine can take longer
// over a full request than one call to SpiceDB may last.
func (x *tenant) batches(questions []question) iter.Seq[[]question] {
	if x.uncached {
		return slices.Chunk(questions, 100)
	}
	return slices.Chunk(questions, 1000)
}

// askAll asks in bulk.
func (x *tenant) askAll(questions []question) (verdicts []bool) {
	x.t.Helper()
	for batch := range x.batches(questions) {
		for _, d := range ambittest.Data[[]decision](x.Post("check/bulk", x.asking(obj{"checks": batch}))) {
			verdicts = append(verdicts, d.Allowed)
		}
	}
	require.Len(x.t, verdicts, len(questions))
	return verdicts
}

func (x *tenant) permissions(user string, on ref) []string {
	x.t.Helper()
	return ambittest.Data[[]string](x.Post("lookup/permissions", x.asking(obj{"user_id": user, "resource": on})))
}

// pages follows a list's cursors, and returns one field of every item. A body makes it a lookup.
func pages(t *testing.T, c client, route string, body obj, limit int, field string) []string {
	t.Helper()
	items, separator := []string{}, "?"
	if strings.Contains(route, "?") {
		separator = "&"
	}
	for cursor := ""; ; {
		var page *response
		if body == nil {
			query := url.Values{"limit": {strconv.Itoa(limit)}}
			if cursor != "" {
				query.Set("cursor", cursor)
			}
			page = c.Get(route + separator + query.Encode())
		} else {
			if body["limit"] = limit; cursor != "" {
				body["cursor"] = cursor
			}
			page = c.Post(route, body)
		}
		found := page.Column(field)
		items = append(items, found...)
		if cursor, _ = page.Field("meta.next_cursor").(string); cursor == "" {
			require.LessOrEqual(t, len(found), limit, "%s", page)
			return items
		}
		require.Len(t, found, limit, "a page that is not the last is full: %s", page)
	}
}

// together makes n requests at once, and counts their statuses.
func together(n int, request func(i int) *response) map[int]int {
	var group sync.WaitGroup
	start, statuses := make(chan struct{}), make([]int, n)
	for i := range n {
		group.Go(func() {
			<-start
			statuses[i] = request(i).Status
		})
	}
	close(start)
	group.Wait()
	counts := map[int]int{}
	for _, status := range statuses {
		counts[status]++
	}
	return counts
}

// call is a request that has yet to be made.
type call struct {
	method, path string
	body         obj
}

// csvBody is the one field of a body that is sent as text.
const csvBody = "text/csv"

func (c call) String() string { return fmt.Sprint(c.method, " ", c.path, " ", c.body) }

func (c call) send(by client) *response {
	if c.body == nil || c.body[csvBody] != nil {
		return by.Do(c.method, c.path, c.body[csvBody])
	}
	return by.Do(c.method, c.path, c.body)
}
