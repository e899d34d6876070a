package provisioning

import (
	"cmp"
	"net/http"
	"strconv"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/input"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/scim"
	"github.com/ambit-authz/ambit/internal/sqldb"
)

// maxAttributes is the size of the largest user that is kept.
const maxAttributes = 64 << 10

// table is where the attributes of one kind of resource are kept. id is the column of the member's or the group's.
type table struct {
	kind            *scim.Kind
	name, id, title string
}

var (
	userTable  = table{scim.Users, "scim_users", "user_id", "userName"}
	groupTable = table{scim.Groups, "scim_groups", "group_id", "displayName"}
)

// row is what is kept of a member or a group that the provider manages.
type row struct {
	id, attributes   string
	created, updated time.Time
}

// rows returns, by ID, those of some members or groups that are managed.
func (t table) rows(r records.Reader, ids []string) (map[string]row, error) {
	found, one := make(map[string]row, len(ids)), row{}
	return found, sqldb.Each(r.Ctx, r.SQL, []any{&one.id, &one.attributes, &one.created, &one.updated}, func() error {
		found[one.id] = one
		return nil
	}, "SELECT "+t.id+", attributes, created_at, updated_at FROM "+t.name+" WHERE tenant_id = ? AND "+t.id+" IN "+listOf(ids), r.Tenant, sqldb.List(ids))
}

// listOf is the SQL for some IDs. Most requests are about one, and PostgreSQL need not plan each of those anew.
func listOf(ids []string) string {
	if len(ids) <= 10 {
		return "short_list(?)"
	}
	return "list(?)"
}

func (t table) decode(base string, stored row) (*scim.Resource, error) {
	resource, err := t.kind.Decode([]byte(stored.attributes))
	if err == nil {
		resource.Identify(base, stored.id, stored.created, stored.updated)
	}
	return resource, err
}

func (t table) count(r records.Reader) (int, error) {
	return sqldb.Value[int](r.Ctx, r.SQL, "SELECT COUNT(*) FROM "+t.name+" WHERE tenant_id = ?", r.Tenant)
}

// page returns some IDs, in the order in which the provider came to manage them.
func (t table) page(r records.Reader, skip, limit int) ([]string, error) {
	return r.Column("SELECT "+t.id+" FROM "+t.name+" WHERE tenant_id = ? ORDER BY position LIMIT ? OFFSET ?", r.Tenant, limit, skip)
}

// having returns the IDs of the rows that have a title or an external ID.
func (t table) having(r records.Reader, term scim.Term) ([]string, error) {
	column := "name_key"
	if term.Attribute == scim.ExternalID {
		column = "external_id"
	}
	return r.Column("SELECT "+t.id+" FROM "+t.name+" WHERE tenant_id = ? AND "+column+" = ?", r.Tenant, term.Attribute.Key(term.Value))
}

// check refuses a resource that cannot be kept under an ID, which is empty for a new one.
func (t table) check(r records.Reader, id string, resource *scim.Resource) error {
	title := resource.Text(t.kind.Title)
	if err := cmp.Or(input.Text(t.title, title, input.MaxName), input.Text("externalId", resource.Text(scim.ExternalID), input.MaxName)); err != nil {
		return err
	}
	if len(resource.Stored()) > maxAttributes {
		return &scim.Error{Status: http.StatusBadRequest, Fault: scim.InvalidValue, Detail: "A user's attributes may have " + strconv.Itoa(maxAttributes>>10) + " KiB in all."}
	}
	holders, err := t.having(r, scim.Term{Attribute: t.kind.Title, Value: title})
	if err == nil && len(holders) > 0 && holders[0] != id {
		return &scim.Error{Status: http.StatusConflict, Fault: scim.Uniqueness, Detail: "The " + t.title + " " + strconv.Quote(title) + " is taken."}
	}
	return err
}

// store keeps a resource that has been checked.
func (t table) store(c *request.Change, id string, resource *scim.Resource) error {
	return c.Exec("INSERT INTO "+t.name+" (tenant_id, "+t.id+`, position, name_key, external_id, attributes, created_at, updated_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?)
		ON CONFLICT (tenant_id, `+t.id+`) DO UPDATE SET
		name_key = excluded.name_key, external_id = excluded.external_id, attributes = excluded.attributes, updated_at = excluded.updated_at`,
		c.Tenant, id, c.NewID(), t.kind.Title.Key(resource.Text(t.kind.Title)), resource.Text(scim.ExternalID), resource.Stored(), c.Now, c.Now)
}
