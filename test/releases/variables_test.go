package releases_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

const variablesFile = "variables.jsonl"

// flaglessVariables are those that `ambit serve` reads beside the ones of its flags.
var flaglessVariables = []string{"AMBIT_SERVICE_KEY", "OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"}

// trial is a command under settings that make it end in the same way each time.
type trial struct {
	program
	args []string
	// addr is set if the command is a server that can start.
	addr  string
	usual *outcome
}

// variablesOf finds out which variables a binary reads, since its help does not list them. A
// variable counts as read if setting it to nonsense changes how some command ends.
func variablesOf(t *testing.T, binary string, commands []command) (read, ignored []string) {
	// A file stands in the place of the data folder, so commands stop before they do any work.
	stopped := newProgram(t, binary).with("AMBIT_DATA=file/data", "AMBIT_LISTEN=no port")
	stopped.dir.write(t, "file", nil)
	trials := map[string][]*trial{}
	for _, c := range commands {
		args := append(strings.Fields(c.Name), slices.Repeat([]string{"-"}, c.required)...)
		ways := []*trial{{program: stopped, args: args}}
		var names []string
		if c.Name == "serve" {
			// Some settings matter only beside another, or only once the data is open.
			addr := testenv.FreeAddr(t)
			ways = append(ways,
				&trial{program: stopped.with("AMBIT_GRPC_LISTEN=no port"), args: args},
				&trial{program: stopped.with("AMBIT_DATA=data", "AMBIT_LISTEN="+addr, "AMBIT_SMTP_URL=smtp://"+testenv.FreeAddr(t)), args: args, addr: addr})
			names = slices.Clone(flaglessVariables)
		}
		for _, o := range c.Flags {
			if o.Name != "help" && !strings.HasPrefix(c.Name, "completion") {
				names = append(names, "AMBIT_"+strings.ToUpper(strings.ReplaceAll(o.Name, "-", "_")))
			}
		}
		for _, name := range names {
			trials[name] = append(trials[name], ways...)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(trials)) {
		if slices.ContainsFunc(trials[name], func(way *trial) bool { return way.notices(t, name) }) {
			read = append(read, name)
		} else {
			ignored = append(ignored, name)
		}
	}
	return read, ignored
}

// pinnedVariables returns a release's variables, all of which must be seen to have an effect.
func pinnedVariables(t *testing.T, binary string, commands []command) []string {
	read, ignored := variablesOf(t, binary, commands)
	require.Empty(t, ignored, "these variables change no trial: add one to variablesOf")
	return read
}

func (way *trial) notices(t *testing.T, variable string) bool {
	if way.usual == nil {
		way.usual = new(way.end(t))
		require.Equal(t, *way.usual, way.end(t), "ambit %s must end in the same way each time", way.args)
	}
	return way.end(t, variable+"="+nonsense) != *way.usual
}

// end runs the command. A server that becomes ready is stopped, and has the zero outcome.
func (way *trial) end(t *testing.T, variables ...string) outcome {
	cmd := way.with(variables...).command(way.args...)
	if way.addr == "" {
		return finish(t, cmd)
	}
	server, exited := testenv.Start(t, cmd), make(chan struct{})
	defer server.Kill()
	go func() {
		_ = server.Wait() // any end before it is ready is a refusal
		close(exited)
	}()
	for ready(way.addr) != nil {
		select {
		case <-exited:
			return outcome{status: 2, stderr: server.Output()}
		case <-time.After(20 * time.Millisecond):
		}
	}
	return outcome{}
}
