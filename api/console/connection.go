package console

import (
	"io"
	"net/http"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sso"
)

// ConnectionURL is the address of a connection's page.
func (v *visit) ConnectionURL(id string) string { return v.URL("/sign-on/connection", "id", id) }

// TestURL begins a test sign-in. It is a link, since the content policy lets no form lead to another site.
func (v *visit) TestURL(id string) string {
	return v.URL("/sign-on/test", "id", id, "csrf", v.FormToken())
}

type connectionPage struct {
	*signon.Connection
	// Provider is nil unless this is a SAML connection that has metadata.
	Provider *sso.Metadata
	// Options are those of the connection, or of a form that was refused.
	Options  options
	Roles    []records.Role
	Mappings []mappingRow
	NewGroup *picker
}

type mappingRow struct {
	signon.GroupMapping
	GroupName string
}

// options are the fields of the form that says what a connection does.
type options struct {
	Name, JoinRole     string
	JoinDomains        []string
	Required, TrustMFA bool
	Attributes         sso.Names
}

// Domains is JoinDomains as its field holds it.
func (o options) Domains() string { return strings.Join(o.JoinDomains, ", ") }

func (v *visit) postedOptions() options {
	return options{
		Name: v.Field("name"), JoinRole: v.posted("join_role"), JoinDomains: strings.Fields(strings.ReplaceAll(v.Field("join_domains"), ",", " ")),
		Required: v.Field("required") != "", TrustMFA: v.Field("trust_mfa") != "",
		Attributes: sso.Names{Subject: v.Field("subject_attribute"), Email: v.Field("email_attribute"), Name: v.Field("name_attribute"), Groups: v.Field("groups_attribute")},
	}
}

func connection(v *visit) error {
	k, err := v.signOn.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	page := connectionPage{Connection: k, Provider: k.Metadata(), Options: options{k.Name, k.JoinRole, k.JoinDomains, k.Required, k.TrustMFA, k.Attributes}}
	if v.Sent("options") {
		page.Options = v.postedOptions()
	}
	roles, err := v.roles()
	if err != nil {
		return err
	}
	page.Roles, page.NewGroup = v.withoutOwner(roles), v.mappedGroupPicker()
	names, err := v.names(lists.Map(k.GroupMappings, func(m signon.GroupMapping) records.Ref { return records.GroupRef(m.GroupID) })...)
	if err != nil {
		return err
	}
	page.Mappings = lists.Map(k.GroupMappings, func(m signon.GroupMapping) mappingRow { return mappingRow{m, names.Of(records.GroupRef(m.GroupID))} })
	return v.render("connection", page)
}

func (v *visit) mappedGroupPicker() *picker {
	return v.groupPicker("group", "Group here", records.Everyone)
}

// changeConnection ends a form of the connection's page.
func (v *visit) changeConnection(in signon.Settings, sentence string) error {
	_, err := v.signOn.Update(v.ctx, v.caller, v.Query("id"), in)
	return v.done(err, v.Here(), sentence)
}

const providerSaved = "The provider’s details are saved. Now test the connection."

func saveClient(v *visit) error {
	in := signon.Settings{Issuer: new(v.Field("issuer")), ClientID: new(v.Field("client_id"))}
	if secret := v.Field("client_secret"); secret != "" {
		in.ClientSecret = &secret
	}
	return v.changeConnection(in, providerSaved)
}

var errNoMetadata = &pageError{http.StatusUnprocessableEntity, "Give the URL of the provider’s metadata, or choose its file."}

func saveMetadata(v *visit) error {
	file, _, err := v.gin.Request.FormFile("file")
	if err != nil && v.Field("metadata_url") == "" {
		return errNoMetadata
	} else if err != nil {
		return v.changeConnection(signon.Settings{MetadataURL: new(v.Field("metadata_url"))}, providerSaved)
	}
	defer file.Close()
	document, err := io.ReadAll(file)
	if err != nil {
		return errBadForm
	}
	return v.changeConnection(signon.Settings{MetadataXML: new(string(document))}, providerSaved)
}

