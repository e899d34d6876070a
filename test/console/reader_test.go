package console

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/html"
)

// reader is a browser without scripts or styles, signed in with a token.
type reader struct {
	t      testing.TB
	client *http.Client
	base   *url.URL
}

// as signs someone in to a tenant, or with "" to the platform.
func (s site) as(tenant, user string) reader {
	s.t.Helper()
	return s.holding(s.admin.In(tenant).Post("sessions", object{"user_id": user}).Is(201).Text("data.token"))
}

func (s site) holding(token string) reader {
	s.t.Helper()
	base, err := url.Parse(s.URL())
	require.NoError(s.t, err)
	jar, err := cookiejar.New(nil)
	require.NoError(s.t, err)
	jar.SetCookies(base, []*http.Cookie{{Name: "ambit_session", Value: token, Path: "/console"}})
	return reader{s.t, &http.Client{Jar: jar}, base}
}

// page is an answer, after any redirects.
type page struct {
	reader
	*http.Response
	body string
	root *html.Node
}

func (r reader) read(response *http.Response, err error) page {
	r.t.Helper()
	require.NoError(r.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(r.t, err)
	root, err := html.Parse(bytes.NewReader(body))
	require.NoError(r.t, err)
	return page{r, response, string(body), root}
}

func (r reader) follow(link string) page {
	r.t.Helper()
	return r.read(r.client.Get(r.base.String() + link))
}

func (r reader) open(path string) page { r.t.Helper(); return r.follow("/console" + path) }

func attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func elements(within *html.Node, tag string) (found []*html.Node) {
	for n := range within.Descendants() {
		if n.Type == html.ElementNode && n.Data == tag {
			found = append(found, n)
		}
	}
	return found
}

func textIn(within *html.Node) string {
	var text strings.Builder
	for n := range within.Descendants() {
		if n.Type == html.TextNode {
			text.WriteString(n.Data + " ")
		}
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func (p page) text() string { return textIn(p.root) }

func (p page) says(status int, texts ...string) page {
	p.t.Helper()
	require.Equal(p.t, status, p.StatusCode, "%s: %s", p.Request.URL, p.text())
	for _, text := range texts {
		require.Contains(p.t, p.text(), text)
	}
	return p
}

func (p page) links() (links []string) {
	for _, a := range elements(p.root, "a") {
		if href := attribute(a, "href"); strings.HasPrefix(href, "/") {
			links = append(links, href)
		}
	}
	return links
}

func (p page) link(label string) page {
	p.t.Helper()
	links := elements(p.root, "a")
	at := slices.IndexFunc(links, func(a *html.Node) bool { return textIn(a) == label })
	require.GreaterOrEqual(p.t, at, 0, "no link %q in: %s", label, p.text())
	return p.follow(attribute(links[at], "href"))
}

func (p page) menu() (labels []string) {
	for _, a := range elements(elements(p.root, "nav")[0], "a") {
		labels = append(labels, textIn(a))
	}
	return labels
}

// choices are the values of the radio buttons or boxes with a name.
func (p page) choices(name string) (values []string) {
	for _, input := range elements(p.root, "input") {
		if attribute(input, "name") == name && attribute(input, "type") != "hidden" {
			values = append(values, attribute(input, "value"))
		}
	}
	return values
}

// forms returns the hidden fields of each form with a name.
func (p page) forms(name string) (forms []url.Values) {
	for _, form := range elements(p.root, "form") {
		fields := url.Values{}
		for _, input := range elements(form, "input") {
			if attribute(input, "type") == "hidden" {
				fields.Add(attribute(input, "name"), attribute(input, "value"))
			}
		}
		if fields.Get("do") == name {
			forms = append(forms, fields)
		}
	}
	return forms
}

// filledIn returns what a browser would send of some fields, if nobody touched them.
func filledIn(within *html.Node) url.Values {
	has := func(n *html.Node, name string) bool {
		return slices.ContainsFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
	}
	fields := url.Values{}
	for _, input := range elements(within, "input") {
		if kind := attribute(input, "type"); kind != "checkbox" && kind != "radio" || has(input, "checked") {
			fields.Add(attribute(input, "name"), attribute(input, "value"))
		}
	}
	for _, area := range elements(within, "textarea") {
		fields.Set(attribute(area, "name"), "")
		if text := area.FirstChild; text != nil {
			fields.Set(attribute(area, "name"), strings.ReplaceAll(text.Data, "\n", "\r\n"))
		}
	}
	for _, list := range elements(within, "select") {
		options := elements(list, "option")
		chosen := options[max(0, slices.IndexFunc(options, func(o *html.Node) bool { return has(o, "selected") }))]
		if fields.Set(attribute(list, "name"), textIn(chosen)); has(chosen, "value") {
			fields.Set(attribute(list, "name"), attribute(chosen, "value"))
		}
	}
	return fields
}

// targets are the people that the forms with a name are for.
func (p page) targets(name string) (users []string) {
	for _, form := range p.forms(name) {
		users = append(users, form.Get("user"))
	}
	return users
}

// fields are those of the first form with a name, and pairs of further names and values.
func (p page) fields(name string, pairs ...string) url.Values {
	p.t.Helper()
	forms := p.forms(name)
	require.NotEmpty(p.t, forms, "no form %q in: %s", name, p.text())
	for pair := range slices.Chunk(pairs, 2) {
		forms[0].Add(pair[0], pair[1])
	}
	return forms[0]
}

func (p page) post(fields url.Values) page {
	p.t.Helper()
	return p.read(p.client.PostForm(p.Request.URL.String(), fields))
}

func (p page) send(name string, pairs ...string) page {
	p.t.Helper()
	return p.post(p.fields(name, pairs...))
}

// confirm sends a form that asks first, and says yes.
func (p page) confirm(name string) page {
	p.t.Helper()
	return p.send(name).says(200, "Cancel").send(name)
}

func (p page) upload(content string) page {
	p.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for name, values := range p.fields("preview") {
		require.NoError(p.t, form.WriteField(name, values[0]))
	}
	file, err := form.CreateFormFile("file", "table.csv")
	require.NoError(p.t, err)
	_, err = io.WriteString(file, content)
	require.NoError(p.t, err)
	require.NoError(p.t, form.Close())
	return p.read(p.client.Post(p.Request.URL.String(), form.FormDataContentType(), &body))
}
