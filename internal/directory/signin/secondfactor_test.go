package signin

import (
	"testing"
	"time"

	"github.com/pquerna/otp"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/brand"
)

// The SHA-1 key of RFC 6238's test vectors, and the last six digits of its code at one time.
const rfcSecret, rfcCode, rfcTime = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "005924", 1234567890

func TestACodeWorksOnceAndWithinOneStepOfItsTime(t *testing.T) {
	for offset, want := range map[int64]bool{-31: false, -30: true, 0: true, 59: true, 60: false} {
		now := time.Unix(rfcTime+offset, 0)
		after, right := secondFactor{secret: rfcSecret}.try("005 924", "", now)
		require.Equal(t, want, right, "at %+d seconds", offset)
		_, right = after.try(rfcCode, "", now)
		require.False(t, right)
	}
}

func TestLocksDoubleFromFiveMinutesToADay(t *testing.T) {
	f, now := secondFactor{secret: rfcSecret}, time.Unix(rfcTime, 0)
	want := map[int]time.Duration{1: 0, 4: 0, 5: 5 * time.Minute, 6: 10 * time.Minute, 13: 1280 * time.Minute, 14: 24 * time.Hour, 100: 24 * time.Hour}
	for failures := 1; failures <= 100; failures++ {
		f, _ = f.try("000000", "", now)
		if lock, stated := want[failures]; stated {
			require.NoError(t, f.locked(now.Add(lock)), "after %d", failures)
			require.Equal(t, lock > 0, f.locked(now.Add(lock-time.Second)) != nil, "after %d", failures)
		}
	}
	f, _ = f.try(rfcCode, "", now)
	require.Zero(t, f.failures)
	require.NoError(t, f.locked(now))
}

func TestAnAwkwardNameStaysInAnEnrolmentsLabel(t *testing.T) {
	for name, issuer := range map[string]string{"": "Ambit", "R&D: a+b?": "R&D  a+b?"} {
		p := Part{options: Options{Brand: brand.Brand{Name: name}}}
		key, err := otp.NewKeyFromURL(p.enrolment("auth0|1?secret=AAAA&x#/%", "a:b", rfcSecret).URL)
		require.NoError(t, err)
		require.Equal(t, []string{"totp", issuer, "auth0|1?secret=AAAA&x#/% (a b)", rfcSecret}, []string{key.Type(), key.Issuer(), key.AccountName(), key.Secret()})
	}
}
