package access

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/authority"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/relations"
)

// Erase removes a person from every tenant, deletes their account, and takes their addresses and names out of the audit
// log. The log keeps their ID, so that it still says who did what.
func (s Accounts) Erase(ctx context.Context, c *request.Caller, id string) error {
	return request.Perform(ctx, s.requests, c.OnPlatform(), func(c *request.Change) error {
		if err := c.RequireEverything(); err != nil {
			return err
		}
		account, err := c.Account(id)
		if err != nil {
			return err
		}
		if err := leaveEverything(c, id); err != nil {
			return err
		}
		c.Record(request.UserEvent(events.AccountErased, id, nil, nil))
		return forget(c, account)
	})
}

func leaveEverything(c *request.Change, id string) error {
	tenants, err := c.Column("SELECT tenant_id FROM members WHERE user_id = ? ORDER BY 1", id)
	if err != nil {
		return err
	}
	for _, tenant := range tenants {
		if err := c.InTenant(tenant, func(c *request.Change) error { return leaveTenant(c, id) }); err != nil {
			return err
		}
	}
	supporting, err := records.SupportGrants.Unordered(c.Reader, records.Where("g.user_id = ?", id))
	if err != nil {
		return err
	}
	if err := c.EndSupportGrants(supporting, events.SupportGrantEnded); err != nil {
		return err
	}
	if err := endStaffWork(c, id); err != nil {
		return err
	}
	return c.Alter(records.Selection{Users: []string{id}}, func() error { return c.Exec("DELETE FROM accounts WHERE id = ?", id) })
}

func leaveTenant(c *request.Change, id string) error {
	t, err := authority.MemberOf(c.View, id)
	if err != nil {
		return err
	}
	if err = RemoveMember(c, t); refusal.Is(err, refusal.KindConflict) {
		return refusal.New(refusal.KindConflict, "last_owner",
			"%q is the last active %s of the tenant %q: transfer that tenant to someone else, or delete it, first.", id, t.Role, c.Tenant)
	}
	return err
}

// addresses are the folded ones that each log has had for a person. Those of the platform's log count in every tenant. A
// tenant's count only there, since it may have given the person anyone's.
type addresses map[string][]string

func (a addresses) add(log, email string) {
	if email != "" {
		a[log] = append(a[log], fold.AddressKey(email))
	}
}

func (a addresses) all() sqldb.List {
	return lists.Distinct(slices.Concat(slices.Collect(maps.Values(a))...))
}

// forget deletes the invitations and sign-in links of someone who has left everything, and blanks them out of the events.
func forget(c *request.Change, account *records.Account) error {
	if err := c.FlushEvents(); err != nil {
		return err
	}
	naming := sqldb.List(events.NamingPeople())
	about, err := records.AuditEvents.Unordered(c.Reader, records.Where(records.AboutPerson, account.ID).And("event_type IN list(?)", naming))
	if err != nil {
		return err
	}
	known := addresses{}
	known.add(relations.Platform, account.Email)
	for _, e := range about {
		var before, after records.Person
		_, _ = json.Unmarshal(e.Before, &before), json.Unmarshal(e.After, &after) // a state is an object, or there is none
		known.add(e.Log, before.Email)
		known.add(e.Log, after.Email)
	}
	tenants, err := c.Column("SELECT DISTINCT tenant_id FROM invitations WHERE email_key IN list(?)", known.all())
	if err != nil {
		return err
	}
	for _, tenant := range tenants {
		err := c.InTenant(tenant, func(c *request.Change) error {
			targets, err := deleteInvitationsTo(c, slices.Concat(known[relations.Platform], known[tenant]))
			if err != nil {
				return err
			}
			found, err := records.AuditEvents.Unordered(c.Reader, records.Where("tenant_id = ? AND event_type IN list(?) AND target IN list(?)", tenant, naming, targets))
			about = append(about, found...)
			return err
		})
		if err != nil {
			return err
		}
	}
	for _, e := range about {
		if err := anonymize(c, e); err != nil {
			return err
		}
	}
	return c.Exec("DELETE FROM sign_ins WHERE user_id = ? OR email_key IN list(?)", account.ID, known.all())
}

// deleteInvitationsTo returns those that it deleted, as the targets of their events.
func deleteInvitationsTo(c *request.Change, addresses []string) (sqldb.List, error) {
	if err := revokeInvitationsTo(c, addresses...); err != nil {
		return nil, err
	}
	if err := c.FlushEvents(); err != nil {
		return nil, err
	}
	return c.Column("DELETE FROM invitations WHERE tenant_id = ? AND email_key IN list(?) RETURNING 'invitation:' || id", c.Tenant, sqldb.List(addresses))
}

// anonymize blanks the address and the name in an event, and in webhooks' copies of it.
func anonymize(c *request.Change, e records.AuditEvent) error {
	var unreadBefore, unreadAfter error
	e.Before, unreadBefore = blanked(e.Before)
	e.After, unreadAfter = blanked(e.After)
	if err := cmp.Or(unreadBefore, unreadAfter); err != nil {
		return err
	}
	err := c.Exec("UPDATE audit_events SET before_state = ?, after_state = ? WHERE tenant_id = ? AND id = ?",
		request.StoredState(e.Before), request.StoredState(e.After), e.Log, e.ID)
	if err != nil {
		return err
	}
	return c.Exec("UPDATE webhook_deliveries SET body = ? WHERE id = ? AND webhook_id IN (SELECT id FROM webhooks WHERE tenant_id IN ('', ?))",
		request.DeliveryBody(e), e.ID, e.Log)
}

func blanked(state json.RawMessage) (json.RawMessage, error) {
	if state == nil {
		return nil, nil
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(state, &fields); err != nil {
		return nil, err
	}
	for _, name := range []string{"email", "name"} {
		if fields[name] != nil {
			fields[name] = json.RawMessage(`""`)
		}
	}
	return json.Marshal(fields)
}
