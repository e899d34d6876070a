package api

import (
	"net/http"

	"github.com/gin-gonic/gin"
)

// leadToConsole sends a browser from / to the console. It is no route, so that any other method, and
// a client that asks for JSON, learns that there is none.
func leadToConsole(c *gin.Context) {
	if c.Request.URL.Path != "/" || c.Request.Method != http.MethodGet && c.Request.Method != http.MethodHead {
		return
	}
	c.Header("Vary", "Accept")
	if c.NegotiateFormat(gin.MIMEHTML, gin.MIMEJSON) == gin.MIMEHTML {
		c.Redirect(http.StatusFound, "/console")
		c.Abort()
	}
}
