package suggest

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestHint(t *testing.T) {
	candidates := []string{"agent.view", "agent.update", "owner", "security_operator"}
	for name, want := range map[string]string{
		"agent.veiw":        "agent.view",
		"agents.update":     "agent.update",
		"agent_update":      "agent.update",
		"onwer":             "owner",
		"Security Operator": "security_operator",
	} {
		assert.Equal(t, ` (did you mean "`+want+`"?)`, Hint(name, candidates), name)
	}
	for _, name := range []string{"", "owner", "billing", "x", strings.Repeat("owner", 1<<18)} {
		assert.Empty(t, Hint(name, candidates))
	}
}
