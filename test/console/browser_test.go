package console

import (
	"context"
	_ "embed"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

var screenshots = flag.String("screenshots", "", "a folder for a picture of each page that is inspected")

//go:embed testdata/axe-core/axe.min.js
var axe string

// patience bounds one step in the browser. It is generous, for loaded machines.
const patience = 90 * time.Second

// browser is one person's Chromium.
type browser struct {
	t    testing.TB
	ctx  context.Context
	base string
	// status is that of the page that is shown.
	status int
}

func (s site) browser() *browser {
	s.t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Tool(s.t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it does not start as root otherwise
	)
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, stop := chromedp.NewContext(allocator)
	s.t.Cleanup(func() { stop(); stopAllocator() })
	// The first action starts Chromium, which lives as long as that action's context.
	require.NoError(s.t, chromedp.Do(ctx, desktop.emulate()))
	return &browser{t: s.t, ctx: ctx, base: s.URL() + "/console"}
}

func result[T any](b *browser, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	require.NoError(b.t, err, what)
	return value
}

func evaluate[T any](b *browser, script string) T {
	b.t.Helper()
	return result(b, "evaluating a script", chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

// load does something that leads to a new page, and waits for it.
func (b *browser) load(what string, action chromedp.Action[chromedp.Void]) *browser {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	response, err := chromedp.RunResponse(ctx, action)
	require.NoError(b.t, err, what)
	b.status = int(response.Status)
	return b
}

func (b *browser) follow(link string) *browser {
	b.t.Helper()
	return b.load("opening a link", chromedp.Navigate(link))
}

func (b *browser) open(path string) *browser { b.t.Helper(); return b.follow(b.base + path) }

// control finds the first visible link, button or field whose label starts with some text. With a
// row, it looks only in the row of a table that holds that text.
func (b *browser) control(label, row string) chromedp.JSPath {
	b.t.Helper()
	return b.find("a, button, summary, "+anyField, label, row)
}

const anyField = "input, select, textarea"

func (b *browser) find(selector, label, row string) chromedp.JSPath {
	b.t.Helper()
	arguments, err := json.Marshal([]string{selector, label, row})
	require.NoError(b.t, err)
	path := fmt.Sprintf(`((selector, label, row) => [...document.querySelectorAll(selector)].find((e) =>
		e.checkVisibility({visibilityProperty: true}) && (!row || e.closest("tr, li")?.textContent.includes(row)) &&
		(e.ariaLabel ?? (e.labels?.[0] ?? e).textContent).trim().startsWith(label)))(...%s)`, arguments)
	if !evaluate[bool](b, path+" !== undefined") {
		require.Failf(b.t, "no such control", "%q (row %q) on:\n%s", label, row, b.text())
	}
	return chromedp.JSPath(path)
}

// press clicks something that leads to a new page.
func (b *browser) press(label string) *browser { b.t.Helper(); return b.pressIn("", label) }

func (b *browser) pressIn(row, label string) *browser {
	b.t.Helper()
	return b.load("pressing "+label, chromedp.Click(b.control(label, row)))
}

// click clicks something that stays on the page.
func (b *browser) click(label string) *browser {
	b.t.Helper()
	result(b, "clicking "+label, chromedp.Click(b.control(label, "")))
	return b
}

func (b *browser) fill(label, text string) *browser {
	b.t.Helper()
	result(b, "typing into "+label, chromedp.SendKeys(b.find(anyField, label, ""), text))
	return b
}

// value is the script for what a field holds.
func (b *browser) value(label string) string {
	b.t.Helper()
	return string(b.find(anyField, label, "")) + ".value"
}

// replace empties a field, and types into it.
func (b *browser) replace(label, text string) *browser {
	b.t.Helper()
	evaluate[string](b, b.value(label)+` = ""`)
	return b.fill(label, text)
}

func (b *browser) choose(label, option string) *browser {
	b.t.Helper()
	require.True(b.t, evaluate[bool](b, fmt.Sprintf(`((list) => {
		const option = [...list.options].find((o) => o.text === %q && !o.disabled);
		if (option) option.selected = true;
		list.dispatchEvent(new Event("change", {bubbles: true}));
		return option !== undefined;
	})(%s)`, option, b.control(label, ""))), "%s has no option %q", label, option)
	return b
}

// await waits until the page's script has made an element.
func (b *browser) await(selector string) *browser {
	b.t.Helper()
	evaluate[bool](b, fmt.Sprintf(`new Promise(function look(done) { document.querySelector(%q) ? done(true) : setTimeout(look, 20, done) })`, selector))
	return b
}

// pick types a name into a picker, and clicks the first suggestion.
func (b *browser) pick(label, name string) *browser {
	b.t.Helper()
	const first = `.suggestions:not([hidden]) [role=option]`
	b.replace(label, name)
	evaluate[bool](b, fmt.Sprintf(`new Promise(function look(done) { document.querySelector(%q)?.firstChild.textContent === %q ? done(true) : setTimeout(look, 20, done) })`, first, name))
	evaluate[bool](b, fmt.Sprintf("document.querySelector(%q).click(); true", first))
	return b
}

func (b *browser) upload(label, content string) *browser {
	b.t.Helper()
	file := filepath.Join(b.t.TempDir(), "people.csv")
	require.NoError(b.t, os.WriteFile(file, []byte(content), 0o600))
	result(b, "choosing a file", chromedp.SetUploadFiles(b.control(label, ""), []string{file}))
	return b
}

func (b *browser) text() string { b.t.Helper(); return b.textOf("body") }

func (b *browser) textOf(selector string) string {
	b.t.Helper()
	return evaluate[string](b, fmt.Sprintf("document.querySelector(%q).innerText", selector))
}

func (b *browser) sees(texts ...string) *browser {
	b.t.Helper()
	page := b.text()
	for _, text := range texts {
		require.Contains(b.t, page, text)
	}
	return b
}

// screen is a size and a colour scheme.
type screen struct {
	name, scheme  string
	width, height int64
}

var (
	desktop = screen{"wide", "light", 1280, 800}
	phone   = screen{"narrow", "dark", 375, 740}
)

func (s screen) emulate() chromedp.Action[chromedp.Void] {
	return chromedp.Steps(chromedp.EmulateViewport(s.width, s.height), chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: s.scheme}},
		})
		return err
	}))
}

