package sso

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/crewjam/saml"
	"github.com/crewjam/saml/samlsp"

	"github.com/ambit-authz/ambit/internal/formats/textfile"
)

// Metadata is a SAML provider's description of itself.
type Metadata struct {
	// XML is the document in UTF-8.
	XML string
	// EntityID is the provider's name, and SignOnURL the page that people are sent to.
	EntityID, SignOnURL string
	// Certificates are those that may sign a response.
	Certificates []*x509.Certificate

	entity      *saml.EntityDescriptor
	binding     string
	wantsSigned bool
}

// declaration names an encoding, which no longer holds once the text has been decoded.
var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\?>`)

// ParseMetadata reads a document in any of Unicode's encodings. Its error says what is wrong with the document.
func ParseMetadata(document []byte) (*Metadata, error) {
	text, err := textfile.DecodeLegacy(document)
	if err != nil {
		return nil, err
	}
	m := &Metadata{XML: strings.TrimSpace(declaration.ReplaceAllString(string(text), ""))}
	if !strings.HasPrefix(m.XML, "<") {
		return nil, errors.New("it is not XML")
	}
	if m.entity, err = samlsp.ParseMetadata([]byte(m.XML)); err != nil {
		return nil, fmt.Errorf("%.200s", err.Error())
	}
	if m.EntityID = m.entity.EntityID; m.EntityID == "" || len(m.entity.IDPSSODescriptors) == 0 {
		return nil, errors.New("it describes no identity provider, which needs an entityID and an IDPSSODescriptor")
	}
	for _, descriptor := range m.entity.IDPSSODescriptors {
		m.wantsSigned = m.wantsSigned || descriptor.WantAuthnRequestsSigned != nil && *descriptor.WantAuthnRequestsSigned
		if err := m.addCertificates(descriptor.KeyDescriptors); err != nil {
			return nil, err
		}
	}
	if len(m.Certificates) == 0 {
		return nil, errors.New("it has no signing certificate")
	}
	for _, m.binding = range []string{saml.HTTPRedirectBinding, saml.HTTPPostBinding} {
		m.SignOnURL = (&saml.ServiceProvider{IDPMetadata: m.entity}).GetSSOBindingLocation(m.binding)
		if page, err := url.Parse(m.SignOnURL); err == nil && page.Host != "" && (page.Scheme == "https" || page.Scheme == "http") {
			return m, nil
		}
	}
	return nil, errors.New("it has no SingleSignOnService with the binding HTTP-Redirect or HTTP-POST")
}

func (m *Metadata) addCertificates(keys []saml.KeyDescriptor) error {
	for _, key := range keys {
		if key.Use == "encryption" {
			continue
		}
		for _, encoded := range key.KeyInfo.X509Data.X509Certificates {
			certificate, err := parseCertificate(encoded.Data)
			if err != nil {
				return fmt.Errorf("a signing certificate cannot be read: %w", err)
			}
			m.Certificates = append(m.Certificates, certificate)
		}
	}
	return nil
}

func parseCertificate(encoded string) (*x509.Certificate, error) {
	der, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(encoded), ""))
	if err != nil {
		return nil, err
	}
	return x509.ParseCertificate(der)
}

// KeyPair is Ambit's own key for one connection, with which it signs requests and decrypts assertions. Both parts are DER in base64.
type KeyPair struct{ PrivateKey, Certificate string }

// NewKeyPair makes a key with a certificate that it has signed itself.
func NewKeyPair(now time.Time) (KeyPair, error) {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		return KeyPair{}, err
	}
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "Ambit"}, NotBefore: now.Add(-time.Hour), NotAfter: now.AddDate(20, 0, 0),
		KeyUsage: x509.KeyUsageDigitalSignature | x509.KeyUsageKeyEncipherment,
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	return KeyPair{base64.StdEncoding.EncodeToString(x509.MarshalPKCS1PrivateKey(key)), base64.StdEncoding.EncodeToString(certificate)}, err
}

func parsePrivateKey(encoded string) (*rsa.PrivateKey, error) {
	der, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return nil, err
	}
	return x509.ParsePKCS1PrivateKey(der)
}
