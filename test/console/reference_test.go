package console

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/server"
)

// referenceFaults is findFaults for the API reference, whose style and script are inline, and allowed by their hashes.
const referenceFaults = `(async () => {
	const {violations} = await axe.run({resultTypes: ["violations"], preload: false});
	const faults = violations.flatMap((v) => v.nodes.map((n) => v.id + ": " + n.html + " " + n.failureSummary));
	if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
	if (!document.styleSheets[0]?.cssRules.length) faults.push("the policy blocked the style");
	return faults.concat(performance.getEntriesByType("resource").map((r) => "it loaded " + r.name));
})()`

func TestTheAPIReferenceIsSearchedByKeyboard(t *testing.T) {
	s := startSite(t, "default", server.SignIn{})
	b := s.browser().follow(s.URL() + "/docs")
	keys := func(text string) { result(b, "typing", chromedp.KeyEvent(text)) }
	// Unlike a keyboard, the library types the slash even though the page has taken its key.
	search := func(text string) { keys("/" + kb.Backspace + text) }
	shown := func() []string {
		return evaluate[[]string](b, `[...document.querySelectorAll("details, section")].filter((e) => e.checkVisibility()).map((e) => e.id)`)
	}
	all := shown()
	require.Subset(t, all, []string{"deleteGrant", "createTenant", "type-Grant"})

	search("DELETE grant_id /users")
	require.Equal(t, []string{"deleteGrant"}, shown())
	b.sees("Found 1 route and 0 types.")
	keys(kb.Enter)
	require.Equal(t, "deleteGrant", evaluate[string](b, `document.activeElement.closest("details[open]").id`))

	search("environment_ids")
	require.Subset(t, shown(), []string{"inviteUser"}, "a field of a body is found")
	require.NotContains(t, shown(), "deleteGrant")
	evaluate[bool](b, axe+"\n; true")
	for _, screen := range []screen{phone, desktop} {
		result(b, "changing the screen", screen.emulate())
		assert.Empty(t, evaluate[[]string](b, referenceFaults), screen.name)
		if *screenshots != "" {
			require.NoError(t, os.WriteFile(filepath.Join(*screenshots, "reference-"+screen.name+".png"), result(b, "taking a picture", chromedp.CaptureScreenshot()), 0o600))
		}
	}

	search("no such thing at all zzz")
	require.Empty(t, shown())
	b.sees("Nothing has all of those words.")
	keys(kb.Escape)
	require.Equal(t, all, shown())

	keys("deleteGrant")
	b.click("Types")
	require.Equal(t, all, shown(), "a link to what is hidden ends the search")
}
