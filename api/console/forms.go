package console

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"net/http"
	"strconv"
	"time"
)

const (
	maxForm = 1 << 20
	// maxUpload has room for a file of maxImport bytes in base64, as its preview sends it back.
	maxUpload = 8 << 20
)

var (
	errForged       = &pageError{http.StatusForbidden, "This form is out of date, or came from another site. Go back, reload the page and try again."}
	errBadForm      = &pageError{http.StatusBadRequest, "The form did not arrive whole. Go back and send it again."}
	errFormTooLarge = &pageError{http.StatusRequestEntityTooLarge, "That is more than the console takes at once. For a large file, use ambit import."}
)

// FormToken goes into every form. It is derived from a cookie that other sites cannot read.
func (v *visit) FormToken() string {
	if v.session == "" && v.visitor == "" {
		v.visitor = rand.Text()
		v.setCookie(visitorCookie, v.visitor, 0)
	}
	sum := sha256.Sum256([]byte("ambit form token\x00" + cmp.Or(v.session, v.visitor)))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

func (v *visit) isFormToken(text string) bool {
	return subtle.ConstantTimeCompare([]byte(text), []byte(v.FormToken())) == 1
}

// readForm parses a POST, and refuses one that a page of this console did not send. Only someone
// who is signed in may send a file.
func (v *visit) readForm() error {
	r := v.gin.Request
	if r.Method != http.MethodPost {
		return nil
	}
	if v.origins.Check(r) != nil {
		return errForged
	}
	var err error
	if v.caller != nil && v.gin.ContentType() == "multipart/form-data" {
		r.Body = http.MaxBytesReader(v.gin.Writer, r.Body, maxUpload)
		err = r.ParseMultipartForm(maxUpload)
	} else {
		r.Body = http.MaxBytesReader(v.gin.Writer, r.Body, maxForm)
		err = r.ParseForm()
	}
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return errFormTooLarge
	} else if err != nil {
		return errBadForm
	}
	if !v.isFormToken(v.Field("csrf")) {
		return errForged
	}
	return nil
}

// deadline reads a form's choice of a number of hours. It is nil for none.
func (v *visit) deadline() (*time.Time, error) {
	text := v.Field("hours")
	if text == "" {
		return nil, nil
	}
	hours, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return nil, &pageError{http.StatusUnprocessableEntity, "Choose from the list how long it lasts."}
	}
	// With whole minutes, a form that is sent twice asks for the same thing twice.
	return new(v.requests.Now().Add(time.Duration(hours) * time.Hour).Truncate(time.Minute)), nil
}
