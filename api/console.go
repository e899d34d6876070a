package api

import (
	"context"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// consoleHost gives the console's requests the API's deadlines, log lines and exports.
type consoleHost struct {
	auditRoutes
	reviewRoutes
}

func (consoleHost) Begin(c *gin.Context, allow time.Duration) (context.Context, string) {
	x := exchangeOf(c)
	if allow != 0 {
		x.allow(c, allow)
	}
	return x.ctx, x.id
}

func (consoleHost) Fail(c *gin.Context, err error) (int, string) {
	x, f := exchangeOf(c), failureOf(err)
	x.code, x.cause = f.code, f.cause
	return f.status, f.message
}

func (h consoleHost) ExportAudit(c *gin.Context, caller *request.Caller, among questions.AuditFilter) error {
	exchangeOf(c).caller = caller
	return h.exportAudit(c, among)
}

func (h consoleHost) ExportReview(c *gin.Context, caller *request.Caller, among records.UserFilter) error {
	exchangeOf(c).caller = caller
	return h.exportReview(c, among)
}
