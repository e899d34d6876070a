package main

import (
	"context"
	"math/rand/v2"
	"net/http"
	"os"
	"time"

	"github.com/gin-gonic/gin"
)

// serveLimit is the most that a check could reach: a Gin route that decodes it and answers a constant.
func serveLimit(addr string) error {
	type check struct {
		UserID     string `json:"user_id"`
		Permission string `json:"permission"`
		Resource   struct {
			Type string `json:"type"`
			ID   string `json:"id"`
		} `json:"resource"`
	}
	answer := []byte(`{"data":{"allowed":true}}`)
	gin.SetMode(gin.ReleaseMode)
	routes := gin.New()
	routes.POST("/api/v1/check", func(c *gin.Context) {
		if c.BindJSON(new(check)) == nil {
			c.Data(http.StatusOK, "application/json", answer)
		}
	})
	return (&http.Server{Addr: addr, Handler: routes, ReadHeaderTimeout: 10 * time.Second}).ListenAndServe()
}

func (l *lab) startLimit(ctx context.Context, s sitting) (*server, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	e := endpoint{API: limitAPI, Addr: l.freeAddr(), Token: l.token}
	// Ambit tunes its garbage collector, so the limit gets as much room.
	cmd := command(ctx, []string{"GOGC=800"}, self, limitRole, e.Addr)
	p, err := l.launch(cmd, e.answers(ambitCalls{}.check(s.data.question(rand.New(rand.NewPCG(0, 0))))))
	return &server{e, []*process{p}}, err
}
