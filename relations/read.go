package relations

import (
	"context"

	v1 "github.com/authzed/authzed-go/proto/authzed/api/v1"

	"github.com/ambit-authz/ambit/internal/zedname"
	"github.com/ambit-authz/ambit/schema"
)

const readPage = 1000 // SpiceDB's default limit

// ReadAll visits every tuple of the outline's definitions.
func (c *Client) ReadAll(ctx context.Context, at Revision, outline *Outline, visit func(Tuple, Expiry)) error {
	for _, definition := range outline.definitions {
		if _, err := c.read(ctx, at, &v1.RelationshipFilter{ResourceType: definition}, visit); err != nil {
			return err
		}
	}
	return nil
}

// ReadStream returns the tuples of one stream, its sequence tuple included.
func (c *Client) ReadStream(ctx context.Context, at Revision, outline *Outline, stream string) (Set, error) {
	tuples := Set{}
	for _, definition := range outline.definitions {
		filter := &v1.RelationshipFilter{ResourceType: definition}
		switch {
		case definition == zedname.Sequence:
			filter = fenceFilter(stream)
		case (definition == zedname.Platform) != (stream == Platform):
			continue
		case definition == schema.Tenant || definition == zedname.Dormant:
			filter.OptionalResourceId = zedname.Escape(stream)
		case stream != Platform:
			filter.OptionalResourceIdPrefix = zedname.Escape(stream) + "/"
		}
		_, err := c.read(ctx, at, filter, func(t Tuple, expires Expiry) {
			if t.belongsTo(stream) {
				tuples[t] = expires
			}
		})
		if err != nil {
			return nil, err
		}
	}
	return tuples, nil
}

// belongsTo confirms what a filter found. A datastore that matches prefixes with LIKE may take an underscore for any letter.
func (t Tuple) belongsTo(stream string) bool {
	owner, ok := t.Stream()
	return ok && owner == stream
}

// read visits the tuples that match a filter. It returns the revision read, if any did.
func (c *Client) read(ctx context.Context, at Revision, filter *v1.RelationshipFilter, visit func(Tuple, Expiry)) (Revision, error) {
	var cursor *v1.Cursor
	var read Revision
	page := func(limit int64) (count int64, err error) {
		ctx, cancel := context.WithTimeout(ctx, callTimeout)
		defer cancel()
		stream, err := c.permissions.ReadRelationships(ctx, &v1.ReadRelationshipsRequest{
			Consistency: at.consistency(), RelationshipFilter: filter, OptionalLimit: uint32(limit), OptionalCursor: cursor,
		})
		if err != nil {
			return 0, failure(err)
		}
		err = receive(stream, func(found *v1.ReadRelationshipsResponse) error {
			u := updateFrom(found.GetRelationship())
			visit(u.Tuple, u.Expires)
			cursor, read = found.GetAfterResultCursor(), Revision(found.GetReadAt().GetToken())
			count++
			return nil
		})
		return count, err
	}
	for {
		limit := c.maxRead.Load()
		count, err := page(limit)
		if learnLimit(&c.maxRead, err, "maximum_limit_allowed"); err != nil && c.maxRead.Load() < limit {
			continue
		}
		if err != nil || count < limit {
			return read, err
		}
	}
}

// HoldsData reports whether SpiceDB has a relationship of any tenant, or of the platform's staff. It needs one of Ambit's schemas.
func (c *Client) HoldsData(ctx context.Context) (holds bool, err error) {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	for _, definition := range []string{schema.Tenant, zedname.Platform} {
		stream, err := c.permissions.ReadRelationships(ctx, &v1.ReadRelationshipsRequest{
			Consistency: Latest.consistency(), RelationshipFilter: &v1.RelationshipFilter{ResourceType: definition}, OptionalLimit: 1,
		})
		if err != nil {
			return false, failure(err)
		}
		if err := receive(stream, func(*v1.ReadRelationshipsResponse) error { holds = true; return nil }); err != nil || holds {
			return holds, err
		}
	}
	return false, nil
}
