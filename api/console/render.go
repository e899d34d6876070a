package console

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"path"
	"strings"
	"sync"
)

//go:embed templates
var templateFiles embed.FS

// pages holds each file of templates/, by its name less ".html", parsed with templates/shared/.
type pages map[string]*template.Template

var embeddedPages = sync.OnceValues(func() (pages, error) {
	shared, err := template.New("").Funcs(templateFuncs).ParseFS(templateFiles, "templates/shared/*.html")
	if err != nil {
		return nil, fmt.Errorf("console: %w", err)
	}
	files, err := fs.Glob(templateFiles, "templates/*.html")
	parsed := pages{}
	for _, file := range files {
		t, err := template.Must(shared.Clone()).ParseFS(templateFiles, file)
		if err != nil {
			return nil, fmt.Errorf("console: %w", err)
		}
		parsed[strings.TrimSuffix(path.Base(file), ".html")] = t
	}
	return parsed, err
})

// render answers with a page, which defines "title" and "main" and finds its own data in .Data.
// Nothing is sent if the template fails.
func (v *visit) render(page string, data any) error {
	t := v.pages[page]
	if t == nil {
		return fmt.Errorf("console: there is no template %q", page)
	}
	v.takeNotice()
	var html bytes.Buffer
	err := t.ExecuteTemplate(&html, "layout", struct {
		*visit
		Data any
	}{v, data})
	if err != nil {
		return fmt.Errorf("console: %w", err)
	}
	v.gin.Data(v.status, "text/html; charset=utf-8", html.Bytes())
	return nil
}
