// Package scim owns the language of SCIM 2.0 (RFC 7643 and 7644): its schemas, resources, filters, PATCH operations and errors.
// It reads them as providers really send them, which is not always as the RFCs say. It stores nothing, and knows no tenant.
package scim

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"unicode/utf8"
)

// MediaType is that of every answer.
const MediaType = "application/scim+json"

const messages = "urn:ietf:params:scim:api:messages:2.0:"

// Fault is what SCIM calls scimType.
type Fault string

// The faults of RFC 7644, section 3.12, that Ambit reports.
const (
	InvalidFilter Fault = "invalidFilter"
	InvalidPath   Fault = "invalidPath"
	InvalidSyntax Fault = "invalidSyntax"
	InvalidValue  Fault = "invalidValue"
	Mutability    Fault = "mutability"
	NoTarget      Fault = "noTarget"
	Uniqueness    Fault = "uniqueness"
)

// Error is an error in SCIM's own form. Its Fault may be empty.
type Error struct {
	Status int
	Fault  Fault
	Detail string
}

func (e *Error) Error() string { return e.Detail }

// MarshalJSON implements json.Marshaler.
func (e *Error) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Schemas []string `json:"schemas"`
		Status  string   `json:"status"`
		Fault   Fault    `json:"scimType,omitempty"`
		Detail  string   `json:"detail"`
	}{[]string{messages + "Error"}, strconv.Itoa(e.Status), e.Fault, e.Detail})
}

func badRequest(fault Fault, format string, args ...any) *Error {
	return &Error{http.StatusBadRequest, fault, fmt.Sprintf(format, args...)}
}

// List is one page of a search.
type List struct {
	Schemas      []string          `json:"schemas"`
	TotalResults int               `json:"totalResults"`
	StartIndex   int               `json:"startIndex"`
	ItemsPerPage int               `json:"itemsPerPage"`
	Resources    []json.RawMessage `json:"Resources"`
}

// NewList returns the page that begins at an index, which counts from 1.
func NewList(resources []json.RawMessage, startIndex, total int) List {
	return List{[]string{messages + "ListResponse"}, total, startIndex, len(resources), append([]json.RawMessage{}, resources...)}
}

// object is a JSON object whose values are yet to be read, or have been written.
type object map[string]json.RawMessage

// decodeBody reads a request's body, as json.Unmarshal does.
func decodeBody[T any](body []byte) (value T, _ error) {
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\uFEFF")))
	if !utf8.Valid(body) || !bytes.HasPrefix(body, []byte("{")) {
		return value, badRequest(InvalidSyntax, "The body must be a JSON object in UTF-8.")
	}
	if err := json.Unmarshal(body, &value); err != nil {
		return value, badRequest(InvalidSyntax, "The body cannot be read: %.200s.", err.Error())
	}
	return value, nil
}

func encode[T any](value T) json.RawMessage {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err) // Values are this package's own plain types.
	}
	return text
}