// askToRequire is for a change after which the connection is the only way in.
func (v *visit) askToRequire(k *signon.Connection) error {
	consequence := "Links by mail then no longer open this tenant, for you or for anyone. If the provider fails, only the operator’s link leads back in."
	if k.WorkedAt == nil {
		consequence += " No sign-in through this connection has worked yet."
	}
	return v.ask("Require single sign-on?", consequence, "Require it")
}

func saveOptions(v *visit) error {
	k, err := v.signOn.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	o := v.postedOptions()
	if o.Required && !k.Required && k.Active && !v.confirmed() {
		return v.askToRequire(k)
	}
	return v.changeConnection(signon.Settings{
		Name: &o.Name, JoinRole: &o.JoinRole, JoinDomains: &o.JoinDomains, Required: &o.Required, TrustMFA: &o.TrustMFA, Attributes: &o.Attributes,
	}, "The options are saved.")
}

func turnOn(v *visit) error {
	k, err := v.signOn.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	if k.Required && !v.confirmed() {
		return v.askToRequire(k)
	}
	return v.changeConnection(signon.Settings{Active: new(true)}, "The connection is on. People can sign in with it.")
}

func turnOff(v *visit) error {
	return v.changeConnection(signon.Settings{Active: new(false)}, "The connection is off. Only a test can use it.")
}

func (v *visit) changeMappings(group string, change func([]signon.GroupMapping, signon.GroupMapping) []signon.GroupMapping, sentence string) error {
	k, err := v.signOn.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	posted := signon.GroupMapping{ProviderGroup: v.Field("provider_group"), GroupID: group}
	return v.changeConnection(signon.Settings{GroupMappings: new(change(k.GroupMappings, posted))}, sentence)
}

func mapGroup(v *visit) error {
	group, err := v.mappedGroupPicker().read()
	if err != nil {
		return err
	}
	add := func(all []signon.GroupMapping, m signon.GroupMapping) []signon.GroupMapping { return append(all, m) }
	return v.changeMappings(group, add, "The group is mapped. It follows the provider from each person’s next sign-in.")
}

func unmapGroup(v *visit) error {
	return v.changeMappings(v.posted("group"), func(all []signon.GroupMapping, gone signon.GroupMapping) []signon.GroupMapping {
		return slices.DeleteFunc(all, func(m signon.GroupMapping) bool {
			return m.GroupID == gone.GroupID && strings.TrimSpace(m.ProviderGroup) == gone.ProviderGroup
		})
	}, "The mapping is removed. The group keeps the members that it has.")
}

func deleteConnection(v *visit) error {
	if !v.confirmed() {
		return v.ask("Delete this connection?", "Nobody can sign in with it any more. Those who came through it stay members.", "Delete")
	}
	return v.done(v.signOn.Delete(v.ctx, v.caller, v.Query("id")), v.URL("/sign-on"), "The connection is deleted.")
}

func unlink(v *visit) error {
	if !v.confirmed() {
		return v.ask("Unlink this account?", "The next account at the provider that signs in with this member’s address becomes theirs.", "Unlink")
	}
	return v.done(v.signOn.Unlink(v.ctx, v.caller, v.posted("connection"), v.Query("id")), v.Here(), "The account is unlinked.")
}

func beginTest(v *visit) error {
	if !v.isFormToken(v.Query("csrf")) {
		return errForged
	}
	k, err := v.signOn.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return err
	}
	unreached := func(v *visit) error {
		report := signon.Report{Connection: k, Refusal: v.Problem}
		v.Problem = ""
		return v.render("connection_test", report)
	}
	return orShow(func(v *visit) error {
		return v.depart(func(a sso.Attempt) (sso.Departure, error) { return v.signOn.BeginTest(v.ctx, v.caller, k.ID, a) })
	}, unreached)(v)
}

func testReport(v *visit, answer *signon.Answer) error {
	if err := v.authenticateIn(answer.Tenant()); err != nil {
		return err
	}
	report, err := v.signOn.Assess(v.ctx, v.caller, answer)
	if err != nil {
		return err
	}
	v.section, report.Refusal = "/sign-on", v.Brand.Reword(report.Refusal)
	return v.render("connection_test", report)
}
