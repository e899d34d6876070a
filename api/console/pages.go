package console

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/directory/refusal"
	"github.com/ambit-authz/ambit/schema"
)

// forms are the handlers of a page's forms, by the value of their "do" field.
type forms map[string]handler

// page mounts a signed-in page. Its forms post to its own address, so a search or a place in a list
// survives them, and a refusal is shown where it happened.
func (s *console) page(r gin.IRouter, path string, show handler, posts forms) {
	first, _, _ := strings.Cut(path[1:], "/")
	r.GET(path, s.signedIn(func(v *visit) error {
		v.section = "/" + first
		return show(v)
	}))
	if posts == nil {
		return
	}
	r.POST(path, s.signedIn(func(v *visit) error {
		v.section = "/" + first
		form := posts[v.Field("do")]
		if form == nil {
			return errBadForm
		}
		return orShow(form, show)(v)
	}))
}

// field is a hidden field of a form.
type field struct{ Name, Value string }

// Do returns the hidden fields of a form of this page: its token, its name, and pairs of names and values.
func (v *visit) Do(form string, pairs ...string) []field {
	fields := []field{{"csrf", v.FormToken()}, {"do", form}}
	for pair := range slices.Chunk(pairs, 2) {
		fields = append(fields, field{pair[0], pair[1]})
	}
	return fields
}

// posted returns a field as it came. It is for IDs, in which space counts.
func (v *visit) posted(name string) string { return v.gin.Request.PostForm.Get(name) }

func (v *visit) postedAll(name string) []string { return v.gin.Request.PostForm[name] }

// Ticked reports whether the posted form had a value for a field.
func (v *visit) Ticked(name, value string) bool { return slices.Contains(v.postedAll(name), value) }

// Sent reports whether this page is shown again for a form that was refused.
func (v *visit) Sent(form string) bool { return v.Field("do") == form }

// Here is the address of this page, with some parameters changed. Empty values are left out.
func (v *visit) Here(pairs ...string) string {
	query := v.gin.Request.URL.Query()
	for pair := range slices.Chunk(pairs, 2) {
		if query.Del(pair[0]); pair[1] != "" {
			query.Set(pair[0], pair[1])
		}
	}
	return (&url.URL{Path: v.gin.FullPath(), RawQuery: query.Encode()}).String()
}

// done ends a form: it goes to a page, which says what happened. An error is returned instead.
func (v *visit) done(err error, to, sentence string) error {
	if err != nil {
		return err
	}
	if v.caller.Pending() && v.Brand.Name != "" {
		sentence += " The change is saved, and takes effect shortly."
	} else if v.caller.Pending() {
		sentence += " The change is saved, and takes effect once SpiceDB can be reached."
	}
	v.notify(sentence)
	return v.redirect(to)
}

// May reports whether the person passes the guard of one of Ambit's operations in this tenant.
func (v *visit) May(operation schema.Operation) bool {
	return slices.Contains(v.Me.Operations, operation)
}

// Empowered reports whether the person's platform role has a power.
func (v *visit) Empowered(power schema.Power) bool {
	role := v.Model.PlatformRole(v.Me.PlatformRole)
	return role != nil && slices.Contains(role.Powers, power)
}

var (
	errNotOffered = &pageError{http.StatusForbidden, "Your role does not include this page."}
	errNoTenant   = &pageError{http.StatusForbidden, "This page belongs to a tenant that you have not opened, or have no access to."}
)

// offered refuses a page that is only a form, to someone whose form the directory would refuse.
func offered(yes bool) error {
	if !yes {
		return errNotOffered
	}
	return nil
}

// optional drops the refusal of a part of a page, which the page then leaves out.
func optional(err error) error {
	if refusal.Is(err, refusal.KindForbidden) && !endsSession(err) {
		return nil
	}
	return err
}
