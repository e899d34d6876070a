package releases_test

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/ambit-authz/ambit/internal/testkit/testenv"
)

var toPin = flag.String("pin", "", "`folder`, named for a release's commit, with its source and its bin/ambit")

// TestPinning is what `make pin` runs. Without -pin it makes today's data and throws it away, so
// that the history keeps working, and keeps filling every table, until the next release needs it.
func TestPinning(t *testing.T) {
	t.Parallel()
	draft := folder(t.TempDir())
	if *toPin == "" {
		pinData(t, testenv.Ambit(t), draft)
		return
	}
	source, release := folder(*toPin), releasesFolder(t).path(filepath.Base(*toPin))
	require.NoDirExists(t, release, "this release is pinned already")
	binary := source.path("bin/ambit")
	pinData(t, binary, draft)
	pinModels(t, binary, source, draft)
	pinGoNames(t, source, draft)
	commands := commandsOf(t, binary)
	writeLines(t, draft, commandsFile, commands)
	writeLines(t, draft, variablesFile, pinnedVariables(t, binary, commands))
	writeLines(t, draft, metricsFile, metricsOf(t, binary))
	draft.write(t, openAPIFile, openAPIOf(t, binary))
	if !t.Failed() {
		require.NoError(t, os.CopyFS(release, os.DirFS(string(draft))))
	}
}

func pinData(t *testing.T, binary string, release folder) {
	t.Run(embeddedPart, func(t *testing.T) {
		part := release.sub(embeddedPart)
		saved := newEmbedded(t, binary).save(t, part)
		openDataFolder(t, binary, part).record(t, part, saved)
	})
	t.Run(distributedPart, func(t *testing.T) {
		part := release.sub(distributedPart)
		saved := newDistributed(t, binary).save(t, part)
		openDumps(t, binary, part).record(t, part, saved)
	})
}

// save fills a new installation and writes its data to a part. It returns the time at which the
// data last changed, but not before the brief grant has run out.
func (in *installation) save(t *testing.T, part folder) (saved time.Time) {
	in.fill(t)
	part.write(t, modelFile, in.dir.read(t, modelFile))
	part.write(t, secretsFile, append(encode(t, in.secrets), '\n'))
	in.postponeDeadlines(t)
	in.run(t, "repair") // SpiceDB has the deadlines of grants too

	// The server must stop before the brief grant ends, so a slow machine tries again with a longer one.
	var briefUntil time.Time
	for life := 3 * time.Second; !saved.Before(briefUntil); life *= 2 {
		in.serve(t)
		briefUntil = time.Now().Add(life)
		in.grantBriefly(t, briefUntil)
		if in.embedded() {
			require.NoError(t, os.WriteFile(part.path(backupFile), in.run(t, "backup", "-"), 0o644))
		} else {
			in.leaveUnapplied(t)
		}
		in.stop(t)
		saved = time.Now()
		if !in.embedded() {
			in.spicedb.Start(t)
		}
	}

	if in.embedded() {
		data := in.dir.sub(dataFolder)
		for _, name := range data.list(t) {
			part.sub(dataFolder).write(t, name+".gz", data.read(t, name))
		}
	} else {
		part.write(t, directoryDump, testenv.Dump(t, in.directoryURL))
		part.write(t, spicedbDump, testenv.Dump(t, in.spicedbURL))
	}
	in.requireEveryTableFilled(t)
	time.Sleep(time.Until(briefUntil))
	return saved
}

// record writes down the answers of a release that has opened a copy of its own saved data. It then
// holds the release to all else that later code is held to.
func (in *installation) record(t *testing.T, part folder, saved time.Time) {
	in.secrets = decode[secrets](t, part.read(t, secretsFile))
	mailbox := in.serveWithMail(t)
	var recorded []exchange
	for _, q := range questionsFor(in.secrets, saved) {
		e := in.ask(t, q)
		require.Less(t, e.Status, 500, "%s: %s", q, e.Answer)
		recorded = append(recorded, e)
	}
	writeLines(t, part, answersFile, recorded)

	// Every reason is among the answers, and so they hold each way of being allowed and of being denied.
	document, err := openapi3.NewLoader().LoadFromData(in.must(t, request{Route: "GET /openapi.yaml"}))
	require.NoError(t, err)
	answers, reasons := part.read(t, answersFile), document.Components.Schemas["Reason"].Value.Enum
	require.NotEmpty(t, reasons)
	for _, reason := range reasons {
		assert.True(t, bytes.Contains(answers, fmt.Appendf(nil, `"reason":%q`, reason)), "no answer has the reason %s", reason)
	}
	in.carryOn(t, mailbox)
}
