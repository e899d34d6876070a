package brand

import (
	"encoding/hex"
	"fmt"
	"math"
	"strings"
)

// Color is red, green and blue in sRGB.
type Color [3]uint8

// The ends of the scale.
var (
	Black = Color{}
	White = Color{255, 255, 255}
)

// OwnAccent is Ambit's blue.
var OwnAccent = Color{0x3b, 0x54, 0xd4}

func parseColor(text string) (*Color, error) {
	// The sign may be left out, since it begins a comment in a shell and in YAML.
	digits := strings.TrimPrefix(strings.TrimSpace(text), "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	channels, err := hex.DecodeString(digits)
	if err != nil || len(channels) != len(Color{}) {
		return nil, fmt.Errorf("--brand-color must be a colour in hexadecimal, such as #0b6e4f, not %q", text)
	}
	return new(Color(channels)), nil
}

// String writes the colour as CSS does.
func (c Color) String() string { return "#" + hex.EncodeToString(c[:]) }

// Towards mixes in a share, from 0 to 1, of another colour.
func (c Color) Towards(other Color, share float64) Color {
	for i := range c {
		c[i] = uint8(math.Round(float64(c[i])*(1-share) + float64(other[i])*share))
	}
	return c
}

// luminance and contrast are as WCAG 2 defines them.
func (c Color) luminance() (sum float64) {
	for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
		if channel := float64(c[i]) / 255; channel <= 0.04045 {
			sum += weight * channel / 12.92
		} else {
			sum += weight * math.Pow((channel+0.055)/1.055, 2.4)
		}
	}
	return sum
}

func contrast(a, b Color) float64 {
	return (max(a.luminance(), b.luminance()) + 0.05) / (min(a.luminance(), b.luminance()) + 0.05)
}

// legible is the contrast that WCAG asks of ordinary text.
const legible = 4.5

// Ink is the colour of text on this one: white if that is legible, and otherwise black, which then is.
func (c Color) Ink() Color {
	if contrast(c, White) >= legible {
		return White
	}
	return Black
}

// LegibleOn returns the colour, made darker or lighter as far as text needs on each of some like backgrounds.
func (c Color) LegibleOn(backgrounds ...Color) Color {
	const steps = 100
	shade := c
	for _, background := range backgrounds {
		for step := 1; contrast(shade, background) < legible && step <= steps; step++ {
			shade = c.Towards(background.Ink(), float64(step)/steps)
		}
	}
	return shade
}
