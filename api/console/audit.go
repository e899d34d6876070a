package console

import (
	"cmp"
	"errors"
	"net/http"
	"time"

	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/questions"
)

type auditPage struct {
	Events        rows[auditRow]
	Types         []string
	Actor, Person *picker
	Filtered      bool
	ExportURL     string
}

func (v *visit) auditPage() *auditPage {
	return &auditPage{Actor: v.personPicker("actor", "Done by").orNone("Anyone"), Person: v.personPicker("user", "Concerning").orNone("Anyone")}
}

// filter reads the form. Its days are UTC, and both are included.
func (p *auditPage) filter(v *visit) (among questions.AuditFilter, _ error) {
	among.EventType = v.Query("event")
	for name, bound := range map[string]**time.Time{"from": &among.Since, "to": &among.Until} {
		if text := v.Query(name); text != "" {
			at, err := time.Parse(time.DateOnly, text)
			if err != nil {
				return among, &pageError{http.StatusUnprocessableEntity, "Write a day as 2026-12-31."}
			}
			*bound = &at
		}
	}
	if among.Until != nil {
		*among.Until = among.Until.Add(day)
	}
	var unclearActor, unclearPerson error
	among.ActorID, unclearActor = v.loggedID(p.Actor, questions.AuditFilter{ActorID: v.Query("actor")})
	among.UserID, unclearPerson = v.loggedID(p.Person, questions.AuditFilter{UserID: v.Query("user")})
	return among, cmp.Or(unclearActor, unclearPerson)
}

// loggedID reads a picker. It also takes an ID that names nobody, such as a service key's, if some event matches it as it was typed.
func (v *visit) loggedID(p *picker, asTyped questions.AuditFilter) (string, error) {
	id, err := p.read()
	if _, unclear := errors.AsType[*errUnclear](err); !unclear {
		return id, err
	}
	logged, failed := v.questions.AuditLog.List(v.ctx, v.caller, asTyped, paging.Page{Limit: 1})
	if failed != nil || logged.Total == 0 {
		return "", cmp.Or(failed, err)
	}
	delete(v.candidates, p.Name)
	return v.Query(p.Name), nil
}

func audit(v *visit) (err error) {
	page := v.auditPage()
	if page.Types, err = v.questions.AuditLog.Types(v.ctx, v.caller); err != nil {
		return err
	}
	among, err := page.filter(v)
	if err != nil {
		return v.showUnclear(err, "audit", page)
	}
	t := v.table("after")
	logged, err := v.questions.AuditLog.List(v.ctx, v.caller, among, t.page())
	if err != nil {
		return err
	}
	described, err := v.describeEvents(logged.Items)
	if err != nil {
		return err
	}
	page.Events, page.Filtered = rowsOf(t, paging.With(logged, described)), among != questions.AuditFilter{}
	page.ExportURL = v.URL("/audit/export", "event", among.EventType, "actor", among.ActorID, "user", among.UserID, "from", v.Query("from"), "to", v.Query("to"))
	return v.render("audit", page)
}

func exportAudit(v *visit) error {
	among, err := v.auditPage().filter(v)
	if err != nil {
		return err
	}
	return v.host.ExportAudit(v.gin, v.caller, among)
}
