package ambittest

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

// JSON is a JSON object, for request bodies and for what an answer must hold.
type JSON = map[string]any

// Client makes requests as one caller. In, As, With and Header return a changed copy.
//
// A path such as "users" lies under /api/v1; one that starts with a slash is taken as it is. A body
// that is a string, a []byte or an io.Reader is sent as it is, nil is no body, and the rest is JSON.
// Requests may be made from any goroutine.
type Client struct {
	t      testing.TB
	url    string
	header http.Header
}

var web = &http.Client{
	Transport:     &http.Transport{MaxIdleConnsPerHost: 64},
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

// Connect returns a client for any Ambit, such as one in another process.
func Connect(t testing.TB, baseURL, token string) Client {
	return Client{t, baseURL, http.Header{}}.With(token)
}

// Header sets a header. An empty value leaves it out.
func (c Client) Header(name, value string) Client {
	c.header = c.header.Clone()
	if c.header.Del(name); value != "" {
		c.header.Set(name, value)
	}
	return c
}

// In names the tenant, or with "" none.
func (c Client) In(tenant string) Client { return c.Header("Ambit-Tenant", url.PathEscape(tenant)) }

// As names the actor, or with "" none.
func (c Client) As(user string) Client { return c.Header("Ambit-Actor", url.PathEscape(user)) }

// With presents another token, or with "" none. It keeps the tenant and drops the actor.
func (c Client) With(token string) Client {
	if token != "" {
		token = "Bearer " + token
	}
	return c.As("").Header("Authorization", token)
}

// For reports to another test, such as a subtest.
func (c Client) For(t testing.TB) Client {
	c.t = t
	return c
}

// Path joins segments, percent-encoding each.
func Path(segments ...string) string {
	escaped := make([]string, len(segments))
	for i, segment := range segments {
		escaped[i] = url.PathEscape(segment)
	}
	return strings.Join(escaped, "/")
}

// Get makes a GET request.
func (c Client) Get(path string) *Response { c.t.Helper(); return c.Do("GET", path, nil) }

// Delete makes a DELETE request.
func (c Client) Delete(path string) *Response { c.t.Helper(); return c.Do("DELETE", path, nil) }

// Post makes a POST request.
func (c Client) Post(path string, body any) *Response { c.t.Helper(); return c.Do("POST", path, body) }

// Put makes a PUT request.
func (c Client) Put(path string, body any) *Response { c.t.Helper(); return c.Do("PUT", path, body) }

// Patch makes a PATCH request.
func (c Client) Patch(path string, body any) *Response {
	c.t.Helper()
	return c.Do("PATCH", path, body)
}

// Do makes a request. The test fails, and goes on, if there is no answer (the status is then 0) or
// the answer departs from openapi.yaml.
func (c Client) Do(method, path string, body any) *Response {
	c.t.Helper()
	if !strings.HasPrefix(path, "/") {
		path = "/api/v1/" + path
	}
	r := &Response{t: c.t, request: method + " " + path}
	if err := c.exchange(method, path, body, r); err != nil {
		c.t.Errorf("%s: %v", r, err)
	}
	return r
}

func (c Client) exchange(method, path string, body any, r *Response) error {
	content, err := readerOf(body)
	if err != nil {
		return err
	}
	request, err := http.NewRequest(method, c.url+path, content)
	if err != nil {
		return err
	}
	request.Header = c.header.Clone()
	if body != nil && request.Header.Get("Content-Type") == "" {
		request.Header.Set("Content-Type", "application/json")
	}
	response, err := web.Do(request)
	if err != nil {
		return err
	}
	r.Body, err = io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return err
	}
	r.Status, r.Header = response.StatusCode, response.Header
	return conforms(c.t, request, r)
}

func readerOf(body any) (io.Reader, error) {
	switch body := body.(type) {
	case nil:
		return nil, nil
	case string:
		return strings.NewReader(body), nil
	case []byte:
		return bytes.NewReader(body), nil
	case io.Reader:
		return body, nil
	}
	encoded, err := json.Marshal(body)
	return bytes.NewReader(encoded), err
}
