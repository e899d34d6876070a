package console

import (
	"context"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// These are the steps that a browser takes on the pages of an identity provider.

// withoutScripts keeps a page from sending its own form, so that the test can read the form and change it. The test's own scripts still run.
func (b *browser) withoutScripts() *browser {
	result(b, "turning scripts off", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true})
		return err
	}))
	return b
}

// awaitText waits for a page that is reached through pages which send their own forms.
func (b *browser) awaitText(text string) *browser {
	b.t.Helper()
	script := fmt.Sprintf(`document.readyState === "complete" && document.body.innerText.includes(%q)`, text)
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if shown, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script)); err == nil && shown {
			break
		}
	}
	return b.sees(text)
}

func (b *browser) address() string { b.t.Helper(); return evaluate[string](b, "location.href") }

func (b *browser) submit() *browser {
	b.t.Helper()
	return b.load("sending the form", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Run(ctx, chromedp.Evaluate[bool](`HTMLFormElement.prototype.submit.call(document.querySelector("form")); true`))
		return err
	}))
}

// logIn fills in the sign-in page of either provider.
func (b *browser) logIn(login string) *browser {
	b.t.Helper()
	evaluate[bool](b, fmt.Sprintf(`document.querySelector("[name=username], [name=login]").value = %q; document.querySelector("[name=password]").value = "password"; true`, login))
	return b.submit()
}

func (b *browser) forgetCookies() *browser {
	result(b, "clearing the cookies", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, network.ClearBrowserCookies, cdp.Empty{})
		return err
	}))
	return b
}
