package console

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"

	"github.com/gin-gonic/gin"
)

//go:embed assets
var assetFiles embed.FS

// assetTypes does not leave the types to the machine's MIME table.
var assetTypes = map[string]string{
	".css":   "text/css; charset=utf-8",
	".jpg":   "image/jpeg",
	".png":   "image/png",
	".js":    "text/javascript; charset=utf-8",
	".svg":   "image/svg+xml",
	".txt":   "text/plain; charset=utf-8",
	".woff2": "font/woff2",
}

type asset struct {
	content []byte
	version string
}

// assets are the files that pages load, by name.
type assets map[string]asset

func (a assets) add(name string, content []byte) {
	a[name] = asset{content, fmt.Sprintf("%.6x", sha256.Sum256(content))}
}

func embeddedAssets() assets {
	all := assets{}
	entries, _ := assetFiles.ReadDir("assets") // reading what is embedded cannot fail
	for _, entry := range entries {
		content, _ := assetFiles.ReadFile("assets/" + entry.Name())
		all.add(entry.Name(), content)
	}
	return all
}

// Asset is the address of a file. It changes with the file, so browsers may keep what it names for good.
func (s *console) Asset(name string) string {
	return root + "/assets/" + name + "?v=" + s.assets[name].version
}

func (s *console) serveAsset(c *gin.Context) {
	name := c.Param("name")
	file, found := s.assets[name]
	if !found {
		c.String(http.StatusNotFound, "There is no such file.\n")
		return
	}
	if c.Query("v") == file.version {
		c.Header("Cache-Control", "public, max-age=31536000, immutable")
	} else {
		c.Header("Cache-Control", "public, max-age=86400") // a font, which the stylesheet names without a version
	}
	// An SVG logo that is opened by itself could otherwise run a script as the console.
	c.Header("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox")
	c.Data(http.StatusOK, assetTypes[path.Ext(name)], file.content)
}
