package console

import (
	"cmp"
	"net/http"

	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
)

// AccountURL is the address of an account's page.
func (v *visit) AccountURL(id string) string {
	return v.URL("/accounts/account", "id", id, "tenant", "")
}

func accounts(v *visit) error {
	t, show := v.table("after", records.ByName), v.Query("show")
	list, err := v.access.Accounts.Search(v.ctx, v.caller, access.AccountFilter{Search: v.search(), Staff: show == "staff", Deactivated: show == "deactivated"}, t.page())
	if err != nil {
		return err
	}
	return v.render("accounts", rowsOf(t, list))
}

type accountPage struct {
	*records.Account
	Heading string
	Tenants rows[records.MemberTenant]
}

// queriedAccount returns the account that the address names, and what to call its person.
func (v *visit) queriedAccount() (*records.Account, string, error) {
	a, err := v.access.Accounts.Get(v.ctx, v.caller, v.Query("id"))
	if err != nil {
		return nil, "", err
	}
	ref := records.UserRef(a.ID)
	names, err := v.questions.Search.Names(v.ctx, v.caller.OnPlatform(), []records.Ref{ref})
	return a, names.Of(ref), err
}

func account(v *visit) error {
	a, name, err := v.queriedAccount()
	if err != nil {
		return err
	}
	t := v.table("after")
	memberships, err := v.access.Tenants.Of(v.ctx, v.caller, a.ID, "", t.page())
	if err != nil {
		return err
	}
	return v.render("account", accountPage{a, name, rowsOf(t, memberships)})
}

// describeAccount sends on only what was edited, since each field that is sent replaces that of every membership.
func describeAccount(v *visit) error {
	a, _, err := v.queriedAccount()
	if err != nil {
		return err
	}
	var change access.AccountChange
	if name := v.Field("name"); name != a.Name {
		change.Name = &name
	}
	if email := v.Field("email"); email != a.Email {
		change.Email = &email
	}
	return v.done(outcome(v.access.Accounts.Put(v.ctx, v.caller, a.ID, change)), v.Here(), "The account is saved.")
}

// askAboutRole is for giving a platform role, which counts in every tenant.
func (v *visit) askAboutRole(name, role string) error {
	consequence := "A platform role counts in every tenant, and they sign in to it with the account’s address."
	if r := v.Model.PlatformRole(role); r != nil && r.Everything {
		consequence = "They will be able to do everything in every tenant, and to change every account, yours included."
	}
	return v.ask("Give "+name+" the role "+words(role)+"?", consequence, "Give the role")
}

var errOwnAccount = &pageError{http.StatusConflict, "This is your own account. Have a colleague do that, so that you cannot lock everyone out."}

// othersAccount is queriedAccount for a change that would shut the viewer out, if it were to their own.
func (v *visit) othersAccount() (*records.Account, string, error) {
	if v.Query("id") == v.Me.ID {
		return nil, "", errOwnAccount
	}
	return v.queriedAccount()
}

func changePlatformRole(v *visit) error {
	a, name, err := v.othersAccount()
	if err != nil {
		return err
	}
	role := v.posted("role")
	if role != "" && role != a.Role && !v.confirmed() {
		return v.askAboutRole(name, role)
	}
	return v.done(outcome(v.access.Accounts.Put(v.ctx, v.caller, a.ID, access.AccountChange{Role: &role})), v.Here(), "The platform role is saved.")
}

func deactivate(v *visit) error {
	a, name, err := v.othersAccount()
	if err != nil {
		return err
	}
	if !v.confirmed() {
		return v.ask("Deactivate "+name+"?", "They lose all access in every tenant at once. What they hold is kept until you reactivate them.", "Deactivate")
	}
	return v.done(outcome(v.access.Accounts.Put(v.ctx, v.caller, a.ID, access.AccountChange{Active: new(false)})), v.Here(), name+" is deactivated.")
}

func reactivate(v *visit) error {
	a, name, err := v.queriedAccount()
	if err != nil {
		return err
	}
	return v.done(outcome(v.access.Accounts.Put(v.ctx, v.caller, a.ID, access.AccountChange{Active: new(true)})), v.Here(), name+" is active again.")
}

func erase(v *visit) error {
	a, name, err := v.othersAccount()
	if err != nil {
		return err
	}
	if !v.typedOut(a.ID) {
		return v.askToType(a.ID, "Erase "+name+"?",
			"They are removed from every tenant, and their name and address are taken out of the audit logs. This cannot be undone.", "Erase")
	}
	return v.done(v.access.Accounts.Erase(v.ctx, v.caller, a.ID), v.URL("/accounts"), "The account is erased.")
}

func newStaff(v *visit) error {
	if err := offered(v.carriesEverything()); err != nil {
		return err
	}
	return v.render("account_new", nil)
}

var errAccountExists = &pageError{http.StatusConflict, "An account with this ID exists already. Find it in the list, and give it the role there."}

func addStaff(v *visit) error {
	id, role := records.IDOrNew(v.Field("id")), v.posted("role")
	// Put would replace its address, which nobody means by "Add staff".
	if _, err := v.access.Accounts.Get(v.ctx, v.caller, id); !refusal.Is(err, refusal.KindNotFound) {
		return cmp.Or(err, error(errAccountExists))
	}
	if !v.confirmed() {
		return v.askAboutRole(cmp.Or(v.Field("name"), v.Field("email")), role)
	}
	a, err := v.access.Accounts.Put(v.ctx, v.caller, id, access.AccountChange{Email: new(v.Field("email")), Name: new(v.Field("name")), Role: &role})
	if err != nil {
		return err
	}
	return v.done(nil, v.AccountURL(a.ID), a.Called()+" can now sign in with the role "+words(role)+".")
}
