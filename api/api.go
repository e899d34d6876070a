// Package api owns Ambit's HTTP interface, which openapi.yaml describes. It translates requests into
// the directory's use cases and their results into answers; every rule and guard is the directory's.
package api

import (
	"cmp"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/gin-gonic/gin"
	"go.opentelemetry.io/otel/trace"

	"github.com/ambit-authz/ambit/api/console"
	"github.com/ambit-authz/ambit/api/internal/throttle"
	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/sso"
)

const (
	prefix         = "/api/v1"
	defaultTimeout = 30 * time.Second
)

// Config is what New needs. Only Directory is required.
type Config struct {
	// Directory does the work of every route.
	Directory *directory.Directory
	// SSO, if set, offers single sign-on to the console.
	SSO *sso.Provider
	// Logger takes one line for each request. Successful checks, lookups and probes are at debug level.
	Logger *slog.Logger
	// TracerProvider, if set, takes a span for each request.
	TracerProvider trace.TracerProvider
	// RequestTimeout bounds a request, the reading of its body included. Zero means 30 seconds.
	// An export has this long for each thousand rows.
	RequestTimeout time.Duration
}

// server implements wire.StrictServerInterface.
type server struct {
	dir      *directory.Directory
	log      *slog.Logger
	tracer   trace.Tracer // nil when spans are off
	timeout  time.Duration
	contract contract
	metrics  *metrics
	failures *throttle.Throttle
	engine   *gin.Engine
}

// quietGin stops Gin from printing its routes. The mode is global, so it is written only once.
var quietGin = sync.OnceFunc(func() { gin.SetMode(gin.ReleaseMode) })

// New returns the handler of every route. Its http.Server should have no WriteTimeout, since exports
// stream; the handler sets its own deadlines.
func New(config Config) (http.Handler, error) {
	if config.Directory == nil {
		return nil, errors.New("api: Config.Directory is required")
	}
	if config.RequestTimeout < 0 {
		return nil, errors.New("api: Config.RequestTimeout must not be negative")
	}
	routes, err := embeddedContract()
	if err != nil {
		return nil, err
	}
	quietGin()
	s := &server{
		dir:      config.Directory,
		log:      cmp.Or(config.Logger, slog.New(slog.DiscardHandler)),
		timeout:  cmp.Or(config.RequestTimeout, defaultTimeout),
		contract: routes,
		failures: throttle.New(failureBurst, failureInterval),
		engine:   gin.New(),
	}
	s.metrics = newMetrics(s.dir, s.log)
	if config.TracerProvider != nil {
		s.tracer = config.TracerProvider.Tracer("github.com/ambit-authz/ambit/api")
	}
	if err := s.mount(config); err != nil {
		return nil, err
	}
	if err := routes.covers(s.engine.Routes()); err != nil {
		return nil, err
	}
	return s, nil
}

// mount is the one place where routes are added. Each of them runs inside observe.
func (s *server) mount(config Config) error {
	e := s.engine
	e.UseRawPath, e.UnescapePathValues = true, false
	e.RedirectTrailingSlash, e.HandleMethodNotAllowed = false, true
	e.Use(s.observe)
	noPage, err := console.Mount(e, console.Config{Directory: config.Directory, Host: consoleHost{s}, PublicURL: s.dir.SignIn.PublicURL(), SSO: config.SSO})
	if err != nil {
		return err
	}
	e.NoRoute(noPage, handle(s.noRoute))
	e.NoMethod(handle(s.gatewayOrNoMethod))

	probe := []string{http.MethodGet, http.MethodHead}
	e.Match(probe, "/healthz", health)
	e.Match(probe, "/readyz", handle(s.ready))
	e.Match(probe, "/openapi.yaml", serveDocument)
	e.Match(probe, "/docs", handle(serveReference))
	e.GET("/metrics", s.metrics.serve)

	e.Any(gatewayPath, handle(s.gateway))
	s.mountAuthZEN()

	authenticated := e.Group("", handle(s.admit))
	authenticated.POST(prefix+"/check", handle(s.check))
	authenticated.POST(prefix+"/check/bulk", handle(s.checkBulk))
	authenticated.POST(prefix+"/import/users", handle(importWith(s.dir.Imports.Users)))
	authenticated.POST(prefix+"/import/resources", handle(importWith(s.dir.Imports.Resources)))

	strict := wire.NewStrictHandlerWithOptions(s, []wire.StrictMiddlewareFunc{answerPending}, wire.StrictGinServerOptions{
		RequestErrorHandlerFunc:  func(c *gin.Context, err error) { fail(c, malformed(err)) },
		HandlerErrorFunc:         fail,
		ResponseErrorHandlerFunc: fail,
	})
	wire.RegisterHandlersWithOptions(authenticated.Group("", handle(s.conformBody)), strict, wire.GinServerOptions{
		ErrorHandler: func(c *gin.Context, err error, _ int) { fail(c, malformed(err)) },
	})
	return nil
}

// handle adapts a handler that returns its error.
func handle(handler func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handler(c); err != nil {
			fail(c, err)
		}
	}
}

// ServeHTTP routes on the path as it was sent, so that an ID may hold a slash. Path parameters are
// therefore still percent-encoded in Gin, and whoever reads one decodes it once.
func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	// net/url leaves RawPath empty when the path was encoded in the usual way. Gin then routes on
	// the decoded path, in which only a percent sign would be misread.
	if r.URL.RawPath == "" && strings.Contains(r.URL.Path, "%") {
		r = r.Clone(r.Context())
		r.URL.RawPath = r.URL.EscapedPath()
	}
	s.engine.ServeHTTP(w, r)
}
