package console

import (
	"cmp"
	"fmt"

	"github.com/ambit-authz/ambit/internal/brand"
)

// The backgrounds of console.css on which the accent is used for text.
var (
	lightSurface, lightSunken = brand.White, brand.Color{0xf1, 0xf3, 0xf6}
	darkSurface, darkSunken   = brand.Color{0x17, 0x1b, 0x25}, brand.Color{0x1f, 0x24, 0x31}
)

// brandStyles replaces the stylesheet's accent. Buttons have the colour itself, and text a shade of it that can be read.
func brandStyles(accent brand.Color) []byte {
	scheme := func(surface, sunken brand.Color, share float64) string {
		soft := surface.Towards(accent, share)
		return fmt.Sprintf(":root { --accent: %s; --accent-soft: %s; --fill: %s; --on-fill: %s; }", accent.LegibleOn(surface, sunken, soft), soft, accent, accent.Ink())
	}
	return fmt.Appendf(nil, "%s\n@media (prefers-color-scheme: dark) { %s }\n", scheme(lightSurface, lightSunken, 0.1), scheme(darkSurface, darkSunken, 0.12))
}

// wear adds a brand's files to the console's.
func (s *console) wear(b brand.Brand) {
	s.Brand, s.logo = b, "icon.svg"
	if b.Accent != nil {
		s.assets.add("brand.css", brandStyles(*b.Accent))
	}
	if b.Logo != nil {
		s.logo = "logo" + b.Logo.Extension
		s.assets.add(s.logo, b.Logo.Content)
	} else if b.Name != "" {
		s.assets.add(s.logo, monogram(b))
	}
}

// monogram stands in for the logo of a brand that has a name and no picture.
func monogram(b brand.Brand) []byte {
	accent := *cmp.Or(b.Accent, &brand.OwnAccent)
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" width="32" height="32"><rect width="32" height="32" rx="8" fill="%s"/>`+
		`<text x="16" y="21.5" fill="%s" font-family="sans-serif" font-size="15" font-weight="bold" text-anchor="middle">%s</text></svg>`, accent, accent.Ink(), initials(b.Name))
}

// Logo is the address of the brand's picture.
func (s *console) Logo() string { return s.Asset(s.logo) }
