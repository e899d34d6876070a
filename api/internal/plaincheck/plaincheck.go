// Package plaincheck owns the fast reading of check requests. It takes only the plain form that
// nearly every client sends: UTF-8, known fields once each, and no escapes or nulls. It declines
// everything else, valid or not, and the general reader then gives the result or the error.
package plaincheck

import (
	"bytes"
	"unicode/utf8"

	"github.com/ambit-authz/ambit/api/internal/wire"
)

// maxChecks is the maxItems of BulkCheckRequest in openapi.yaml.
const maxChecks = 1000

// One reads the body of a single check. The result does not share memory with the body.
func One(body []byte) (check wire.CheckRequest, ok bool) {
	s := scanner{rest: body}
	ok = s.check(&check) && s.atEnd()
	return check, ok
}

// Bulk reads the body of a bulk check. The result does not share memory with the body.
func Bulk(body []byte) (bulk wire.BulkCheckRequest, ok bool) {
	s := scanner{rest: body}
	if !s.take("{") || string(s.name()) != "checks" || !s.take("[") {
		return bulk, false
	}
	for more := true; more; more = s.take(",") {
		var check wire.CheckRequest
		if len(bulk.Checks) == maxChecks || !s.check(&check) {
			return bulk, false
		}
		bulk.Checks = append(bulk.Checks, check)
	}
	return bulk, s.take("]") && s.take("}") && s.atEnd()
}

type scanner struct{ rest []byte }

func (s *scanner) check(check *wire.CheckRequest) bool {
	if !s.take("{") {
		return false
	}
	sawAudit := false
	for more := true; more; more = s.take(",") {
		ok := false
		switch string(s.name()) {
		case "user_id":
			ok = s.once(&check.UserID)
		case "permission":
			ok = s.once(&check.Permission)
		case "resource":
			ok = check.Resource.Type == "" && s.object(&check.Resource)
		case "context":
			ok = check.Context == nil && s.values(&check.Context)
		case "audit":
			check.Audit = s.take("true")
			ok, sawAudit = !sawAudit && (check.Audit || s.take("false")), true
		}
		if !ok {
			return false
		}
	}
	return s.take("}") && check.Permission != ""
}

func (s *scanner) object(object *wire.ObjectRef) bool {
	if !s.take("{") {
		return false
	}
	for more := true; more; more = s.take(",") {
		ok := false
		switch string(s.name()) {
		case "type":
			ok = s.once(&object.Type)
		case "id":
			ok = s.once(&object.ID)
		}
		if !ok {
			return false
		}
	}
	return s.take("}") && object.Type != ""
}

// values reads a context that has only strings, whole numbers, true and false.
func (s *scanner) values(values *wire.Values) bool {
	if !s.take("{") {
		return false
	}
	*values = wire.Values{}
	for more := true; more; more = s.take(",") {
		name := s.name()
		if name == nil || s.atEnd() || (*values)[string(name)] != nil {
			return false
		}
		start := s.rest
		if !s.value() {
			return false
		}
		(*values)[string(name)] = bytes.Clone(start[:len(start)-len(s.rest)])
	}
	return s.take("}")
}

func (s *scanner) value() bool {
	if s.rest[0] == '"' {
		return s.text() != nil
	}
	digits := len(s.rest) - len(bytes.TrimLeft(s.rest, "0123456789"))
	if digits == 1 || digits > 1 && s.rest[0] != '0' {
		s.rest = s.rest[digits:]
		return true
	}
	return s.take("true") || s.take("false")
}

// once reads a string that is not empty into a field that is.
func (s *scanner) once(field *string) bool {
	if *field != "" {
		return false
	}
	*field = string(s.text())
	return *field != ""
}

// name reads a string and a colon, or returns nil.
func (s *scanner) name() []byte {
	if name := s.text(); s.take(":") {
		return name
	}
	return nil
}

// text reads a string that has no escapes, or returns nil.
func (s *scanner) text() []byte {
	if !s.take(`"`) {
		return nil
	}
	for i, b := range s.rest {
		if b == '"' && utf8.Valid(s.rest[:i]) {
			text := s.rest[:i]
			s.rest = s.rest[i+1:]
			return text
		}
		if b == '"' || b == '\\' || b < ' ' {
			break
		}
	}
	return nil
}

// take reads a token if it is next.
func (s *scanner) take(token string) bool {
	if s.atEnd() || len(s.rest) < len(token) || string(s.rest[:len(token)]) != token {
		return false
	}
	s.rest = s.rest[len(token):]
	return true
}

// atEnd skips white space and reports whether nothing is left.
func (s *scanner) atEnd() bool {
	for len(s.rest) > 0 && (s.rest[0] == ' ' || s.rest[0] == '\n' || s.rest[0] == '\r' || s.rest[0] == '\t') {
		s.rest = s.rest[1:]
	}
	return len(s.rest) == 0
}
