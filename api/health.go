package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
)

// health says only that the process serves. A restart would not mend what readiness finds.
func health(c *gin.Context) {
	x := exchangeOf(c)
	x.quiet = true
	writeJSON(c, http.StatusOK, wire.HealthResponse{Data: wire.Health{Status: "ok"}, Meta: x.meta()})
}

// readiness answers whether checks can be answered.
func readiness(installation *upkeep.Part) gin.HandlerFunc {
	return handle(func(c *gin.Context) error {
		if err := installation.Ready(exchangeOf(c).ctx); err != nil {
			return err
		}
		health(c)
		return nil
	})
}
