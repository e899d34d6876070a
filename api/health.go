package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/upkeep"
)

// health says only that the process serves. A restart would not mend what readiness finds.
func health(c *gin.Context) {
	x := exchangeOf(c)
	x.quiet = true
	writeJSON(c, http.StatusOK, wire.HealthResponse{Data: wire.Health{Status: "ok"}, Meta: x.meta()})
}

// readiness answers whether checks can be answered, and whether the host's own condition holds, if it has one.
func readiness(installation *upkeep.Part, host func() error) gin.HandlerFunc {
	return handle(func(c *gin.Context) error {
		err := installation.Ready(exchangeOf(c).ctx)
		if err == nil && host != nil {
			if err = host(); err != nil {
				err = refusal.Unavailable(err.Error(), nil)
			}
		}
		if err != nil {
			return err
		}
		health(c)
		return nil
	})
}
