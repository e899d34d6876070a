package directory_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

func TestExplanationsKeepTheirPathWhenSpiceDBHasCachedTheAnswer(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		audit, finding := records.Ref{Type: "assessment", ID: "audit"}, records.Ref{Type: "finding", ID: "f1"}
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: audit}))
		w.ok(w.Access.Resources.Create(w.ctx, w.acme, access.NewResource{Ref: finding, Parent: audit, OwnerID: "jane"}))
		w.ok(w.Access.Resources.SetMember(w.ctx, w.acme, audit, "vic", access.ResourceRole{Role: "lead_assessor"}))
		w.ok(w.Access.Grants.Create(w.ctx, w.acme, records.Holder{User: "vic"}, access.NewGrant{Resource: salesBot, Permissions: []string{"update"}}))
		w.ok(w.Access.Roles.Put(w.ctx, w.acme, "analyst", []string{"agent.view"}))
		w.ok(w.Access.Roles.Put(w.ctx, w.acme, "operator", []string{"agent.delete", "user.view"}))
		w.join("cam", "operator", "staging")
		w.ok(w.Access.Accounts.Put(w.ctx, w.acme, "root", access.AccountChange{Role: new("platform_admin")}))
		w.ok(w.Access.Accounts.Put(w.ctx, w.acme, "sam", access.AccountChange{Role: new("platform_support")}))
		support, err := w.Access.SupportGrants.Create(w.ctx, w.acme, access.NewSupportGrant{UserID: "sam", Role: "viewer", Reason: "ticket", ExpiresAt: new(time.Now().Add(time.Hour))})
		require.NoError(t, err)

		for _, c := range []struct {
			user, permission string
			on               records.Ref
			reason           questions.Reason
			message, path    string
		}{
			{"jane", "agent.update", testBot, "role", "Jane is a manager in staging only, which allows agent.update on test-bot.",
				"[agent:acme/test-bot#parent@environment:acme/staging environment:acme/staging#manager@user:jane]"},
			{"jane", "finding.update", finding, "owner", "Jane owns f1, which allows finding.update on it.", "[finding:acme/f1#owner@user:jane]"},
			{"vic", "agent.update", salesBot, "grant", "Vic was granted agent.update on sales-bot.", "[agent:acme/sales-bot#granted_agent_update@user:vic]"},
			{"vic", "finding.export", finding, "resource_role", "Vic is a lead assessor on audit, which allows finding.export on f1.",
				"[finding:acme/f1#parent@assessment:acme/audit assessment:acme/audit#lead_assessor@user:vic " +
					"assessment:acme/audit#parent@tenant:acme tenant:acme#plan_pro@user:*]"},
			{"cam", "user.view", records.Ref{}, "role", "Cam is an operator in staging only, which allows user.view on the tenant as a whole.",
				"[tenant:acme#scoped_custom@role_holders:acme/operator|scoped role_holders:acme/operator|scoped#holder@user:cam " +
					"role_holders:acme/operator|scoped#role@custom_role:acme/operator custom_role:acme/operator#includes_user_view@user:*]"},
			{"root", "billing.view", records.Ref{}, "platform_role", "root has the platform role platform_admin, which allows billing.view on the tenant as a whole.",
				"[tenant:acme#staff@platform:ambit platform:ambit#platform_admin@user:root]"},
			{"sam", "assessment.view", audit, "support_grant", "sam holds a support grant as a viewer, which allows assessment.view on audit.",
				fmt.Sprintf("[assessment:acme/audit#parent@tenant:acme tenant:acme#staff@support_grant:acme/%s support_grant:acme/%[1]s#viewer@user:sam]", support.ID)},
			{"jane", "agent.update", salesBot, "outside_scope", "Jane is a manager in staging only; sales-bot is in production.", "[]"},
			{"jane", "agent.approve", testBot, "plan_lacks_feature", "agent.approve needs the feature approvals, which the pro plan does not include.", "[]"},
			{"vic", "agent.approve", testBot, "role_lacks_permission", "Vic is a viewer, a role that does not include agent.approve.", "[]"},
		} {
			for range 2 {
				e, err := w.Questions.Checks.Explain(w.ctx, w.acme, questions.Check{UserID: c.user, Permission: c.permission, Resource: c.on})
				require.NoError(t, err, c)
				assert.Equal(t, w.may(c.user, c.permission, c.on), e.Allowed)
				assert.Equal(t, []string{string(c.reason), c.message, c.path}, []string{string(e.Reason), e.Message, fmt.Sprint(e.Path)})
			}
		}
	})
}

func TestExplanationsUseTheNamesThatTheCallerMayView(t *testing.T) {
	inBothModes(t, func(t *testing.T, w *world) {
		for id, name := range map[string]string{"staging": "Rehearsal", "production": "Live"} {
			w.ok(w.Access.Environments.Update(w.ctx, w.acme, id, &name))
		}
		w.ok(w.Access.Resources.Update(w.ctx, w.acme, salesBot, access.ResourceChange{Name: new("Sales bot")}))
		key, err := w.Credentials.ServiceKeys.Create(w.ctx, "checks", request.CheckKey)
		require.NoError(t, err)
		checker, err := w.Requests.Authenticate(w.ctx, request.Presented{Token: key.Token, Tenant: w.acme.Tenant()})
		require.NoError(t, err)
		session, err := w.Credentials.Sessions.Create(w.ctx, w.acme, "jane", nil)
		require.NoError(t, err)
		jane, err := w.Requests.Authenticate(w.ctx, request.Presented{Token: session.Token})
		require.NoError(t, err)
		for _, c := range []struct {
			caller  *request.Caller
			on      records.Ref
			message string
		}{
			{w.acme, salesBot, "Jane is a manager in Rehearsal only; Sales bot is in Live."},
			{checker, salesBot, "Jane is a manager in Rehearsal only; Sales bot is in Live."},
			{jane, salesBot, "Jane has access to no agent sales-bot."},
			{w.acme.In("acmee"), records.Ref{}, "There is no tenant acmee."},
			{w.acme.In("acmee"), salesBot, "There is no tenant acmee."},
			{w.acme, records.Ref{Type: "tenant", ID: "acmee"}, "The question is asked in the tenant acme, and cannot be about another tenant, acmee."},
		} {
			e, err := w.Questions.Checks.Explain(w.ctx, c.caller, questions.Check{UserID: "jane", Permission: "agent.update", Resource: c.on})
			require.NoError(t, err)
			assert.Equal(t, c.message, e.Message)
		}
	})
}
