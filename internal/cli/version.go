package cli

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
	"golang.org/x/mod/module"
)

// The Makefile and .goreleaser.yaml have the linker set these. Go's own record of the checkout is missing under
// -buildvcs=false, and in a Git worktree.
var linkedVersion, linkedCommit string

type versions struct {
	Ambit string `json:"ambit"`
	// Commit is empty if the build does not know it. It may be shortened.
	Commit  string `json:"commit"`
	SpiceDB string `json:"spicedb"`
	Go      string `json:"go"`
}

func (v versions) String() string {
	if v.Commit == "" {
		return fmt.Sprintf("ambit %s (SpiceDB %s, %s)", v.Ambit, v.SpiceDB, v.Go)
	}
	return fmt.Sprintf("ambit %s (commit %.12s, SpiceDB %s, %s)", v.Ambit, v.Commit, v.SpiceDB, v.Go)
}

func versionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "version",
		Short: "Print Ambit's version and commit, and the versions of its embedded SpiceDB and Go",
		Args:  arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			v := buildVersions()
			return show(cmd, v, func(p *page) { p.row(v.String()) })
		},
	}
	jsonFlag(cmd)
	return cmd
}

func buildVersions() versions {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		build = new(debug.BuildInfo)
	}
	v := recordedVersions(build)
	v.Ambit, v.Commit = cmp.Or(linkedVersion, v.Ambit), cmp.Or(linkedCommit, v.Commit)
	return v
}

// recordedVersions reads what the Go toolchain recorded. A module that came from a proxy has no checkout, and so
// names its commit only if its version does.
func recordedVersions(build *debug.BuildInfo) versions {
	v := versions{Ambit: "devel", SpiceDB: "unknown", Go: runtime.Version()}
	if build.Main.Version != "" && build.Main.Version != "(devel)" {
		v.Ambit = build.Main.Version
	}
	v.Commit, _ = module.PseudoVersionRev(v.Ambit) // empty for a tag
	for _, setting := range build.Settings {
		if setting.Key == "vcs.revision" {
			v.Commit = setting.Value
		}
	}
	for _, dependency := range build.Deps {
		if dependency.Path == "github.com/authzed/spicedb" {
			v.SpiceDB = dependency.Version
		}
	}
	return v
}
