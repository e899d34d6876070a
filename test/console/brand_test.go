package console

import (
	"bytes"
	"encoding/base64"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/demo"
	"github.com/ambit-authz/ambit/internal/server"
	"github.com/ambit-authz/ambit/internal/testkit/signintest"
)

func TestAProductShowsTheConsoleAsItsOwn(t *testing.T) {
	const name = "Löwe & <b>Co"
	picture, file := image.NewRGBA(image.Rect(0, 0, 120, 60)), filepath.Join(t.TempDir(), "logo")
	draw.Draw(picture, picture.Bounds(), image.NewUniform(color.RGBA{0xff, 0xd4, 0, 0xff}), image.Point{}, draw.Src)
	var logo bytes.Buffer
	require.NoError(t, png.Encode(&logo, picture))
	require.NoError(t, os.WriteFile(file, logo.Bytes(), 0o600))
	mailbox := signintest.StartMailbox(t)
	// Yellow is the hardest colour to keep legible.
	s := startSite(t, "default", server.SignIn{SMTPURL: mailbox.URL, OptionalMFA: true, Brand: brand.Settings{Name: name, LogoFile: file, Accent: "#FFD400"}})

	invitation := mailbox.Next(t, "noor@acme.example")
	sender, err := invitation.Header.AddressList("From")
	require.NoError(t, err)
	require.Equal(t, name, sender[0].Name)
	require.True(t, strings.HasSuffix(invitation.Subject, " on "+name), invitation.Subject)
	require.Equal(t, logo.Bytes(), invitation.Inline["logo.png"])
	for _, part := range []string{`src="cid:logo.png"`, "background: #ffd400; color: #000000", "Löwe &amp; &lt;b&gt;Co", `href="` + invitation.Link + `"`} {
		require.Contains(t, invitation.HTML, part)
	}

	owner := s.as(demo.Tenant, demo.Owner)
	owner.open("/sign-on").send("add", "name", "Okta", "kind", "saml").says(200, name+"’s metadata")
	for _, path := range append(owner.crawl(), "/console/signin") {
		if shown := owner.follow(path); shown.StatusCode == 200 && !strings.HasSuffix(path, "/export") {
			require.NotRegexp(t, `Ambit|SpiceDB|ambit [a-z]`, shown.text(), path)
		}
	}

	b := s.browser().open("/signin").sees(name).inspect("brand-signin").fill("E-mail address", "olivia@acme.example").press("Send me a link")
	require.Equal(t, 120, evaluate[int](b, `document.querySelector(".brand img").naturalWidth`))
	letter := mailbox.Next(t, "olivia@acme.example")
	require.Equal(t, "Your link to sign in to "+name, letter.Subject)
	b.follow(letter.Link).press("Sign in").click("Select Jane Doe").inspect("brand-team")
	require.Equal(t, "rgb(255, 212, 0)", evaluate[string](b, `getComputedStyle(document.querySelector("a.primary")).backgroundColor`))
	b.press("Second factor").inspect("second-factor")
	if *screenshots != "" {
		b.follow("data:text/html;charset=utf-8," + url.PathEscape(strings.Replace(invitation.HTML, "cid:logo.png", "data:image/png;base64,"+base64.StdEncoding.EncodeToString(logo.Bytes()), 1))).photograph("brand-mail")
	}
}

func TestANameAloneReplacesAmbitsLogo(t *testing.T) {
	s := startSite(t, "default", server.SignIn{Brand: brand.Settings{Name: "<Löwe> & Co"}})
	signIn := s.holding("").open("/signin").says(200, "ask its staff for a link")
	logo := signIn.follow(attribute(elements(signIn.root, "img")[0], "src"))
	require.Equal(t, "LC", logo.text())
	require.Contains(t, logo.Header.Get("Content-Security-Policy"), "sandbox")
}
