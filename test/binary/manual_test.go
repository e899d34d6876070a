package binary_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

// block is a fenced block of a page.
type block struct{ language, text string }

var fenced = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

// blocksOf reads a page, with addr in place of the address that Ambit listens on by default.
func blocksOf(t *testing.T, page, addr string) []block {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(testenv.Root(t), page))
	require.NoError(t, err)
	var blocks []block
	for _, match := range fenced.FindAllStringSubmatch(strings.ReplaceAll(string(text), "127.0.0.1:8080", addr), -1) {
		blocks = append(blocks, block{match[1], match[2]})
	}
	return blocks
}

// follow does in one shell what a reader would: it saves each yaml block under the name in its first
// line, runs the sh blocks, and compares the output of the console blocks, where … is any text.
func follow(t *testing.T, dir string, blocks []block, variables ...string) {
	t.Helper()
	type example struct{ command, printed, file string }
	var examples []example
	outputs := t.TempDir()
	script := "set -e\ntrap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT\n"
	for _, b := range blocks {
		switch b.language {
		case "yaml":
			name, _, _ := strings.Cut(strings.TrimPrefix(b.text, "# "), "\n")
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(b.text), 0o600))
		case "sh":
			script += b.text
		case "console":
			for _, exchange := range strings.Split("\n"+b.text, "\n$ ")[1:] {
				command, printed, _ := strings.Cut(exchange, "\n")
				e := example{command, strings.TrimSpace(printed), filepath.Join(outputs, fmt.Sprint(len(examples)))}
				examples = append(examples, e)
				script += fmt.Sprintf("{ %s\n} >%q 2>&1 || true\n", e.command, e.file) // a denial exits with 1
			}
		}
	}
	shell := exec.Command("bash", "-c", script)
	shell.Dir = dir
	shell.Env = testenv.Environ(append(variables, "no_proxy=*", "PATH="+filepath.Dir(testenv.Ambit(t))+":"+os.Getenv("PATH"))...)
	require.NotContains(t, output(t, shell), `{"error"`)

	require.NotEmpty(t, examples)
	for _, e := range examples {
		got, err := os.ReadFile(e.file)
		require.NoError(t, err)
		want := "^" + strings.ReplaceAll(regexp.QuoteMeta(e.printed), "…", ".*") + "$"
		assert.Regexp(t, want, strings.TrimSpace(string(got)), e.command)
	}
}

func TestTheWalkthroughsWorkAsWritten(t *testing.T) {
	testenv.Tool(t, "curl")
	testenv.Tool(t, "jq")
	for _, page := range []string{
		"concepts", "tutorial", "groups", "conditions", "api", "gateway", "authzen", "retries", "lists", "events", "imports",
		"sso", "scim", "product-sign-in",
	} {
		t.Run(page, func(t *testing.T) {
			addr := testenv.FreeAddr(t)
			follow(t, t.TempDir(), blocksOf(t, "docs/"+page+".md", addr), "AMBIT_LISTEN="+addr)
		})
	}
}

// The quick start's other command, make test, is what runs this test.
func TestTheQuickStartWorksAsWritten(t *testing.T) {
	testenv.Tool(t, "make")
	testenv.Ambit(t) // so that make finds the binary current, and replaces nothing under other tests
	addr := testenv.FreeAddr(t)
	blocks := blocksOf(t, "README.md", addr)
	first, _, _ := strings.Cut(blocks[0].text, "\n")
	settings := []string{"AMBIT_LISTEN=" + addr, "AMBIT_DATA=" + t.TempDir()}

	run := exec.Command("sh", "-c", first)
	run.Dir, run.Env = testenv.Root(t), testenv.Environ(settings...)
	run.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	demo := serveAt(t, run, addr)
	t.Cleanup(func() { require.NoError(t, syscall.Kill(-run.Process.Pid, syscall.SIGKILL)) }) // the server is make's child

	require.Contains(t, paste(t, demo), `"allowed":true`)
	follow(t, testenv.Root(t), blocks[1:2], settings...)
}

var (
	markdownLink = regexp.MustCompile(`\]\(([^):]*?)(?:#([^):]*))?\)`)
	heading      = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation  = regexp.MustCompile(`[^\w -]`)
)

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	prose := func(path string) string {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		return fenced.ReplaceAllString(string(text), "")
	}
	root := testenv.Root(t)
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	require.NoError(t, err)
	readme := filepath.Join(root, "README.md")
	for _, page := range pages {
		assert.True(t, strings.Contains(prose(readme), "(docs/"+filepath.Base(page)), "the README does not list %s", page)
	}
	for _, page := range append(pages, readme, filepath.Join(root, "CONTRIBUTING.md")) {
		for _, link := range markdownLink.FindAllStringSubmatch(prose(page), -1) {
			target := page
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(page), link[1])
			}
			if _, err := os.Stat(target); !assert.NoError(t, err, "in %s", page) || link[2] == "" {
				continue
			}
			var anchors []string
			for _, title := range heading.FindAllStringSubmatch(prose(target), -1) {
				anchors = append(anchors, strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
			}
			assert.Contains(t, anchors, link[2], "%s in %s", link[0], page)
		}
	}
}
