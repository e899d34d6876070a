package access

import (
	"time"

	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// Delivery says how invitations reach their recipients.
type Delivery struct {
	// Mailed is true if an invitation joins the mail queue.
	Mailed bool
	// JoinURL is an invitation's link without its token.
	JoinURL string
}

// mailDue is the mail_due_at of an invitation that is being stored.
func (d Delivery) mailDue(now time.Time) *time.Time {
	if d.Mailed {
		return &now
	}
	return nil
}

// offerLink tells an inviter how their invitation will reach its recipient. Without mail, someone
// who is signed in gets a link to pass on.
func (d Delivery) offerLink(c *request.Change, i *records.Invitation) error {
	if i.Mailed = d.Mailed; i.Mailed || c.Who.Kind != request.Session && c.Who.Kind != request.PlatformSession {
		return nil
	}
	token := request.NewToken("join")
	i.Link = d.JoinURL + token
	return c.Exec("UPDATE invitations SET link_hash = ? WHERE tenant_id = ? AND id = ?", request.StoredHash(token), c.Tenant, i.ID)
}
