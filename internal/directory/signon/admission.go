package signon

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/sqldb"
	"github.com/ambit-authz/ambit/internal/sso"
)

// Way says how a connection came to a member.
type Way string

// The ways, in the order in which they are tried.
const (
	BySubject    Way = "subject"
	ByAddress    Way = "address"
	ByInvitation Way = "invitation"
	ByJoining    Way = "joining"
)

// Admission is whom a provider's statement lets in.
type Admission struct {
	Member *records.User
	Way    Way
	// Groups names the mapped groups that they are now in.
	Groups []string
}

// Admit begins the sign-in of the member whom an answer stands for.
func (p *Part) Admit(ctx context.Context, a *Answer, requestID string, errand signin.Errand) (*signin.Step, error) {
	if a.verdict.Reason != "" {
		return nil, a.verdict.refusal(false)
	}
	token, err := request.Write(ctx, p.requests, request.Operator(a.Tenant()).WithRequestID(requestID), func(c *request.Change) (string, error) {
		k, err := p.find(c.Reader, records.Where("tenant_id = ? AND active", c.Tenant), a.connection.ID)
		if refusal.Is(err, refusal.KindNotFound) || err == nil && (a.test || !k.sameSubjects(a.connection)) {
			return "", errNoConnection
		} else if err != nil {
			return "", err
		}
		admitted, err := admit(c, k, a.verdict.Statement.Read(k.Attributes))
		if err := cmp.Or(err, k.noteSuccess(ctx, c.Tx, c.Reader)); err != nil {
			return "", err
		}
		return p.signIn.BeginFor(c, admitted.Member, k.ID, errand)
	})
	if err != nil {
		return nil, err
	}
	return p.signIn.Proceed(ctx, request.Presented{Token: token, RequestID: requestID})
}

func (k *Connection) noteSuccess(ctx context.Context, tx sqldb.Tx, r records.Reader) error {
	return tx.Send(ctx, "UPDATE sso_connections SET worked_at = ? WHERE id = ?", r.Now, k.ID)
}

// Report is the result of a test sign-in.
type Report struct {
	Connection *Connection
	// Verified is false if the answer itself was refused. Arrived is then only what it claimed, and Person is empty.
	Verified bool
	Arrived  []sso.Attribute
	Person   sso.Person
	// Refusal is empty if there is an Admission. Detail may add a library's own words.
	Refusal, Detail string
	Admission       *Admission
}

// Assess says what Admit would do with the answer to a test. It does all that, and then undoes it.
func (p *Part) Assess(ctx context.Context, c *request.Caller, a *Answer) (*Report, error) {
	report, err := request.Write(ctx, p.requests, c, func(c *request.Change) (*Report, error) {
		k, err := p.owned(c.View, a.connection.ID)
		if err != nil {
			return nil, err
		}
		v := a.verdict
		report := &Report{Connection: k, Verified: v.Reason == "", Arrived: v.Statement.Attributes, Refusal: v.Reason, Detail: v.Detail}
		if report.Verified {
			report.Person = v.Statement.Read(k.Attributes)
			report.Admission, err = admit(c, k, report.Person)
		}
		if e, ok := errors.AsType[*refusal.Error](err); ok && e.Kind != refusal.KindUnavailable {
			report.Refusal, err = e.Message, nil
		}
		return report, cmp.Or(err, request.ErrNoChange)
	})
	if err == nil && report.Verified {
		err = p.db.Write(ctx, func(tx sqldb.Tx) error { return report.Connection.noteSuccess(ctx, tx, p.requests.Reader(ctx)) })
	}
	return report, refusal.Public(err)
}

// admit finds or makes the member whom a connection speaks of, and brings their mapped groups up to date.
func admit(c *request.Change, k *Connection, who sso.Person) (*Admission, error) {
	c.ActAsProvider(k.ID)
	subject, err := subjectOf(k, who)
	if err != nil {
		return nil, err
	}
	known, err := sqldb.Value[string](c.Ctx, c.Tx, "SELECT user_id FROM sso_subjects WHERE connection_id = ? AND subject = ?", k.ID, subject)
	if err != nil {
		return nil, err
	}
	a := &Admission{Way: BySubject}
	if known != "" {
		a.Member, err = c.User(known)
	} else if a.Member, a.Way, err = meet(c, k, who); err == nil {
		err = link(c, k, subject, a.Member)
	}
	switch {
	case err != nil:
		return nil, err
	case a.Member.Status != records.StatusActive:
		return nil, refused("The membership of %s is %s.", cmp.Or(a.Member.Email, a.Member.ID), a.Member.Status)
	}
	a.Groups, err = mapGroups(c, k, a.Member.ID, who.Groups)
	return a, err
}

// subjectOf returns the subject as it is stored. If the provider has no lasting one, the address stands in.
func subjectOf(k *Connection, who sso.Person) (string, error) {
	subject := who.Subject
	if subject == "" && k.Attributes.Subject != "" {
		return "", refused("The provider did not send the attribute %q, by which this connection knows people.", k.Attributes.Subject)
	} else if subject == "" {
		if err := checkAddress(&who); err != nil {
			return "", err
		}
		subject = who.Email
	}
	if input.Text("", subject, input.MaxName) != nil {
		return "", refused("The provider's subject for this person is too long, or is not plain text.")
	}
	if isAddress(subject) {
		return fold.AddressKey(subject), nil
	}
	return subject, nil
}

