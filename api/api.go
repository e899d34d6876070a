// Package api owns Ambit's HTTP interface, which openapi.yaml describes. It translates requests into
// the directory's use cases and their results into answers; every rule and guard is the directory's.
package api

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/rs/cors"
	"go.opentelemetry.io/otel/trace"

	"github.com/ambit-authz/ambit/api/internal/throttle"
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/request"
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
	// TrustedProxies are the networks of reverse proxies. A request from one is limited and logged
	// under the client's address in X-Forwarded-For.
	TrustedProxies []netip.Prefix
	// CORSOrigins are the origins, such as https://app.example.com, whose pages may call the API with a person's credential.
	CORSOrigins []string
	// Ready, if set, is one more condition of /readyz, which fails with the text of the error that it returns.
	Ready func() error
}

// server holds what all routes share: authentication, the contract, and observing requests.
type server struct {
	requests *request.Runner
	log      *slog.Logger
	tracer   trace.Tracer // nil when spans are off
	timeout  time.Duration
	contract contract
	metrics  *metrics
	failures *throttle.Throttle
	proxies  trustedProxies
	cors     *cors.Cors // nil without Config.CORSOrigins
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
		requests: config.Directory.Requests,
		log:      cmp.Or(config.Logger, slog.New(slog.DiscardHandler)),
		timeout:  cmp.Or(config.RequestTimeout, defaultTimeout),
		contract: routes,
		failures: throttle.New(failureBurst, failureInterval),
		proxies:  config.TrustedProxies,
		engine:   newRouter(),
	}
	if s.cors, err = newCORS(config.CORSOrigins); err != nil {
		return nil, fmt.Errorf("api: Config.CORSOrigins: %w", err)
	}
	s.metrics = newMetrics(config.Directory.Upkeep, s.log)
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

// newRouter routes on the path as it was sent, so that an ID may hold a slash. Path parameters are
// therefore still percent-encoded in Gin, and whoever reads one decodes it once.
func newRouter() *gin.Engine {
	e := gin.New()
	e.UseRawPath, e.UnescapePathValues, e.RedirectTrailingSlash = true, false, false
	return e
}

// withRawPath prepares a request for such a router. net/url leaves RawPath empty when the path was encoded in the usual
// way. Gin then routes on the decoded path, in which only a percent sign would be misread.
func withRawPath(r *http.Request) *http.Request {
	if r.URL.RawPath == "" && strings.Contains(r.URL.Path, "%") {
		r = r.Clone(r.Context())
		r.URL.RawPath = r.URL.EscapedPath()
	}
	return r
}

// ServeHTTP implements http.Handler.
func (s *server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r = withRawPath(r)
	if len(s.proxies) > 0 {
		if client, forwarded := s.proxies.clientOf(r); forwarded {
			r = r.WithContext(r.Context())
			r.RemoteAddr = netip.AddrPortFrom(client, 0).String()
		}
	}
	if s.cors != nil && strings.HasPrefix(r.URL.Path, prefix+"/") {
		s.cors.ServeHTTP(w, r, s.engine.ServeHTTP)
		return
	}
	s.engine.ServeHTTP(w, r)
}
