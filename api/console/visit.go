package console

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/directory/provisioning"
	"github.com/ambit-authz/ambit/internal/directory/questions"
	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/schema"
)

// contentPolicy allows nothing inline and nothing from elsewhere. Images may be data, for QR codes.
const contentPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; font-src 'self'; img-src 'self' data:; " +
	formsStay + "frame-ancestors 'none'; base-uri 'none'"

const formsStay = "form-action 'self'; "

// letFormsLeave is for a page whose form leads to the product or to a provider. Browsers apply form-action to every
// redirect that follows a form, and those sites may redirect anywhere.
func (v *visit) letFormsLeave() {
	v.gin.Header("Content-Security-Policy", strings.Replace(contentPolicy, formsStay, "", 1))
}

// visit is one request. Templates see its exported fields and methods.
type visit struct {
	*console
	gin *gin.Context
	// ctx is for calls to the directory.
	ctx       context.Context
	requestID string
	// session and visitor are the values that the browser's cookies will have after this answer.
	session, visitor string
	status           int
	// section is the path of the menu entry that the page belongs under.
	section string
	// tenantHint is the tenant whose ways in the sign-in page shows after a refusal.
	tenantHint string

	// caller, Me and Model are nil unless the route is signedIn.
	caller *request.Caller
	Me     *questions.Me
	Model  *schema.Model

	// Managed is filled by noteManaged.
	Managed provisioning.Managed

	// Problem says why a form was refused. Notice says what the form before this page did.
	Problem, Notice string
	// Unclear is true if the page has no results, because a picker of its filter could not be read.
	Unclear bool
	// candidates are what each picker offers for text that it could not read. picked has the key for each picker and text that it could.
	candidates map[string][]questions.Match
	picked     map[string]string
}

// handler answers a request, or returns an error for the error page.
type handler func(*visit) error

// pageError is an error of the console's own, in words for the person.
type pageError struct {
	status  int
	message string
}

func (r *pageError) Error() string { return r.message }

var errNoPage = &pageError{http.StatusNotFound, "There is no such page."}

// open adapts a handler that anyone may reach. A POST must carry the form token.
func (s *console) open(h handler) gin.HandlerFunc {
	return s.serve(func(v *visit) error {
		if err := v.readForm(); err != nil {
			return err
		}
		if v.cookie(errandCookie) != "" {
			v.letFormsLeave()
		}
		return h(v)
	})
}

// signedIn is open for those with a session. Others are sent to sign in.
func (s *console) signedIn(h handler) gin.HandlerFunc {
	return s.serve(func(v *visit) error {
		err := v.authenticate()
		if err == nil {
			err = v.readForm()
		}
		if err == nil {
			err = h(v)
		}
		if !endsSession(err) {
			return err
		}
		if v.session != "" {
			v.clearSession()
			v.notify("Your session has ended. Sign in again.")
		}
		v.rememberPage()
		v.dropErrand() // The person now wants the console, whatever they began before.
		return v.redirect(signInPath)
	})
}

func (s *console) serve(h handler) gin.HandlerFunc {
	return func(c *gin.Context) {
		v := &visit{console: s, gin: c, status: http.StatusOK, candidates: map[string][]questions.Match{}, picked: map[string]string{}}
		v.ctx, v.requestID = s.host.Begin(c, 0)
		v.session, v.visitor = v.cookie(sessionCookie), v.cookie(visitorCookie)
		c.Header("Content-Security-Policy", contentPolicy)
		c.Header("Referrer-Policy", "same-origin")
		c.Header("Cross-Origin-Opener-Policy", "same-origin")
		c.Header("X-Frame-Options", "DENY")
		if err := h(v); err != nil {
			v.showError(err)
		}
	}
}

