package mail

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	gomail "github.com/wneessen/go-mail"

	"github.com/ambit-authz/ambit/internal/directory/signin"
	"github.com/ambit-authz/ambit/internal/fold"
)

const signInText = `Open this link to sign in to Ambit:

%s

It works once, until %s.

If you did not ask for it, you can ignore this mail.
`

const signUpText = `Open this link to finish signing up, and to name your organization:

%s

It works once, until %s.

If you did not ask for it, you can ignore this mail. Nothing has been set up.
`

const invitationText = `%s to join %.100s, with the role %s.

Open this link to accept and set up your account:

%s

It works once, until %s. Do not forward it: whoever has it can join as you.

If you did not expect this invitation, you can ignore it.
`

// compose writes a letter as plain text, in which a tenant's or a person's name cannot be markup.
func compose(from string, letter signin.Letter) (*gomail.Msg, error) {
	until := letter.ExpiresAt.UTC().Format("15:04 UTC on 2 January 2006")
	subject, body := "Your link to sign in to Ambit", fmt.Sprintf(signInText, letter.Link, until)
	if letter.SignUp {
		subject, body = "Your link to sign up", fmt.Sprintf(signUpText, letter.Link, until)
	}
	if w := letter.Welcome; w != nil {
		opening := "You are invited"
		if w.Inviter != "" {
			opening = fmt.Sprintf("%.100s invites you", w.Inviter)
		}
		subject = fmt.Sprintf("You are invited to join %.100s", w.TenantName)
		body = fmt.Sprintf(invitationText, opening, w.TenantName, w.Role, letter.Link, until)
	}
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := message.From(from); err != nil {
		return nil, err
	}
	message.Subject(literal(subject))
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(gomail.TypeTextPlain, body)
	return message, message.To(fold.AddressForMail(letter.To))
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
