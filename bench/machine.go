package main

import (
	"debug/buildinfo"
	"fmt"
	"runtime"
	"strings"
)

func describeMachine() (string, error) {
	memory, err := procSize("/proc/meminfo", "MemTotal")
	if err != nil {
		return "", fmt.Errorf("the benchmark needs Linux's /proc: %w", err)
	}
	cpu, err := procValue("/proc/cpuinfo", "model name")
	if err != nil {
		cpu = "an unnamed CPU" // as on most ARM machines
	}
	return fmt.Sprintf("%d cores of %s and %.0f GiB of memory (%s/%s)", runtime.NumCPU(), cpu, float64(memory)/(1<<30), runtime.GOOS, runtime.GOARCH), nil
}

// versions names the software that is installed, or that ran.
func (l *lab) versions() []string {
	found := []string{"Go " + strings.TrimPrefix(runtime.Version(), "go")}
	for _, name := range []string{"SpiceDB", "OpenFGA"} {
		if info, err := buildinfo.ReadFile(l.program(strings.ToLower(name))); err == nil {
			found = append(found, name+" "+info.Main.Version)
		}
	}
	if l.postgres != nil {
		version, _, _ := strings.Cut(l.postgres.version, " ")
		found = append(found, "PostgreSQL "+version)
	}
	return found
}
