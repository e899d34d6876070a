package sso

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

func TestMetadataIsReadAsProvidersAndEditorsSaveIt(t *testing.T) {
	pair, err := NewKeyPair(time.Now())
	require.NoError(t, err)
	document := fmt.Sprintf(`<?xml version="1.0" encoding="UTF-16"?>
<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="https://id.example/zürich">
  <IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">
    <KeyDescriptor use="signing"><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>%s
      %s</X509Certificate></X509Data></KeyInfo></KeyDescriptor>
    <SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="https://id.example/sso"/>
  </IDPSSODescriptor>
</EntityDescriptor>`, pair.Certificate[:64], pair.Certificate[64:])
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(document)
	require.NoError(t, err)
	for _, saved := range []string{document, "\uFEFF\r\n" + document, wide} {
		m, err := ParseMetadata([]byte(saved))
		require.NoError(t, err)
		require.Equal(t, []string{"https://id.example/zürich", "https://id.example/sso"}, []string{m.EntityID, m.SignOnURL})
	}
	for _, c := range [][3]string{
		{`use="signing"`, `use="encryption"`, "no signing certificate"},
		{"https://id.example/sso", "javascript:alert(1)", "invalid url scheme"},
		{"HTTP-POST", "SOAP", "no SingleSignOnService"},
		{"IDPSSODescriptor", "SPSSODescriptor", "describes no identity provider"},
		{pair.Certificate[:8], "", "certificate cannot be read"},
	} {
		_, err := ParseMetadata([]byte(strings.ReplaceAll(document, c[0], c[1])))
		require.ErrorContains(t, err, c[2])
	}
}

func TestAStatementIsReadByTheUsualNamesOrByChosenOnes(t *testing.T) {
	said := Statement{Subject: "opaque", Doubt: "email_verified is not true", Attributes: []Attribute{
		{Name: nameID, Values: []string{"opaque"}}, {Name: "urn:oid:2.5.4.42", Alias: "givenName", Values: []string{"Kim"}},
		{Name: "email", Values: []string{"kim@home.example"}}, {Name: "upn", Values: []string{"kim@work.example"}},
		{Name: "memberOf", Values: []string{"a"}}, {Name: "memberOf", Values: []string{"b"}},
	}}
	require.Equal(t, Person{Subject: "opaque", Email: "kim@home.example", Doubt: said.Doubt, Name: "Kim", Groups: []string{"a", "b"}}, said.Read(Names{}))
	require.Equal(t, Person{Email: "kim@work.example"}, said.Read(Names{Subject: "id", Email: "UPN", Name: "cn", Groups: "teams"}))
	require.True(t, Statement{Attributes: []Attribute{{Name: "http://schemas.microsoft.com/claims/groups.link", Values: []string{"https://graph.example"}}}}.Read(Names{}).TooManyGroups)
}
