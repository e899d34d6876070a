// Package brand owns the name, the logo and the colour under which an operator shows the console and its mail.
package brand

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Brand is how Ambit presents itself. The zero value is Ambit's own.
type Brand struct {
	Name string
	// Logo and Accent are nil unless the operator gave them.
	Logo   *Logo
	Accent *Color
}

// Settings are a brand as the operator writes it. Each may be empty.
type Settings struct {
	Name string
	// LogoFile is the path of a picture, and Accent a colour such as #0b6e4f.
	LogoFile, Accent string
}

const (
	ownName = "Ambit"
	maxName = 60
)

// Load checks the settings, and reads the logo.
func (s Settings) Load() (b Brand, err error) {
	b.Name = strings.TrimSpace(s.Name)
	if !utf8.ValidString(b.Name) || utf8.RuneCountInString(b.Name) > maxName || strings.ContainsFunc(b.Name, unicode.IsControl) {
		return Brand{}, fmt.Errorf("--brand-name must be one line of at most %d characters", maxName)
	}
	if s.Accent != "" {
		if b.Accent, err = parseColor(s.Accent); err != nil {
			return Brand{}, err
		}
	}
	if s.LogoFile != "" {
		if b.Logo, err = readLogo(s.LogoFile); err != nil {
			return Brand{}, fmt.Errorf("--brand-logo: %w", err)
		}
	}
	return b, nil
}

// Called is the name to show.
func (b Brand) Called() string { return cmp.Or(b.Name, ownName) }

// ownNameInText leaves alone a header such as Ambit-Tenant, and someone's own text, which a message quotes.
var ownNameInText = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\b` + ownName + `\b-?`)

// Reword puts the brand's name in the place of Ambit's in one of its messages.
func (b Brand) Reword(message string) string {
	if b.Name == "" {
		return message
	}
	return ownNameInText.ReplaceAllStringFunc(message, func(found string) string {
		if found == ownName {
			return b.Name
		}
		return found
	})
}
