package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/internal/wire"
)

// answerPending turns the success of a change that SpiceDB has not yet taken into a 202.
func answerPending(next wire.StrictHandlerFunc, _ string) wire.StrictHandlerFunc {
	return func(c *gin.Context, request any) (any, error) {
		response, err := next(c, request)
		if err != nil || !exchangeOf(c).caller.Pending() {
			return response, err
		}
		if c.Request.Method == http.MethodDelete {
			writePending(c)
			return nil, nil
		}
		c.Writer = acceptedWriter{c.Writer}
		return response, nil
	}
}

// writePending answers for a deletion, whose usual answer has no body.
func writePending(c *gin.Context) {
	writeJSON(c, http.StatusAccepted, wire.PendingResponse{Data: wire.Pending{Pending: true}, Meta: exchangeOf(c).meta()})
}

// acceptedWriter sends the usual body, which may hold a token that is shown only once, with 202.
type acceptedWriter struct{ gin.ResponseWriter }

func (w acceptedWriter) WriteHeader(status int) {
	if status < http.StatusMultipleChoices {
		status = http.StatusAccepted
	}
	w.ResponseWriter.WriteHeader(status)
}
