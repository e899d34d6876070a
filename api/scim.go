package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gin-gonic/gin"

	"github.com/ambit-authz/ambit/internal/directory/provisioning"
	"github.com/ambit-authz/ambit/internal/directory/request"
	"github.com/ambit-authz/ambit/internal/lists"
	"github.com/ambit-authz/ambit/internal/scim"
)

// maxSCIMBody has room for a group of 30,000 members, each with a name and a URL.
const maxSCIMBody = 8 << 20

// scimRoutes answers SCIM. One handler takes every path, so that a wrong path or method is also refused in SCIM's own form.
type scimRoutes struct {
	*server
	provisioning *provisioning.Part
}

func (h scimRoutes) mount() {
	h.engine.Any(provisioning.Path, handle(h.serve))
	h.engine.Any(provisioning.Path+"/*path", handle(h.serve))
}

// scimRequest is one request of a provider that has been authenticated.
type scimRequest struct {
	*gin.Context
	x      *exchange
	client *provisioning.Client
	query  scim.Query
}

func (h scimRoutes) serve(c *gin.Context) (err error) {
	r := &scimRequest{Context: c, x: exchangeOf(c)}
	r.x.writeError = writeSCIMError
	token := bearerToken(c.Request.Header)
	if r.client, err = h.provisioning.Authenticate(r.x.ctx, request.Presented{Token: token, RequestID: r.x.id}); err != nil {
		return h.throttled(c, token, err)
	}
	r.x.tenant = r.client.Tenant()
	if r.query, err = scim.ParseQuery(c.Request.URL.RawQuery); err == nil {
		err = r.route()
	}
	if e, ok := errors.AsType[*scim.Error](err); ok {
		return &failure{status: e.Status, code: string(e.Fault), message: e.Detail, fault: e.Fault}
	}
	return err
}

// writeSCIMError puts a refusal of the directory, too, in the terms of RFC 7644.
func writeSCIMError(c *gin.Context, f *failure) {
	e := &scim.Error{Status: f.status, Fault: f.fault, Detail: f.message}
	switch {
	case f.status == http.StatusUnprocessableEntity:
		e.Status, e.Fault = http.StatusBadRequest, scim.InvalidValue
	case f.code == "already_exists":
		e.Fault = scim.Uniqueness
	case f.code == "no_groups":
		e.Status, e.Detail = http.StatusNotImplemented, "This product has no groups."
	case f.status == http.StatusConflict && e.Fault == "":
		// A provider takes a 409 for a duplicate, and goes looking for it.
		e.Status, e.Fault = http.StatusBadRequest, scim.Mutability
	}
	writeJSONAs(c, e.Status, scim.MediaType, e)
}

func (r *scimRequest) route() error {
	endpoint, rest, _ := strings.Cut(strings.Trim(r.Param("path"), "/"), "/")
	id, err := url.PathUnescape(rest)
	base := r.client.BaseURL
	at := slices.IndexFunc(scim.Kinds, func(k *scim.Kind) bool { return strings.EqualFold(k.Endpoint, "/"+endpoint) })
	switch {
	case err != nil:
	case at >= 0 && id == "":
		return r.by(scimMethods{http.MethodGet: func() error { return r.search(scim.Kinds[at]) }, http.MethodPost: func() error { return r.create(scim.Kinds[at]) }})
	case at >= 0 && rest == ".search":
		return r.by(scimMethods{http.MethodPost: func() error { return r.searchByBody(scim.Kinds[at]) }})
	case at >= 0:
		return r.resource(scim.Kinds[at], id)
	case endpoint == ".search" && id == "":
		return r.by(scimMethods{http.MethodPost: func() error { return r.searchByBody(scim.Kinds...) }})
	case endpoint == "":
		return r.by(scimMethods{http.MethodGet: func() error { return r.search(scim.Kinds...) }})
	case endpoint == "ServiceProviderConfig" && id == "":
		return r.by(scimMethods{http.MethodGet: func() error { return r.answer(http.StatusOK, scim.ServiceProviderConfig(base)) }})
	case endpoint == "ResourceTypes":
		return r.discover(scim.ResourceTypes(base), id)
	case endpoint == "Schemas":
		return r.discover(scim.Schemas(base), id)
	case endpoint == "Bulk" || endpoint == "Me":
		return &failure{status: http.StatusNotImplemented, code: "no_route", message: "Ambit does not have /" + endpoint + "."}
	}
	return errNoSCIMEndpoint
}

var errNoSCIMEndpoint = &failure{
	status: http.StatusNotFound, code: "no_route",
	message: "There is nothing at this path. SCIM has /Users, /Groups, /Schemas, /ResourceTypes and /ServiceProviderConfig.",
}

// scimMethods are the handlers of one path.
type scimMethods map[string]func() error

