package console

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"

	"github.com/ambit-authz/ambit/internal/directory/request"
)

// DoOnce is Do for a form whose handler calls once. Each showing of the form is another form.
func (v *visit) DoOnce(form string, pairs ...string) []field {
	return v.Do(form, append(pairs, "once", rand.Text())...)
}

// once runs the use case of a form whose answer is a secret, and so cannot be a redirect. If the browser sends the same form
// again, as it does on a reload or a double click, nothing more is made, and once returns the first result.
func once[T any](v *visit, useCase func(*request.Caller) (T, error)) (result T, _ error) {
	form := sha256.Sum256([]byte(v.gin.FullPath() + "\x00" + v.gin.Request.PostForm.Encode()))
	answer, _, err := v.requests.Once(v.ctx, v.caller, request.Repeatable{
		Token: v.session, Key: "console " + hex.EncodeToString(form[:]), Digest: func() ([]byte, error) { return form[:], nil },
		Handle: func(c *request.Caller) (request.Answer, error) {
			made, err := useCase(c)
			if err != nil {
				return request.Answer{}, err
			}
			body, err := json.Marshal(made)
			return request.Answer{Body: body}, err
		},
	})
	if err == nil {
		err = json.Unmarshal(answer.Body, &result)
	}
	return result, err
}
