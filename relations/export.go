package relations

import (
	"context"
	"errors"
	"fmt"
	"time"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

// ErrForeign marks a relationship with a caveat where Ambit writes none.
var ErrForeign = errors.New("a relationship has a caveat, and is not a tenant's settings for a condition")

// Export passes the tuples that a stream's checks can read to visit, a page at a time, until visit
// fails. It needs an exact revision.
func (c *Client) Export(ctx context.Context, at Revision, stream string, visit func([]Update) error) error {
	filters := []*v1.RelationshipFilter{{ResourceType: zedname.Platform}}
	if stream != Platform {
		filters = []*v1.RelationshipFilter{
			{ResourceType: schema.Tenant, OptionalResourceId: zedname.Escape(stream)},
			{OptionalResourceIdPrefix: zedname.Escape(stream) + "/"},
		}
	}
	for len(filters) > 0 {
		limit := c.maxExport.Load()
		request := &v1.ExportBulkRelationshipsRequest{Consistency: at.consistency(), OptionalRelationshipFilter: filters[0], OptionalLimit: uint32(limit)}
		err := c.export(ctx, request, stream, visit)
		if learnLimit(&c.maxExport, err, "maximum_limit_allowed"); err == nil {
			filters = filters[1:]
		} else if c.maxExport.Load() >= limit {
			return err
		}
	}
	return nil
}

func (c *Client) export(ctx context.Context, request *v1.ExportBulkRelationshipsRequest, stream string, visit func([]Update) error) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// The limit is on each page, since a tenant may have any number.
	silence := time.AfterFunc(callTimeout, cancel)
	defer silence.Stop()
	pages, err := c.permissions.ExportBulkRelationships(ctx, request)
	if err != nil {
		return failure(err)
	}
	return receive(pages, func(page *v1.ExportBulkRelationshipsResponse) error {
		updates := make([]Update, 0, len(page.GetRelationships()))
		for _, r := range page.GetRelationships() {
			u := updateFrom(r)
			if !u.belongsTo(stream) {
				continue
			}
			if u.Caveat != "" && (!u.HoldsSettings() || u.Expires != 0) {
				return fmt.Errorf("%w: %s", ErrForeign, u.Bare())
			}
			updates = append(updates, u)
		}
		defer silence.Reset(callTimeout)
		return visit(updates)
	})
}
