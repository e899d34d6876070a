package client

import (
	"errors"
	"fmt"
	"net/http"
)

// The classes of failure, for [errors.Is]. A denied check is not a failure: it is false.
var (
	// ErrInvalid is a request that can never succeed as it is (400, 413, 422).
	ErrInvalid = errors.New("ambit: invalid request")
	// ErrUnauthenticated is a token that is unknown, revoked or expired (401, 429).
	ErrUnauthenticated = errors.New("ambit: no valid credential")
	// ErrForbidden is a caller who may not do this (403).
	ErrForbidden = errors.New("ambit: not permitted")
	// ErrNotFound is something that does not exist (404).
	ErrNotFound = errors.New("ambit: not found")
	// ErrConflict is a change that the current state does not allow, such as a repeated create (409).
	ErrConflict = errors.New("ambit: conflict")
	// ErrCursorExpired is a cursor of the feed from before a restore, or older than the audit log's retention (410).
	ErrCursorExpired = errors.New("ambit: cursor expired")
	// ErrUnavailable means that the answer is unknown: a 5xx, a timeout, no connection, or an answer
	// that is not Ambit's. A change may or may not have been made.
	ErrUnavailable = errors.New("ambit: unavailable")
)

// Error is a failure that Ambit answered with, for [errors.As].
type Error struct {
	// Status is the HTTP status.
	Status int `json:"-"`
	// Code is stable, for programs.
	Code string `json:"code"`
	// Message says what to do, for people.
	Message string       `json:"message"`
	Details []FieldError `json:"details"`
	// RequestID finds the request in Ambit's log.
	RequestID string `json:"-"`
}

// FieldError blames one field of a request.
type FieldError struct {
	Field   string `json:"field"`
	Message string `json:"message"`
	// Row is the row of an imported file, or 0.
	Row int `json:"row"`
}

func (e *Error) Error() string {
	return fmt.Sprintf("ambit: %s (%d %s, request %s)", e.Message, e.Status, e.Code, e.RequestID)
}

// Operation returns the index of the operation of a batch that failed, if one did.
func (e *Error) Operation() (index int, ok bool) {
	_, err := fmt.Sscanf(e.Message, "operations[%d]", &index)
	return index, err == nil
}

// Unwrap returns the class of the failure, such as [ErrNotFound].
func (e *Error) Unwrap() error {
	switch e.Status {
	case http.StatusBadRequest, http.StatusMethodNotAllowed, http.StatusRequestEntityTooLarge, http.StatusUnprocessableEntity:
		return ErrInvalid
	case http.StatusUnauthorized, http.StatusTooManyRequests:
		return ErrUnauthenticated
	case http.StatusForbidden:
		return ErrForbidden
	case http.StatusNotFound:
		// A wrong Config.URL must not pass for "it is already gone".
		if e.Code == "no_route" {
			return ErrInvalid
		}
		return ErrNotFound
	case http.StatusConflict:
		return ErrConflict
	case http.StatusGone:
		return ErrCursorExpired
	}
	return ErrUnavailable
}
