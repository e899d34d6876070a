package brand

import (
	"bytes"
	"image"
	"image/jpeg"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestContrastIsWCAGs(t *testing.T) {
	require.InDelta(t, 21, contrast(Black, White), 0.001)
	require.InDelta(t, 4.54, contrast(Color{0x76, 0x76, 0x76}, White), 0.01) // the lightest grey that passes on white
	require.InDelta(t, 4.00, contrast(Color{0xff, 0, 0}, White), 0.01)
}

func TestEveryColourIsMadeLegible(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		c := Color{uint8(random.Uint32()), uint8(random.Uint32()), uint8(random.Uint32())}
		require.GreaterOrEqual(t, contrast(c, c.Ink()), 4.5, c)
		for _, surface := range []Color{White, {0x17, 0x1b, 0x25}} {
			tinted := surface.Towards(c, 0.12)
			shade := c.LegibleOn(surface, tinted)
			require.GreaterOrEqual(t, min(contrast(shade, surface), contrast(shade, tinted)), 4.5, c)
		}
	}
	require.Equal(t, OwnAccent, OwnAccent.LegibleOn(White), "one that is legible stays as it is")
}

func TestSettings(t *testing.T) {
	for text, want := range map[string]string{"#0B6E4F": "#0b6e4f", " 0b6e4f ": "#0b6e4f", "#fa0": "#ffaa00"} {
		b, err := Settings{Accent: text}.Load()
		require.NoError(t, err)
		require.Equal(t, want, b.Accent.String())
	}
	file := func(content string) string {
		path := filepath.Join(t.TempDir(), "logo.png")
		require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
		return path
	}
	var photo bytes.Buffer
	require.NoError(t, jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 2, 2)), nil))
	const svg = `<svg xmlns="http://www.w3.org/2000/svg"><title>&own;</title></svg>`
	for content, want := range map[string]string{photo.String(): ".jpg", svg: ".svg", "\ufeff<?xml version='1.0' encoding='iso-8859-1'?>\r\n<!-- x -->" + svg: ".svg"} {
		b, err := Settings{LogoFile: file(content)}.Load()
		require.NoError(t, err)
		require.Equal(t, &Logo{[]byte(content), want}, b.Logo)
	}
	for bad, cause := range map[Settings]string{
		{Accent: "teal"}: "--brand-color", {Accent: "#12345"}: "--brand-color", {Accent: "#fff; color: red"}: "--brand-color",
		{Name: "Acme\r\nBcc: eve@example.com"}: "one line", {Name: strings.Repeat("é", 61)}: "at most 60",
		{LogoFile: "nowhere.png"}: "no such file", {LogoFile: file("")}: "is not a PNG", {LogoFile: file("<svg></svg>")}: "xmlns",
		{LogoFile: file(svg + strings.Repeat(" ", maxLogo))}: "limit of 256 KiB",
	} {
		_, err := bad.Load()
		require.ErrorContains(t, err, cause)
	}
}

func TestRewordLeavesHeadersAndQuotedText(t *testing.T) {
	const message = `Ambit's log says why. Name "Ambit \" Ambit" in Ambit-Tenant, Ambitious friend of Ambit.`
	require.Equal(t, message, Brand{}.Reword(message))
	require.Equal(t, `$1's log says why. Name "Ambit \" Ambit" in Ambit-Tenant, Ambitious friend of $1.`, Brand{Name: "$1"}.Reword(message))
}