// findFaults lists what axe-core finds, of any gravity, and what the content policy would block.
const findFaults = `(async () => {
	await document.fonts.ready;
	const {violations} = await axe.run({resultTypes: ["violations"], preload: false});
	const faults = violations.flatMap((v) => v.nodes.map((n) => v.id + ": " + n.html + " " + n.failureSummary));
	if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
	if (document.querySelector("[style], style, script:not([src]), [onerror], b")) faults.push("the page has inline code, or a name's markup");
	if (!document.styleSheets[0]?.cssRules.length) faults.push("the stylesheet did not load");
	return faults;
})()`

// inspect checks the page that is shown, in the dark on a phone and in the light on a desktop.
func (b *browser) inspect(name string) *browser {
	b.t.Helper()
	evaluate[bool](b, "if (!window.axe) {"+axe+"\n}; true")
	for _, s := range []screen{phone, desktop} {
		result(b, "changing the screen", s.emulate())
		assert.Empty(b.t, evaluate[[]string](b, findFaults), "%s, %s and %s", name, s.name, s.scheme)
		if *screenshots != "" {
			b.photograph(name + "-" + s.name)
		}
	}
	return b
}

func (b *browser) photograph(name string) {
	b.t.Helper()
	evaluate[bool](b, "scrollTo(0, 0); true")
	picture := result(b, "taking a picture", chromedp.FullScreenshot(100))
	require.NoError(b.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600))
}
