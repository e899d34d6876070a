package mail

import (
	"bytes"
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"slices"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"github.com/ambit-authz/ambit/internal/brand"
	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/fold"
)

// wording is what a letter says, in paragraphs before and after its link.
type wording struct {
	Subject, Link string
	Before, After []string
	// Button stands for the link in HTML.
	Button string
}

func wordingOf(letter signin.Letter, b brand.Brand) wording {
	until := "It works once, until " + letter.ExpiresAt.UTC().Format("15:04 UTC on 2 January 2006") + "."
	// Only an operator's own name tells a newcomer what they are joining.
	named := func(preposition string) string {
		if b.Name == "" {
			return ""
		}
		return " " + preposition + " " + b.Name
	}
	switch w := letter.Welcome; {
	case w != nil:
		opening, place := "You are invited", fmt.Sprintf("%.100s", w.TenantName)+named("on")
		if w.Inviter != "" {
			opening = fmt.Sprintf("%.100s invites you", w.Inviter)
		}
		return wording{
			Subject: "You are invited to join " + place, Link: letter.Link, Button: "Accept the invitation",
			Before: []string{opening + " to join " + place + ", with the role " + w.Role + ".", "Open this link to accept and set up your account:"},
			After:  []string{until + " Do not forward it: whoever has it can join as you.", "If you did not expect this invitation, you can ignore it."},
		}
	case letter.SignUp:
		return wording{
			Subject: "Your link to sign up" + named("for"), Link: letter.Link, Button: "Finish signing up",
			Before: []string{"Open this link to finish signing up" + named("for") + ", and to name your organization:"},
			After:  []string{until, "If you did not ask for it, you can ignore this mail. Nothing has been set up."},
		}
	}
	return wording{
		Subject: "Your link to sign in to " + b.Called(), Link: letter.Link, Button: "Sign in",
		Before: []string{"Open this link to sign in to " + b.Called() + ":"},
		After:  []string{until, "If you did not ask for it, you can ignore this mail."},
	}
}

// compose writes a letter as plain text. A brand with a logo or a colour adds the same words in HTML.
func compose(from string, b brand.Brand, letter signin.Letter) (*gomail.Msg, error) {
	w := wordingOf(letter, b)
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := message.From(from); err != nil {
		return nil, err
	}
	message.Subject(literal(w.Subject))
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(gomail.TypeTextPlain, strings.Join(slices.Concat(w.Before, []string{w.Link}, w.After), "\n\n")+"\n")
	if b.Logo != nil || b.Accent != nil {
		if err := addHTML(message, w, b); err != nil {
			return nil, err
		}
	}
	return message, message.To(fold.AddressForMail(letter.To))
}

//go:embed letter.html
var letterSource string

var letterPage = template.Must(template.New("letter").Parse(letterSource))

// addHTML attaches the logo, so that reading the letter loads nothing from anywhere.
func addHTML(message *gomail.Msg, w wording, b brand.Brand) error {
	accent := *cmp.Or(b.Accent, &brand.OwnAccent)
	page := struct {
		wording
		Name, Logo  string
		Accent, Ink brand.Color
	}{wording: w, Name: b.Called(), Accent: accent, Ink: accent.Ink()}
	if b.Logo.ShowsInMail() {
		page.Logo = "logo" + b.Logo.Extension
		if err := message.EmbedReader(page.Logo, bytes.NewReader(b.Logo.Content)); err != nil {
			return err
		}
	}
	return message.AddAlternativeHTMLTemplate(letterPage, page)
}

// literal encodes a header's text if a reader would take part of it for an encoded word of RFC 2047.
// go-mail encodes only what is not ASCII.
func literal(text string) string {
	if !strings.Contains(text, "=?") {
		return text
	}
	const runesPerWord = 11 // which keeps a word within its 75 characters
	var words []string
	for part := range slices.Chunk([]rune(text), runesPerWord) {
		words = append(words, "=?UTF-8?b?"+base64.StdEncoding.EncodeToString([]byte(string(part)))+"?=")
	}
	return strings.Join(words, " ")
}
