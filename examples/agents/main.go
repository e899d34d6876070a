// Command agents is a small product guarded by Ambit. Run it beside `ambit serve --demo`:
//
//	AMBIT_SERVICE_KEY=... go run ./examples/agents
//	curl -H 'X-User: jdoe' 127.0.0.1:3000/agents
package main

import (
	"cmp"
	"log"
	"net/http"
	"os"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/client"
	"github.com/ambit-authz/ambit/client/ginambit"
)

// identify stands for your own sign-in. A real product must not take the user from a header that anyone can set.
func identify(c *gin.Context) (tenantID, userID string) { return "acme", c.GetHeader("X-User") }

func main() {
	ambit, err := client.New(client.Config{URL: cmp.Or(os.Getenv("AMBIT_URL"), "http://127.0.0.1:8080"), Token: os.Getenv("AMBIT_SERVICE_KEY")})
	if err != nil {
		log.Fatal(err)
	}
	guard, router := ginambit.New(ambit, identify), gin.Default()

	router.GET("/billing", guard.Require("billing.view"), func(c *gin.Context) {
		c.String(http.StatusOK, "Nothing is due.\n")
	})
	router.POST("/agents/:id/restart", guard.RequireOn("agent.update", "agent", "id"), func(c *gin.Context) {
		c.String(http.StatusOK, "Restarted %s.\n", c.Param("id"))
	})
	// A list needs no guard: it holds only what the person may view.
	router.GET("/agents", func(c *gin.Context) {
		tenant, user := identify(c)
		if user == "" {
			c.AbortWithStatus(http.StatusUnauthorized)
			return
		}
		agents, err := client.Collect(ambit.In(tenant).LookupResources(c.Request.Context(), user, "agent.view", "agent"))
		if err != nil {
			_ = c.AbortWithError(http.StatusServiceUnavailable, err)
			return
		}
		c.JSON(http.StatusOK, agents)
	})
	log.Fatal(router.Run(cmp.Or(os.Getenv("LISTEN"), "127.0.0.1:3000")))
}
