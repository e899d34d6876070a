package brand

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/jpeg"
	"image/png"
	"io"
	"os"

	"golang.org/x/net/html/charset"
)

// Logo is a picture in one of three formats.
type Logo struct {
	Content []byte
	// Extension is ".png", ".jpg" or ".svg", whatever the file was called.
	Extension string
}

// maxLogo is small because every mail carries the logo.
const maxLogo = 256 << 10

func readLogo(path string) (*Logo, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxLogo+1))
	if err != nil {
		return nil, err
	}
	if len(content) > maxLogo {
		return nil, fmt.Errorf("%s is larger than the limit of %d KiB", path, maxLogo>>10)
	}
	if _, err := png.DecodeConfig(bytes.NewReader(content)); err == nil {
		return &Logo{content, ".png"}, nil
	}
	if _, err := jpeg.DecodeConfig(bytes.NewReader(content)); err == nil {
		return &Logo{content, ".jpg"}, nil
	}
	if isSVG(content) {
		return &Logo{content, ".svg"}, nil
	}
	return nil, fmt.Errorf("%s is not a PNG or JPEG picture, or an SVG one with its xmlns", path)
}

// isSVG requires the namespace, without which a browser shows nothing.
func isSVG(content []byte) bool {
	var root struct {
		XMLName xml.Name `xml:"http://www.w3.org/2000/svg svg"`
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader, decoder.Strict = charset.NewReaderLabel, false // Drawing programs declare entities of their own.
	return decoder.Decode(&root) == nil
}

// ShowsInMail is false for SVG, which most mail programs do not draw.
func (l *Logo) ShowsInMail() bool { return l != nil && l.Extension != ".svg" }
