// Package console owns the web console: pages rendered on the server from embedded templates. It
// calls the directory's use cases as the signed-in person, and has no rules of its own.
//
// Only package api mounts it.
package console

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/directory"
	"github.com/ambit-authz/ambit/internal/directory/access"
	"github.com/ambit-authz/ambit/internal/directory/credentials"
	"github.com/ambit-authz/ambit/internal/directory/imports"
	"github.com/ambit-authz/ambit/internal/directory/provisioning"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/directory/signon"
	"github.com/ambit-authz/ambit/internal/sso"
)

const (
	root       = "/console"
	signInPath = root + "/signin"
)

// Host is the server that the console is mounted in, which logs and times its requests.
type Host interface {
	// Begin returns the context for a request's calls to the directory, and the request's ID. A
	// duration other than zero replaces the usual deadline.
	Begin(c *gin.Context, allow time.Duration) (ctx context.Context, requestID string)
	// Fail notes an error for the log, and returns what a person may be told of it.
	Fail(c *gin.Context, err error) (status int, message string)
	// ExportAudit and ExportReview answer with the same CSV files as the API.
	ExportAudit(c *gin.Context, caller *request.Caller, among questions.AuditFilter) error
	ExportReview(c *gin.Context, caller *request.Caller, among records.UserFilter) error
}

// Config is what Mount needs.
type Config struct {
	Directory *directory.Directory
	Host      Host
	// PublicURL, if set, is where browsers reach Ambit. With https, cookies are marked Secure.
	PublicURL string
	// SSO is nil unless there is an identity provider.
	SSO *sso.Provider
}

type console struct {
	requests     *request.Runner
	access       access.Part
	credentials  credentials.Part
	questions    questions.Part
	signIn       *signin.Part
	signOn       *signon.Part
	provisioning *provisioning.Part
	imports      *imports.Part

	host    Host
	sso     *sso.Provider // nil unless there is an identity provider
	pages   pages
	origins *http.CrossOriginProtection
	https   bool

	Brand  brand.Brand
	assets assets
	// logo names one of the assets.
	logo string
}

// Mount adds the console's routes under /console. The handler that it returns answers a request for
// any other path below /console, and does nothing with the rest.
func Mount(router gin.IRouter, config Config) (notFound gin.HandlerFunc, err error) {
	d := config.Directory
	s := &console{
		requests: d.Requests, access: d.Access, credentials: d.Credentials, questions: d.Questions, signIn: d.SignIn, imports: d.Imports,
		signOn: d.SignOn, provisioning: d.Provisioning,
		host: config.Host, sso: config.SSO, origins: http.NewCrossOriginProtection(), assets: embeddedAssets(),
	}
	s.wear(d.SignIn.Brand())
	if s.pages, err = embeddedPages(); err != nil {
		return nil, err
	}
	if config.PublicURL != "" {
		public, err := url.Parse(config.PublicURL)
		if err == nil {
			s.https, err = public.Scheme == "https", s.origins.AddTrustedOrigin(public.Scheme+"://"+public.Host)
		}
		if err != nil {
			return nil, fmt.Errorf("console: the public URL: %w", err)
		}
	}
	s.routes(router.Group(root))
	missing := s.open(func(*visit) error { return errNoPage })
	return func(c *gin.Context) {
		if strings.HasPrefix(c.Request.URL.Path, root+"/") {
			missing(c)
			c.Abort()
		}
	}, nil
}
