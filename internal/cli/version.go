package cli

import (
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

type versions struct {
	Ambit   string `json:"ambit"`
	SpiceDB string `json:"spicedb"`
	Go      string `json:"go"`
}

func versionCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "version",
		Short: "Print the versions of Ambit, its embedded SpiceDB and Go",
		Args:  arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			v := buildVersions()
			return show(cmd, v, func(p *page) { p.line("ambit %s (SpiceDB %s, %s)", v.Ambit, v.SpiceDB, v.Go) })
		},
	}
	jsonFlag(cmd)
	return cmd
}

// buildVersions reads what the Go toolchain recorded. Ambit's version comes from the Git tag or commit.
func buildVersions() versions {
	v := versions{Ambit: "devel", SpiceDB: "unknown", Go: runtime.Version()}
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return v
	}
	if build.Main.Version != "" && build.Main.Version != "(devel)" {
		v.Ambit = build.Main.Version
	}
	for _, module := range build.Deps {
		if module.Path == "github.com/authzed/spicedb" {
			v.SpiceDB = module.Version
		}
	}
	return v
}
