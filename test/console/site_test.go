// Package console tests the web console as people use it: in headless Chromium, and for breadth
// with a plain HTTP client that follows links and sends forms.
package console

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/ambittest"
)

type object = ambittest.JSON

// markup is a name that would change the page if it were not escaped.
const markup = `<img src=x onerror="document.title='run'"><b>Eve</b>`

// site is an Ambit with the demo's tenant. In the default model olivia owns it, jdoe manages
// staging, sam is a member in production, priya is one everywhere, and tom is a viewer.
type site struct {
	*ambittest.Server
	t testing.TB
	// admin has the service key, and acme the same in the demo's tenant.
	admin, acme ambittest.Client
}

func startSite(t *testing.T, model string, signIn server.SignIn) site {
	t.Helper()
	return seed(t, ambittest.Start(t, ambittest.Options{Model: model, Adjust: func(c *server.Config) { c.SignIn = signIn }}))
}

func seed(t testing.TB, s *ambittest.Server) site {
	t.Helper()
	_, err := demo.Seed(t.Context(), s.Directory())
	require.NoError(t, err)
	return site{s, t, s.Admin(t), s.Admin(t).In(demo.Tenant)}
}

// link is an operator's sign-in link. With no tenant it is for the platform.
func (s site) link(tenant, user string) string {
	s.t.Helper()
	link, err := s.Directory().SignIn.CreateLink(s.t.Context(), signin.LinkRequest{Tenant: tenant, User: user})
	require.NoError(s.t, err)
	return link.URL
}

func (s site) addStaff(id, name, role string) {
	s.t.Helper()
	s.admin.Put("platform/users/"+id, object{"email": id + "@platform.example", "name": name, "role": role}).Is(200)
}

func (s site) giveSupport(user, role string) {
	s.t.Helper()
	s.acme.Post("support-grants", object{"user_id": user, "role": role, "reason": "Ticket 4821: an export fails", "expires_at": time.Now().Add(8 * time.Hour)}).Is(201)
}

func (s site) allows(user, permission, objectType, id string) bool {
	s.t.Helper()
	check := questions.Check{UserID: user, Permission: permission, Resource: records.Ref{Type: objectType, ID: id}}
	decision, err := s.Directory().Questions.Checks.Check(s.t.Context(), request.Operator(demo.Tenant), check)
	require.NoError(s.t, err)
	return decision.Allowed
}

// importRows adds users or resources to the demo's tenant, from the rows of a CSV file.
func (s site) importRows(what, header string, rows []string) {
	s.t.Helper()
	for some := range slices.Chunk(rows, 5000) {
		s.acme.Post("import/"+what, header+"\n"+strings.Join(some, "\n")).Is(200)
	}
}
