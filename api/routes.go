package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/api/console"
	"github.com/ambit-authz/ambit/api/internal/wire"
	"github.com/ambit-authz/ambit/internal/directory"
)

// generatedRoutes implements wire.StrictServerInterface. Each of its members is in a file of its own,
// and holds only the use cases that it calls.
type generatedRoutes struct {
	tenantRoutes
	userRoutes
	groupRoutes
	roleRoutes
	conditionRoutes
	environmentRoutes
	resourceRoutes
	grantRoutes
	invitationRoutes
	platformRoutes
	credentialRoutes
	signOnRoutes
	modelRoutes
	checkRoutes
	lookupRoutes
	auditRoutes
	reviewRoutes
	eventRoutes
	webhookRoutes
	batchRoutes
}

func (s *server) generatedRoutes(d *directory.Directory) generatedRoutes {
	files := exporter{s.timeout}
	return generatedRoutes{
		tenantRoutes{d.Access.Tenants},
		userRoutes{d.Access.Users, d.SignIn},
		groupRoutes{d.Access.Groups},
		roleRoutes{d.Access.Roles},
		conditionRoutes{d.Access.Conditions},
		environmentRoutes{d.Access.Environments},
		resourceRoutes{d.Access.Resources},
		grantRoutes{d.Access.Grants},
		invitationRoutes{d.Access.Invitations},
		platformRoutes{d.Access.Accounts, d.Access.SupportGrants},
		credentialRoutes{d.Credentials.APIKeys, d.Credentials.Sessions, d.Questions.Self},
		signOnRoutes{d.SignOn, d.Provisioning, d.SignIn},
		modelRoutes{d.Questions.Models},
		checkRoutes{d.Questions.Checks, s.contract, s.metrics},
		lookupRoutes{d.Questions.Lookups},
		auditRoutes{d.Questions.AuditLog, files},
		reviewRoutes{d.Questions.Reviews, files},
		eventRoutes{d.Feed, s.timeout},
		webhookRoutes{d.Webhooks},
		batchRoutes{s, newRouter()},
	}
}

// mount is the one place where routes are added. Each of them runs inside observe.
func (s *server) mount(config Config) error {
	d, e := config.Directory, s.engine
	routes := s.generatedRoutes(d)
	gateway := gatewayRoutes{s, d.Questions.Models, d.Questions.Self, d.Questions.Checks}

	e.HandleMethodNotAllowed = true
	e.Use(s.observe)
	noPage, err := console.Mount(e, console.Config{
		Directory: d, Host: consoleHost{routes.auditRoutes, routes.reviewRoutes}, PublicURL: d.SignIn.PublicURL(), SSO: config.SSO,
	})
	if err != nil {
		return err
	}
	e.NoRoute(leadToConsole, noPage, handle(s.noRoute))
	e.NoMethod(handle(gateway.gatewayOrNoMethod))

	probe := []string{http.MethodGet, http.MethodHead}
	e.Match(probe, "/healthz", health)
	e.Match(probe, "/readyz", readiness(d.Upkeep, config.Ready))
	e.Match(probe, "/openapi.yaml", serveDocument)
	e.Match(probe, "/docs", handle(serveReference))
	e.GET("/metrics", s.metrics.serve)

	e.Any(gatewayPath, handle(gateway.gateway))
	e.Any(gatewayPath+"/*original", handle(gateway.gateway))
	authzenRoutes{s, d.Questions}.mount()
	scimRoutes{s, d.Provisioning}.mount()

	authenticated := e.Group("", handle(s.admit))
	authenticated.POST(prefix+"/check", handle(routes.check))
	authenticated.POST(prefix+"/check/bulk", handle(routes.checkBulk))
	authenticated.POST(prefix+"/import/users", s.importWith(d.Imports.Users))
	authenticated.POST(prefix+"/import/resources", s.importWith(d.Imports.Resources))

	mountGenerated(authenticated.Group("", handle(s.conformBody), handle(s.repeatable)), routes, answerPending)
	routes.mountOperations(routes)
	return nil
}

func mountGenerated(router gin.IRouter, routes wire.StrictServerInterface, around ...wire.StrictMiddlewareFunc) {
	strict := wire.NewStrictHandlerWithOptions(routes, around, wire.StrictGinServerOptions{
		RequestErrorHandlerFunc:  func(c *gin.Context, err error) { fail(c, malformed(err)) },
		HandlerErrorFunc:         fail,
		ResponseErrorHandlerFunc: fail,
	})
	wire.RegisterHandlersWithOptions(router, strict, wire.GinServerOptions{
		ErrorHandler: func(c *gin.Context, err error, _ int) { fail(c, malformed(err)) },
	})
}

// handle adapts a handler that returns its error.
func handle(handler func(*gin.Context) error) gin.HandlerFunc {
	return func(c *gin.Context) {
		if err := handler(c); err != nil {
			fail(c, err)
		}
	}
}