func isAddress(text string) bool {
	address, plain := fold.Address(text)
	return plain && address == text
}

func checkAddress(who *sso.Person) error {
	switch {
	case who.Email == "":
		return refused("The provider sent no e-mail address, which Ambit needs at a person's first sign-in.")
	case who.Doubt != "":
		return refused("The provider does not vouch for the address %.254q: %s.", who.Email, who.Doubt)
	case input.Email("", &who.Email) != nil:
		return refused("The provider sent %.254q, which is not a plain e-mail address.", who.Email)
	}
	return nil
}

// meet finds or makes the member for a subject that is new. Only this tenant's members and invitations are looked at, and
// someone who joins gets a new ID, so that the provider cannot reach a person of another tenant or of the platform.
func meet(c *request.Change, k *Connection, who sso.Person) (*records.User, Way, error) {
	if err := checkAddress(&who); err != nil {
		return nil, "", err
	}
	if member, err := c.MemberAt(who.Email); err != nil {
		return nil, "", err
	} else if member != nil {
		return member, ByAddress, signin.Claim(c, member.ID)
	}
	person := records.Person{ID: records.NewID(), Email: who.Email, Name: plainName(who.Name)}
	invitation, err := c.Invitation(c.PendingInvitations().And("email_key = ? AND expires_at > ?", fold.AddressKey(who.Email), c.Now))
	switch {
	case err != nil:
		return nil, "", err
	case invitation != nil:
		defer c.OnBehalfOf(nil) // The inviter does not answer for the mapped groups.
		member, err := access.Admit(c, invitation, person)
		return member, ByInvitation, err
	case k.JoinRole == "" || len(k.JoinDomains) > 0 && !slices.Contains(k.JoinDomains, domainOf(who.Email)):
		return nil, "", refused("%s is not a member here, and this connection does not let that address join. Ask an administrator for an invitation.", who.Email)
	}
	role, err := joiningAccess(c.View, k.JoinRole)
	if refusal.Is(err, refusal.KindInvalid) {
		err = refused("New people cannot join with the role %q any more. An owner of the tenant must choose another.", k.JoinRole)
	}
	if err != nil {
		return nil, "", err
	}
	member, err := access.AddMember(c, person, role)
	return member, ByJoining, err
}

// plainName makes a line of a name, since its form is no reason to keep someone out.
func plainName(name string) string {
	letters := []rune(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " "))
	return string(letters[:min(len(letters), input.MaxName/4)])
}

// link ties a member to a subject, once. Where subjects are addresses, though, a member whose address has changed gets their new one.
func link(c *request.Change, k *Connection, subject string, member *records.User) error {
	earlier, err := sqldb.Value[string](c.Ctx, c.Tx, "SELECT subject FROM sso_subjects WHERE tenant_id = ? AND user_id = ? AND connection_id = ?", c.Tenant, member.ID, k.ID)
	if err != nil {
		return err
	}
	if renamed := isAddress(earlier) && subject == fold.AddressKey(member.Email); earlier != "" && !renamed {
		return refused("The member with the address %s has signed in with another account at this provider. An owner of the tenant can unlink that one on the member's page.", member.Email)
	}
	c.Record(k.event(events.ConnectionUserLinked, member.ID))
	return c.Exec(`INSERT INTO sso_subjects (connection_id, subject, tenant_id, user_id) VALUES (?, ?, ?, ?)
		ON CONFLICT (tenant_id, user_id, connection_id) DO UPDATE SET subject = excluded.subject`, k.ID, subject, c.Tenant, member.ID)
}

// mapGroups puts a member in each mapped group that the provider lists them for, and takes them out of the other mapped ones.
// It returns the names of the first.
func mapGroups(c *request.Change, k *Connection, user string, listed []string) (names []string, _ error) {
	if !c.Model.Groups {
		return nil, nil
	}
	wanted := map[string]bool{}
	for _, m := range k.GroupMappings {
		wanted[m.GroupID] = wanted[m.GroupID] || slices.Contains(listed, m.ProviderGroup)
	}
	mapped := slices.Sorted(maps.Keys(wanted))
	groups, err := c.GroupsNamed(mapped)
	if err != nil {
		return nil, err
	}
	in, err := c.Column("SELECT group_id FROM group_members WHERE tenant_id = ? AND user_id = ?", c.Tenant, user)
	if err != nil {
		return nil, err
	}
	var joinings []access.Joining
	for _, group := range mapped {
		if wanted[group] {
			names = append(names, groups[group].Name)
		}
		switch is := slices.Contains(in, group); {
		case wanted[group] && !is:
			joinings = append(joinings, access.Joining{GroupMembership: records.GroupMembership{Group: group, User: user}})
		case !wanted[group] && is:
			if err := leave(c, group, user); err != nil {
				return nil, err
			}
		}
	}
	return names, access.InsertGroupMembers(c, joinings)
}

func leave(c *request.Change, group, user string) error {
	membership, err := c.GroupMember(group, user)
	if err != nil {
		return err
	}
	return access.DeleteGroupMembers(c, group, []records.GroupMember{*membership})
}
