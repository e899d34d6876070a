package sso

import (
	"cmp"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/ambit-authz/ambit/internal/lists"
)

// SAML is Ambit's side of one SAML connection.
type SAML struct {
	// EntityID is Ambit's name, and the URL of its metadata. Callback is where responses are posted.
	EntityID, Callback string
	// Keys may lack the private key. Requests are then not signed, and encrypted assertions are refused.
	Keys KeyPair
	// Provider may be nil for OwnMetadata.
	Provider *Metadata
}

func (s SAML) serviceProvider() (*saml.ServiceProvider, error) {
	callback, err := url.Parse(s.Callback)
	if err != nil {
		return nil, err
	}
	sp := &saml.ServiceProvider{
		EntityID: s.EntityID, AcsURL: *callback, AssertionConsumerServiceBindings: []string{saml.HTTPPostBinding},
		// The provider then sends the format that its administrator chose. Some refuse a request for any other.
		AuthnNameIDFormat:    saml.UnspecifiedNameIDFormat,
		RejectSHA1Signatures: true, RequireSignedResponseForCBC: true, MetadataOmitValidUntil: true,
	}
	if s.Provider != nil {
		sp.IDPMetadata = s.Provider.entity
	}
	if s.Keys.PrivateKey == "" {
		return sp, nil
	}
	if s.Provider != nil && s.Provider.wantsSigned {
		sp.SignatureMethod = dsig.RSASHA256SignatureMethod
	}
	if sp.Certificate, err = parseCertificate(s.Keys.Certificate); err == nil {
		sp.Key, err = parsePrivateKey(s.Keys.PrivateKey)
	}
	return sp, err
}

// OwnMetadata describes Ambit to the provider.
func (s SAML) OwnMetadata() ([]byte, error) {
	sp, err := s.serviceProvider()
	if err != nil {
		return nil, err
	}
	if sp.Key != nil { // The signing certificate is listed only with a method, and a provider may ask for signatures later.
		sp.SignatureMethod = dsig.RSASHA256SignatureMethod
	}
	entity := sp.Metadata()
	own := &entity.SPSSODescriptors[0]
	own.AuthnRequestsSigned, own.SingleLogoutServices = new(s.Provider != nil && s.Provider.wantsSigned), nil
	document, err := xml.MarshalIndent(entity, "", "  ")
	return append([]byte(xml.Header), document...), err
}

// Departure sends a browser to a provider: by a redirect to URL, or if there is a Form by posting that to it.
type Departure struct {
	URL  string
	Form url.Values
}

// requestID ties a response to the state of the attempt that asked for it.
func requestID(state string) string { return "id-" + state }

// Begin asks the provider to sign someone in, and to send the state back.
func (s SAML) Begin(state string) (Departure, error) {
	sp, err := s.serviceProvider()
	if err != nil {
		return Departure{}, err
	}
	// For this binding the request is not signed as it is made, which leaves room to set its ID.
	request, err := sp.MakeAuthenticationRequest(s.Provider.SignOnURL, saml.HTTPRedirectBinding, saml.HTTPPostBinding)
	if err != nil {
		return Departure{}, err
	}
	request.ID = requestID(state)
	if s.Provider.binding == saml.HTTPRedirectBinding {
		page, err := request.Redirect(state, sp)
		if err != nil {
			return Departure{}, err
		}
		return Departure{URL: page.String()}, nil
	}
	if sp.SignatureMethod != "" {
		if err := sp.SignAuthnRequest(request); err != nil {
			return Departure{}, err
		}
	}
	document, err := etree.NewDocumentWithRoot(request.Element()).WriteToBytes()
	return Departure{s.Provider.SignOnURL, url.Values{"SAMLRequest": {base64.StdEncoding.EncodeToString(document)}, "RelayState": {state}}}, err
}

// Response is the XML that a browser posted. Nothing in it has been checked.
type Response []byte

// DecodeResponse takes the field SAMLResponse. What is not base64 becomes an empty response, which Finish refuses.
func DecodeResponse(field string) Response {
	document, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(field), ""))
	if err != nil {
		return nil
	}
	return document
}

// IsUnsolicited reports whether the provider began the sign-in, and not Ambit.
func (r Response) IsUnsolicited() bool {
	for decoder := xml.NewDecoder(strings.NewReader(string(r))); ; {
		token, err := decoder.Token()
		if err != nil {
			return false
		}
		if root, ok := token.(xml.StartElement); ok {
			return root.Name.Local == "Response" && !slices.ContainsFunc(root.Attr, func(a xml.Attr) bool { return a.Name.Local == "InResponseTo" && a.Value != "" })
		}
	}
}

