package releases_test

import (
	"maps"
	"os"
	"path/filepath"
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
	addr string
	// data, if set, is a data folder of which each run gets its own copy.
	data  string
	usual *outcome
}

// trialsOnData has arguments for the commands with a flag that matters only once they do their work.
var trialsOnData = map[string]string{"check": "jdoe agent.view"}

// commandLineOnly are the flags that have no variable.
var commandLineOnly = strings.Fields(`help version all-environments email environments expires group groups in mail name owner owner-email
	owner-name plan role search status yes`)

// demoData returns a data folder with the demo's tenant.
func demoData(t *testing.T, binary string) string {
	in := newEmbedded(t, binary)
	in.serve(t, "--demo")
	in.server.Await(t, func() error { // older releases are ready before their demo is
		return in.command("check", "--tenant=acme", "tom", "agent.update", "agent:sales-bot").Run()
	})
	require.NoError(t, in.server.Stop())
	return filepath.Join(string(in.dir), dataFolder)
}

// trialsOf returns, for each variable that a binary may read, the commands that could show it. The help does not list variables.
func trialsOf(t *testing.T, binary string, commands []command) map[string][]*trial {
	// A file stands in the place of the data folder, so commands stop before they do any work.
	stopped := newProgram(t, binary).with("AMBIT_DATA=file/data", "AMBIT_LISTEN=no port")
	stopped.dir.write(t, "file", nil)
	trials, demo := map[string][]*trial{}, demoData(t, binary)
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
		if rest, needsData := trialsOnData[c.Name]; needsData {
			ways = append(ways, &trial{program: stopped.with("AMBIT_TENANT=acme"), args: strings.Fields(c.Name + " " + rest), data: demo})
		}
		for _, o := range c.Flags {
			if !slices.Contains(commandLineOnly, o.Name) && !strings.HasPrefix(c.Name, "completion") {
				names = append(names, "AMBIT_"+strings.ToUpper(strings.ReplaceAll(o.Name, "-", "_")))
			}
		}
		for _, name := range names {
			trials[name] = append(trials[name], ways...)
		}
	}
	return trials
}

// tryVariables finds out which of some variables are read. One counts as read if setting it to nonsense changes how some command ends.
func tryVariables(t *testing.T, trials map[string][]*trial, names []string) (read, ignored []string) {
	for _, name := range names {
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
	trials := trialsOf(t, binary, commands)
	read, ignored := tryVariables(t, trials, slices.Sorted(maps.Keys(trials)))
	require.Empty(t, ignored, "these variables change no trial: add one to trialsOf")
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
	if way.data != "" {
		copied := t.TempDir()
		require.NoError(t, os.CopyFS(copied, os.DirFS(way.data)))
		variables = append([]string{"AMBIT_DATA=" + copied}, variables...)
	}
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
