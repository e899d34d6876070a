package testenv

import (
	"bytes"
	"debug/elf"
	"encoding/binary"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// AmbitWithClockOff returns the path of a copy of the ambit binary for which it is always later, or
// earlier, by some whole seconds.
//
// Go reads the clock without the C library, so libfaketime cannot fool it, and Linux's time namespaces
// leave the time of day alone. So the copy has another value for the constant by which time.Now turns
// the kernel's seconds since 1970 into its own since 1885.
func AmbitWithClockOff(t testing.TB, by time.Duration) string {
	t.Helper()
	program, err := os.ReadFile(Ambit(t))
	if err != nil {
		t.Fatal(err)
	}
	seconds := uint32(-time.Date(1885, 1, 1, 0, 0, 0, 0, time.UTC).Unix())
	code, constant := codeOf(program, "time.Now"), binary.LittleEndian.AppendUint32(nil, seconds)
	if bytes.Count(code, constant) != 1 {
		Missing(t, "a program's clock can be set off only on linux/amd64, with a Go whose time.Now is as in 1.26")
	}
	binary.LittleEndian.PutUint32(code[bytes.Index(code, constant):], seconds+uint32(int32(by/time.Second)))
	path := filepath.Join(t.TempDir(), "ambit")
	if err := os.WriteFile(path, program, 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// codeOf returns the part of an ELF program that is one function, or nil.
func codeOf(program []byte, function string) []byte {
	file, err := elf.NewFile(bytes.NewReader(program))
	if err != nil {
		return nil
	}
	symbols, _ := file.Symbols() // Without them, the function is not found.
	i := slices.IndexFunc(symbols, func(s elf.Symbol) bool { return s.Name == function })
	if i < 0 {
		return nil
	}
	section := file.Sections[symbols[i].Section]
	return program[section.Offset+symbols[i].Value-section.Addr:][:symbols[i].Size]
}
