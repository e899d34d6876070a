package records

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ambit-authz/ambit/internal/fold"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// Staff returns the accounts that were given a platform role.
func (r Reader) Staff() ([]Account, error) {
	return Accounts.Unordered(r, Where("platform_role <> ''"))
}

// AccountsContaining selects the accounts that have some text in their ID, address or name, or in those of a membership.
func (r Reader) AccountsContaining(text string) (*Filter, error) {
	if text == "" {
		return Where("TRUE"), nil
	}
	// SQL folds only ASCII. A member's text is stored folded, and staff are few enough to fold here.
	staff, err := r.Staff()
	staff = slices.DeleteFunc(staff, func(a Account) bool { return !strings.Contains(a.SearchText(), fold.Search(text)) })
	members := new(Filter).Containing("search", text)
	return new(Filter).AndAny([]*Filter{
		new(Filter).Containing("lower(id || '\n' || email || '\n' || name)", text),
		Where("id IN (SELECT user_id FROM members"+members.String()+")", members.Args...),
		Where("id IN list(?)", sqldb.List(lists.Map(staff, Accounts.KeyOf))),
	}), err
}

// AccountsLike returns up to limit people whose accounts match AccountsContaining, those with the shortest IDs first.
func (r Reader) AccountsLike(text string, limit int) ([]Person, error) {
	f, err := r.AccountsContaining(text)
	if err != nil {
		return nil, err
	}
	byLength := Accounts
	byLength.Key = "length(id), id"
	accounts, err := byLength.After(r, *f, "", limit)
	if err != nil {
		return nil, err
	}
	return r.AsPeople(accounts)
}

// AsPeople says who is behind some accounts. One that a tenant's administrator made has no address or name of its own,
// and gets those of its oldest membership.
func (r Reader) AsPeople(accounts []Account) ([]Person, error) {
	asMember := map[string]Person{}
	var p Person
	err := sqldb.Each(r.Ctx, r.SQL, []any{&p.ID, &p.Email, &p.Name}, func() error {
		asMember[p.ID] = p
		return nil
	}, "SELECT user_id, email, name FROM members WHERE user_id IN list(?) ORDER BY created_at DESC", sqldb.List(lists.Map(accounts, Accounts.KeyOf)))
	return lists.Map(accounts, func(a Account) Person {
		if a.Email == "" && a.Name == "" {
			return cmp.Or(asMember[a.ID], a.Person)
		}
		return a.Person
	}), err
}
