package signintest

import (
	"crypto/rand"
	"embed"
	"encoding/json"
	"encoding/pem"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/sso"
	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

//go:embed simplesamlphp
var samlFiles embed.FS

// samlPages is where Debian's package puts SimpleSAMLphp.
const samlPages = "/usr/share/simplesamlphp/www"

// Attributes are what a provider says of one person.
type Attributes map[string][]string

// SAMLOptions are options of SimpleSAMLphp's metadata, such as "saml20.sign.response", which have many types.
type SAMLOptions map[string]any

// SAMLProvider is SimpleSAMLphp. Its host is localhost, so that to a browser it is another site than an Ambit at 127.0.0.1.
// Everyone's password is "password", and the attribute uid is their persistent name ID.
type SAMLProvider struct {
	// URL is also its entity ID.
	URL, MetadataURL string

	t      testing.TB
	folder string
	people map[string]Attributes
}

// StartSAMLProvider runs a SAMLProvider for some people, by their logins, until the test ends.
func StartSAMLProvider(t testing.TB, people map[string]Attributes) *SAMLProvider {
	t.Helper()
	php, addr := testenv.Tool(t, "php"), testenv.FreeAddr(t)
	if _, err := os.Stat(samlPages); err != nil {
		testenv.Missing(t, "Debian's package simplesamlphp is not installed")
	}
	p := &SAMLProvider{URL: "http://" + strings.Replace(addr, "127.0.0.1", "localhost", 1), t: t, folder: t.TempDir(), people: people}
	p.MetadataURL = p.URL + "/saml2/idp/metadata.php"
	files, err := fs.Sub(samlFiles, "simplesamlphp")
	require.NoError(t, err)
	require.NoError(t, os.CopyFS(p.folder, files))
	p.NewKey("")
	p.Configure(nil)
	cmd := exec.Command(php, "-d", "error_reporting=E_ALL&~E_DEPRECATED", "-d", "opcache.enable=0", "-S", addr, "-t", samlPages)
	cmd.Env = testenv.Environ("SIMPLESAMLPHP_CONFIG_DIR=" + p.folder)
	testenv.Start(t, cmd).Await(t, testenv.Listening(addr))
	return p
}

func (p *SAMLProvider) write(name string, content []byte) {
	p.t.Helper()
	require.NoError(p.t, os.WriteFile(filepath.Join(p.folder, name), content, 0o600))
}

// NewKey writes key.pem and certificate.pem, with a prefix before their names. The provider signs with those that have none.
func (p *SAMLProvider) NewKey(prefix string) {
	p.t.Helper()
	pair, err := sso.NewKeyPair(time.Now())
	require.NoError(p.t, err)
	for _, file := range [][3]string{{"key.pem", "RSA PRIVATE KEY", pair.PrivateKey}, {"certificate.pem", "CERTIFICATE", pair.Certificate}} {
		p.write(prefix+file[0], pem.EncodeToMemory(&pem.Block{Type: file[1], Bytes: decoded(p.t, file[2])}))
	}
}

// Configure replaces the options of the last call.
func (p *SAMLProvider) Configure(options SAMLOptions) {
	p.t.Helper()
	all := SAMLOptions{"NameIDFormat": "urn:oasis:names:tc:SAML:2.0:nameid-format:persistent", "simplesaml.nameidattribute": "uid"}
	maps.Copy(all, options)
	settings, err := json.Marshal(struct {
		URL     string                `json:"url"`
		People  map[string]Attributes `json:"people"`
		Options SAMLOptions           `json:"options"`
	}{p.URL, p.people, all})
	require.NoError(p.t, err)
	p.write("settings.json", settings)
}

// Trust registers a service provider by its metadata.
func (p *SAMLProvider) Trust(metadata []byte) {
	p.t.Helper()
	p.write(rand.Text()+".xml", metadata)
}