// Outline lists what a response claims, to show the owner who tests a connection why it was refused.
func (r Response) Outline() (claimed []Attribute) {
	var said saml.Response
	if xml.Unmarshal(r, &said) != nil {
		return nil
	}
	add := func(name string, values ...string) { claimed = append(claimed, Attribute{Name: name, Values: values}) }
	if said.Issuer != nil {
		add("Issuer", said.Issuer.Value)
	}
	add("Destination", said.Destination)
	add("Issued at", said.IssueInstant.UTC().Format(time.RFC3339))
	add("Status", said.Status.StatusCode.Value)
	if said.Assertion == nil {
		return claimed
	}
	if said.Assertion.Conditions != nil {
		for _, restriction := range said.Assertion.Conditions.AudienceRestrictions {
			add("Audience", lists.Map(restriction.AllAudiences(), func(a saml.Audience) string { return a.Value })...)
		}
	}
	return append(claimed, statementOf(said.Assertion).Attributes...)
}

// ErrReplayed is what a ReplayCache returns for an assertion that it has seen.
var ErrReplayed = saml.ErrAssertionReplayed

// ReplayCache remembers the ID of an assertion until a time, for all replicas.
type ReplayCache func(id string, until time.Time) error

// Consume implements the SAML library's interface.
func (c ReplayCache) Consume(id string, until time.Time) error { return c(id, until) }

// Refusal says why a SAML response was not accepted. Reason may be shown to anyone. Detail is for the connection's owner and
// the log: told to a stranger, it could say how far an altered assertion was decrypted.
type Refusal struct{ Reason, Detail string }

func (r *Refusal) Error() string { return r.Reason + " (" + r.Detail + ")" }

// reasons has the words for each kind of error, in the order in which to look for them.
var reasons = []struct {
	kind  error
	words string
}{
	{saml.ErrAssertionReplayed, "The response has been used before."},
	{saml.ErrAudienceMismatch, "The response is meant for another audience than this connection's entity ID."},
	{saml.ErrDestinationMismatch, "The response is addressed to another URL than this connection's."},
	{saml.ErrIssuerMismatch, "The response comes from another issuer than the one in the provider's metadata."},
	{saml.ErrRequestIDMismatch, "The response answers another sign-in than this one."},
	{saml.ErrExpired, "The response has expired. Check the provider's clock."},
	{saml.ErrNotYetValid, "The response is not valid yet. Check the provider's clock."},
}

// Finish checks the response to the request that Begin made for a state. Its error is a *Refusal, unless Ambit itself failed.
func (s SAML) Finish(state string, response Response, used ReplayCache) (Statement, error) {
	sp, err := s.serviceProvider()
	if err != nil {
		return Statement{}, err
	}
	sp.ReplayCache = used
	assertion, err := sp.ParseXMLResponse(response, []string{requestID(state)}, sp.AcsURL)
	if err == nil {
		return statementOf(assertion), nil
	}
	refusal := &Refusal{Reason: "The response is not signed with a certificate in the provider's metadata, or has been altered, or cannot be read."}
	if invalid, ok := errors.AsType[*saml.InvalidResponseError](err); ok {
		err = cmp.Or(invalid.PrivateErr, err)
	}
	refusal.Detail = fmt.Sprintf("%.300s", err.Error())
	if _, declined := errors.AsType[saml.ErrBadStatus](err); declined {
		refusal.Reason = "The provider did not sign the person in."
	}
	for _, r := range slices.Backward(reasons) {
		if errors.Is(err, r.kind) && !errors.Is(err, saml.ErrInvalidSignature) {
			refusal.Reason = r.words
		}
	}
	return Statement{}, refusal
}

func statementOf(assertion *saml.Assertion) (s Statement) {
	if assertion.Subject != nil && assertion.Subject.NameID != nil {
		id := assertion.Subject.NameID
		s.Attributes = []Attribute{{Name: nameID, Values: []string{strings.TrimSpace(id.Value)}}, {Name: nameID + " format", Values: []string{id.Format}}}
		if id.Format != string(saml.TransientNameIDFormat) {
			s.Subject = s.first(nameID)
		}
	}
	for _, statement := range assertion.AttributeStatements {
		for _, a := range statement.Attributes {
			s.Attributes = append(s.Attributes, Attribute{a.Name, a.FriendlyName, lists.Map(a.Values, func(v saml.AttributeValue) string {
				if v.NameID != nil {
					return strings.TrimSpace(v.NameID.Value)
				}
				return strings.TrimSpace(v.Value)
			})})
		}
	}
	return s
}
