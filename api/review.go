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
		return nil, h.exportReview(ctx.(*gin.Context))
	}
	list, err := h.reviews.List(x.ctx, x.caller, page(r.Params.Limit, r.Params.Cursor))
	if err != nil {
		return nil, err
	}
	return wire.GetAccessReview200JSONResponse{Data: lists.Map(list.Items, wireReviewEntry), Meta: listMeta(x, list)}, nil
}

func (h reviewRoutes) exportReview(c *gin.Context) error {
	return h.files.export(c, "access-review.csv", questions.ReviewColumns, func(ctx context.Context, write func(...string) error) error {
		return h.reviews.EachRow(ctx, exchangeOf(c).caller, write)
	})
}

func wireReviewEntry(e questions.ReviewEntry) wire.ReviewEntry {
	u := wireUser(e.User)
	return wire.ReviewEntry{
		ID: u.ID, Email: u.Email, Name: u.Name, Role: u.Role, Status: u.Status, AccessScope: u.AccessScope, Environments: u.Environments,
		MFAEnabled: u.MFAEnabled, LastLogin: u.LastLogin, CreatedAt: u.CreatedAt,
		Grants: lists.Map(e.Grants, wireGrant), Owns: lists.Map(e.Owns, wireFound),
		ResourceRoles: lists.Map(e.ResourceRoles, func(m records.ResourceMember) wire.HeldRole {
			return wire.HeldRole{ResourceType: m.Resource.Type, ResourceID: m.Resource.ID, ResourceName: m.ResourceName, Role: m.Role}
		}),
	}
}
