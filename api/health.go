package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
)

// health says only that the process serves. A restart would not mend what readiness finds.
func health(c *gin.Context) {
	x := exchangeOf(c)
	x.quiet = true
	writeJSON(c, http.StatusOK, wire.HealthResponse{Data: wire.Health{Status: "ok"}, Meta: x.meta()})
}

func (s *server) ready(c *gin.Context) error {
	if err := s.dir.Upkeep.Ready(exchangeOf(c).ctx); err != nil {
		return err
	}
	health(c)
	return nil
}
