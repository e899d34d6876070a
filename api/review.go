package api

import (
	"context"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/lists"
)

// reviewRoutes answers the route of the access review, in pages or as a file.
type reviewRoutes struct {
	reviews questions.Reviews
	files   exporter
}

func (h reviewRoutes) GetAccessReview(ctx context.Context, r wire.GetAccessReviewRequestObject) (wire.GetAccessReviewResponseObject, error) {
	x := exchangeOf(ctx)
	if r.Params.Format == wire.FormatCsv {
		return nil, h.exportReview(ctx.(*gin.Context), records.UserFilter{})
	}
	list, err := h.reviews.List(x.ctx, x.caller, records.UserFilter{}, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.GetAccessReview200JSONResponse{Data: lists.Map(list.Items, wireReviewEntry), Meta: listMeta(x, list)}, nil
}

func (h reviewRoutes) exportReview(c *gin.Context, among records.UserFilter) error {
	x := exchangeOf(c)
	columns, err := h.reviews.Columns(x.ctx, x.caller)
	if err != nil {
		return err
	}
	return h.files.export(c, "access-review.csv", columns, func(ctx context.Context, write func(...string) error) error {
		return h.reviews.EachRow(ctx, x.caller, among, columns, write)
	})
}

func wireReviewEntry(e questions.ReviewEntry) wire.ReviewEntry {
	u := wireUser(e.User)
	return wire.ReviewEntry{
		ID: u.ID, Email: u.Email, Name: u.Name, Role: u.Role, Status: u.Status, AccessScope: u.AccessScope, Environments: u.Environments,
		MFAEnabled: u.MFAEnabled, LastLogin: u.LastLogin, CreatedAt: u.CreatedAt,
		Owns: lists.Map(e.Owns, wireFound),
		Conditional: lists.Map(e.Conditional(), func(c questions.ConditionalAccess) wire.ConditionalAccess {
			return wire.ConditionalAccess{Condition: c.Condition, Through: c.Through, Permissions: c.Permissions}
		}),
		Groups: lists.Map(e.Groups, func(g records.UserGroup) wire.UserGroup { return wireUserGroup(g.Within(&e.User)) }),
		Grants: lists.Map(e.Grants(), func(g records.Grant) wire.Grant {
			g.UserID = e.ID
			return wireGrant(g)
		}),
		ResourceRoles: lists.Map(e.ResourceRoles(), func(r questions.HeldRole) wire.HeldRole {
			return wire.HeldRole{
				ResourceType: r.Resource.Type, ResourceID: r.Resource.ID, ResourceName: r.ResourceName, Role: r.Role, GroupID: r.GroupID, ExpiresAt: r.ExpiresAt,
			}
		}),
	}
}
