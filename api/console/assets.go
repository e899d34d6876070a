package console

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"path"
	"sync"

	"github.com/gin-gonic/gin"
)

//go:embed assets
var assetFiles embed.FS

// assetTypes does not leave the types to the machine's MIME table.
var assetTypes = map[string]string{
	".css":   "text/css; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".svg":   "image/svg+xml",
	".txt":   "text/plain; charset=utf-8",
	".woff2": "font/woff2",
}

type asset struct {
	content []byte
	version string
}

var assets = sync.OnceValue(func() map[string]asset {
	all := map[string]asset{}
	entries, _ := assetFiles.ReadDir("assets") // reading what is embedded cannot fail
	for _, entry := range entries {
		content, _ := assetFiles.ReadFile("assets/" + entry.Name())
		all[entry.Name()] = asset{content, fmt.Sprintf("%.6x", sha256.Sum256(content))}
	}
	return all
})

// assetURL changes with the file, so browsers may keep what it names for good.
func assetURL(name string) string { return root + "/assets/" + name + "?v=" + assets()[name].version }

func serveAsset(c *gin.Context) {
	name := c.Param("name")
	file, found := assets()[name]
	if !found {
		c.String(http.StatusNotFound, "There is no such file.\n")
		return
	}
	if c.Query("v") == file.version {
		c.Header("Cache-Control", "public, max-age=31536000, immutable")
	} else {
		c.Header("Cache-Control", "public, max-age=86400") // a font, which the stylesheet names without a version
	}
	c.Data(http.StatusOK, assetTypes[path.Ext(name)], file.content)
}