// refuse sets the status of the answer from an error, and returns what the person may be told.
func (v *visit) refuse(err error) (message string) {
	if r, ok := errors.AsType[*pageError](err); ok {
		v.status = r.status
		return r.message
	}
	v.status, message = v.host.Fail(v.gin, err)
	if e, ok := errors.AsType[*refusal.Error](err); ok && len(e.Details) == 1 && e.Details[0].Row == 0 {
		if label := fieldLabel(e.Details[0].Field); label != "" {
			message = label + " " + e.Details[0].Message + "."
		}
	}
	return v.Brand.Reword(message)
}

// fieldLabels put the API's field names in the words of the console's forms.
var fieldLabels = map[string]string{
	"access_scope": "The scope", "child_id": "The subgroup", "email": "The address", "expires_at": "The end", "id": "The ID", "name": "The name",
	"owner.email": "The owner’s address", "owner_id": "The owner", "permission": "The permission",
	"permissions": "The choice of permissions", "reason": "The reason", "resource_id": "The resource", "role": "The role",
	"user_id": "The person", "parent": "The destination", "sort": "The order", "q": "The search", "settings": "The settings", "context": "The values",
	"issuer": "The issuer", "client_id": "The client ID", "client_secret": "The client secret", "metadata_url": "The metadata’s URL", "metadata_xml": "The file",
	"join_role": "The role for new people", "join_domains": "The list of domains", "tenant_name": "The organization’s name",
}

// fieldLabel returns "" for a field that no form has.
func fieldLabel(name string) string {
	if setting, ok := strings.CutPrefix(name, "settings."); ok {
		return "The setting " + setting
	}
	if value, ok := strings.CutPrefix(name, "context."); ok {
		return "The value " + value
	}
	if strings.HasPrefix(name, "group_mappings[") {
		return "The group"
	}
	return fieldLabels[name]
}

// errorPage is the data of the page that stands in for one that cannot be shown.
type errorPage struct{ Heading, Message, RequestID string }

func (v *visit) showError(err error) {
	shown := errorPage{Heading: "That did not work", Message: v.refuse(err)}
	if v.gin.Writer.Written() {
		panic(http.ErrAbortHandler) // part of a download must not pass for the whole
	}
	switch {
	case v.status == http.StatusForbidden:
		shown.Heading = "Not allowed"
	case v.status == http.StatusNotFound:
		shown.Heading = "Not found"
	case v.status >= http.StatusInternalServerError:
		shown.Heading, shown.RequestID = "Something went wrong", v.requestID
	}
	v.Problem = ""
	if v.render("error", shown) != nil {
		v.gin.String(v.status, "%s", shown.Message)
	}
}

// orShow handles a form. If it is refused, the page that it came from is shown again with the
// reason, and with what was typed.
func orShow(form, page handler) handler {
	return func(v *visit) error {
		err := form(v)
		if err == nil || endsSession(err) {
			return err
		}
		v.Problem = v.refuse(err)
		return page(v)
	}
}

func (v *visit) redirect(to string) error {
	v.gin.Header("Location", to)
	v.gin.Status(http.StatusSeeOther)
	v.gin.Writer.WriteHeaderNow()
	return nil
}

// Query returns a parameter of the address.
func (v *visit) Query(name string) string { return v.gin.Query(name) }

// Field returns a field of the posted form, without the space around it.
func (v *visit) Field(name string) string { return strings.TrimSpace(v.gin.Request.PostForm.Get(name)) }

// URL is the address of a console page, with pairs of parameter names and values. Empty values are
// left out. Platform staff stay in the tenant that they are in, unless a pair names another.
func (v *visit) URL(path string, pairs ...string) string {
	query := url.Values{}
	pairs = append([]string{"tenant", v.Visiting()}, pairs...)
	for i := 0; i+1 < len(pairs); i += 2 {
		if query.Del(pairs[i]); pairs[i+1] != "" {
			query.Set(pairs[i], pairs[i+1])
		}
	}
	return (&url.URL{Path: root + path, RawQuery: query.Encode()}).String()
}

// Visiting is the tenant that a platform session is looking at, if any.
func (v *visit) Visiting() string {
	if v.caller == nil || v.caller.Kind() != request.PlatformSession {
		return ""
	}
	return v.caller.Tenant()
}