func (r *scimRequest) by(handlers scimMethods) error {
	if handler := handlers[r.Request.Method]; handler != nil {
		return handler()
	}
	r.Header("Allow", strings.Join(slices.Sorted(maps.Keys(handlers)), ", "))
	return noMethod(r.Context)
}

func (r *scimRequest) answer(status int, body json.RawMessage) error {
	writeJSONAs(r.Context, status, scim.MediaType, body)
	return nil
}

func (r *scimRequest) answerList(page []json.RawMessage, startIndex, total int) error {
	writeJSONAs(r.Context, http.StatusOK, scim.MediaType, scim.NewList(page, startIndex, total))
	return nil
}

func decodeSCIM[T any](r *scimRequest, decode func([]byte) (T, error)) (value T, _ error) {
	var body bytes.Buffer
	if err := readBody(r.Context, &body, maxSCIMBody); err != nil {
		return value, err
	}
	return decode(body.Bytes())
}

func (r *scimRequest) discover(documents []scim.Document, id string) error {
	return r.by(scimMethods{http.MethodGet: func() error {
		if r.query.Filter != nil { // RFC 7644 asks for this, so that a client does not take all of them for matches.
			return &failure{status: http.StatusForbidden, code: "forbidden", message: "The discovery endpoints take no filter."}
		}
		if id == "" {
			return r.answerList(lists.Map(documents, func(d scim.Document) json.RawMessage { return d.JSON }), 1, len(documents))
		}
		if i := slices.IndexFunc(documents, func(d scim.Document) bool { return strings.EqualFold(d.ID, id) }); i >= 0 {
			return r.answer(http.StatusOK, documents[i].JSON)
		}
		return errNoSCIMEndpoint
	}})
}

func (r *scimRequest) searchByBody(kinds ...*scim.Kind) (err error) {
	if r.query, err = decodeSCIM(r, scim.DecodeQuery); err != nil {
		return err
	}
	return r.search(kinds...)
}

// search lists the matches of one kind after those of another. A filter need fit only one of the kinds.
func (r *scimRequest) search(kinds ...*scim.Kind) error {
	var page []json.RawMessage
	var unfit []error
	total := 0
	for _, kind := range kinds {
		filter, err := r.query.FilterOf(kind)
		if err != nil {
			unfit = append(unfit, err)
			continue
		}
		shown := r.query.Projection(kind)
		found, matches, err := r.client.Search(r.x.ctx, kind, filter, max(0, r.query.StartIndex-1-total), r.query.Count-len(page), shown)
		if err != nil {
			return err
		}
		page, total = append(page, lists.Map(found, func(resource *scim.Resource) json.RawMessage { return resource.Encode(shown) })...), total+matches
	}
	if len(unfit) == len(kinds) {
		return cmp.Or(unfit...)
	}
	r.x.quiet = true
	return r.answerList(page, r.query.StartIndex, total)
}

func (r *scimRequest) create(kind *scim.Kind) error {
	given, err := decodeSCIM(r, kind.Decode)
	if err != nil {
		return err
	}
	shown := r.query.Projection(kind)
	made, err := r.client.Create(r.x.ctx, given, shown)
	if err != nil {
		return err
	}
	r.Header("Location", kind.Location(r.client.BaseURL, made.Text(scim.ID)))
	return r.answer(http.StatusCreated, made.Encode(shown))
}

func (r *scimRequest) resource(kind *scim.Kind, id string) error {
	shown := r.query.Projection(kind)
	show := func(resource *scim.Resource, err error) error {
		if err != nil {
			return err
		}
		return r.answer(http.StatusOK, resource.Encode(shown))
	}
	noContent := func(err error) error {
		if err == nil {
			r.Status(http.StatusNoContent)
		}
		return err
	}
	return r.by(scimMethods{
		http.MethodGet:    func() error { return show(r.client.Get(r.x.ctx, kind, id, shown)) },
		http.MethodDelete: func() error { return noContent(r.client.Delete(r.x.ctx, kind, id)) },
		http.MethodPut: func() error {
			given, err := decodeSCIM(r, kind.Decode)
			if err != nil {
				return err
			}
			return show(r.client.Replace(r.x.ctx, id, given, shown))
		},
		http.MethodPatch: func() error {
			patch, err := decodeSCIM(r, kind.DecodePatch)
			if err != nil {
				return err
			}
			if kind == scim.Users || r.query.Attributes != nil || r.query.ExcludedAttributes != nil {
				return show(r.client.Patch(r.x.ctx, kind, id, patch, shown))
			}
			// A provider fills a group by many small patches, whose answers must not grow with it.
			_, err = r.client.Patch(r.x.ctx, kind, id, patch, scim.OnlyID)
			return noContent(err)
		},
	})
}
