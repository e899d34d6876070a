// Command ambit serves Ambit and operates it. Run "ambit help" for its commands.
package main

import (
	"os"
	_ "time/tzdata" // Conditions may name time zones, and the container image has no files of them.

	"github.com/ambit-authz/ambit/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
