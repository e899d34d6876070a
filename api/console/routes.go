package console

import "github.com/gin-gonic/gin"

// routes lists every page and form. IDs travel in the query, since browsers rewrite paths such as "..".
func (s *console) routes(r gin.IRouter) {
	r.GET("/assets/:name", serveAsset)
	r.GET("", s.signedIn(home))
	r.GET("/", s.signedIn(home))
	r.POST("/signout", s.open(signOut))
	s.signInRoutes(r)
}
