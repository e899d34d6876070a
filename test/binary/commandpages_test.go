package binary_test

import (
	"testing"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

func TestThePagesAboutCommandsWorkAsWritten(t *testing.T) {
	for _, page := range []string{"everyday", "model-tests"} {
		t.Run(page, func(t *testing.T) {
			addr := testenv.FreeAddr(t)
			follow(t, t.TempDir(), blocksOf(t, "docs/"+page+".md", addr), "AMBIT_LISTEN="+addr)
		})
	}
}
