// Package wire owns the Go form of openapi.yaml: its types and its strict Gin server, both generated.
package wire

import "encoding/json"

//go:generate ../../../bin/oapi-codegen -config codegen.yaml ../../openapi.yaml

// Clearable is a request field for which null differs from omission: null sets it to the zero value.
type Clearable[T any] struct {
	// Value is nil if the field was omitted.
	Value *T
}

// UnmarshalJSON implements json.Unmarshaler.
func (c *Clearable[T]) UnmarshalJSON(data []byte) error {
	c.Value = new(T)
	return json.Unmarshal(data, c.Value)
}
