package ambittest

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/ambit-authz/ambit/internal/directory/events"
	"github.com/ambit-authz/ambit/internal/directory/feed"
	"github.com/ambit-authz/ambit/internal/directory/paging"
	"github.com/ambit-authz/ambit/internal/directory/records"
	"github.com/ambit-authz/ambit/internal/directory/request"
)

// eventsFitTheCatalog returns an error unless every event that the server has is as docs/event-types.md says.
func (s *Server) eventsFitTheCatalog() error {
	from := feed.Position{Page: paging.Page{Limit: paging.MaxLimit}}
	for {
		page, err := s.Directory().Feed.Next(context.Background(), request.Operator(""), from)
		for _, e := range page.Events {
			if err := fitsTheCatalog(e); err != nil {
				return fmt.Errorf("the event %s is not as the catalog says: %w", e.Type, err)
			}
		}
		if from.Cursor = page.Next; err != nil || !page.More {
			return err
		}
	}
}

var catalog = events.Catalog()

func fitsTheCatalog(e records.AuditEvent) error {
	i := slices.IndexFunc(catalog, func(d events.Description) bool { return string(d.Type) == e.Type })
	switch {
	case events.Type(e.Type).IsApp():
		return nil
	case i < 0:
		return errors.New("it has no such type")
	case !slices.Contains([]string{e.Target.Type, "resource", "object"}, catalog[i].Target):
		return fmt.Errorf("its target is the %s", e.Target)
	}
	return errors.Join(stateFits(e.Before, catalog[i].Before), stateFits(e.After, catalog[i].After))
}

func stateFits(text json.RawMessage, state *events.State) error {
	if text == nil {
		return nil
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil || state == nil {
		return fmt.Errorf("it has the state %s", text)
	}
	for _, f := range state.Fields {
		if fields[f.Name] == nil && !f.Optional {
			return fmt.Errorf("%s lacks %s", text, f.Name)
		}
		delete(fields, f.Name)
	}
	if len(fields) > 0 {
		return fmt.Errorf("%s has more fields than %s", text, state.Name)
	}
	return nil
}
