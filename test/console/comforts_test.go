package console

import (
	"context"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
)

func TestALargeTenantByKeyboard(t *testing.T) {
	s := startSite(t, "default", server.SignIn{OptionalMFA: true})
	s.crowd()
	var environments []string
	for _, name := range []string{"Aarhus", "Bergen", "Cádiz", "Delft", "Essen", "Faro", "Genoa", "Hull", "Izmir", "Jena", "Kiel"} {
		environments = append(environments, "environment,"+name)
	}
	s.importRows("resources", "type,id", environments)
	b := s.browser().follow(s.link(demo.Tenant, demo.Owner)).press("Sign in")

	b.tabTo("Select all rows").keys(" ").sees("24 selected").tabTo("Select Jane Doe").keys(" ").sees("23 selected").inspect("team-ticked")
	b.press("Add to a group").sees("Add 23 people to a group?").fill("Group", "eng").await(`[role=option]`).inspect("bulk")
	b.keys(kb.ArrowDown).accept().enter().sees("The group now has 23 people")
	b.press("Next page").sees("Previous page").inspect("team-page-2")

	b.open("/why").tabTo("Person").keys("person 32").await(`[role=option]`).keys(kb.Escape)
	require.NotContains(t, b.text(), "p000@acme.example")
	b.keys(kb.ArrowDown).await(`.suggestions:not([hidden])`).keys(kb.ArrowUp).inspect("why-suggesting").accept()
	require.Equal(t, "Person 329", evaluate[string](b, b.value("Person")))
	b.pick("Object", "Kick-off notes")
	require.True(t, evaluate[bool](b, `[...document.querySelectorAll("option")].find((o) => o.text === "agent.view").disabled`))
	b.choose("Permission", "note.view").press("Explain").sees("Person 329 is a member in Staging only, which allows note.view on Kick-off notes.")
	require.Contains(t, evaluate[string](b, "location.search"), "user=p000&on=note%3Akickoff")
	b.replace("Person", "Person 00").enter().sees("near matches").inspect("why-unclear").click("Person 003").press("Explain").sees("Person 003 is")

	b.open("/team/invite").fill("E-mail address", "new@acme.example").click("Member").click("Only some environments").fill("Find an environment", "cadi")
	require.NotContains(t, b.click("Cádiz").text(), "Bergen")
	b.pick("Groups", "Backend").pick("Groups", "Engineering").inspect("invite-groups").press("Send invitation")
	s.acme.Get("invitations").Has("data.1.group_ids", []string{"backend", "engineering"}).Has("data.1.environments.0.id", "Cádiz")

	b.open("/resources").tabTo("Contents of Production").keys(kb.Enter).await(`[data-more=started]`).sees("a0", "a48")
	b.click("Contents of a0").await(`li li [data-more=started]`).inspect("tree")
	b.click("Contents of a0")
	require.NotContains(t, b.text(), "g10")
	b.tabTo("Show more").keys(kb.Enter).await(`a[href$="id=support-bot&type=agent"]:not(:focus)`)
	require.Equal(t, "a54", evaluate[string](b, "document.activeElement.textContent"))
	require.NotContains(t, b.text(), "Show more")
	b.open("/resources?in=assessment:a0").inspect("tree-inside").fill("Search all resources", "f5").enter().sees("11 matches").inspect("resource-search")
}

func (b *browser) keys(keys string) *browser {
	b.t.Helper()
	result(b, "typing", chromedp.KeyEvent(keys))
	return b
}

// accept presses Enter as a keyboard does, in one event that a script can cancel. chromedp sends the character apart.
func (b *browser) accept() *browser {
	b.t.Helper()
	result(b, "pressing Enter", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, input.DispatchKeyEvent, input.DispatchKeyEventParams{Type: input.DispatchKeyEventTypeKeyDown, Key: "Enter", Text: "\r", WindowsVirtualKeyCode: 13})
		return err
	}))
	return b
}

// enter presses the key that sends a form.
func (b *browser) enter() *browser {
	b.t.Helper()
	return b.load("pressing Enter", chromedp.KeyEvent(kb.Enter))
}

func (b *browser) tabTo(label string) *browser {
	b.t.Helper()
	arrived := "document.activeElement === " + string(b.control(label, ""))
	for range 120 {
		if evaluate[bool](b.keys(kb.Tab), arrived) {
			return b
		}
	}
	require.Failf(b.t, "out of the keyboard's reach", "%q", label)
	return b
}
