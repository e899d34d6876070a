package signintest

import (
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/require"
)

const period = 30 * time.Second

// Authenticator is an app that holds one TOTP secret, which may have spaces in it.
type Authenticator struct {
	Secret string
	// next is the earliest time whose code has not been given out.
	next time.Time
}

// Code returns a code that it has not returned before. Two come at once, since a server accepts the
// next period's; a third may take half a minute.
func (a *Authenticator) Code(t testing.TB) string {
	t.Helper()
	at := time.Now().Truncate(period)
	if at.Before(a.next) {
		at = a.next
	}
	time.Sleep(time.Until(at.Add(-period)))
	a.next = at.Add(period)
	code, err := totp.GenerateCode(strings.Join(strings.Fields(a.Secret), ""), at)
	require.NoError(t, err)
	return code
}
