// Command ambit serves Ambit and operates it. Run "ambit help" for its commands.
package main

import (
	"os"

	"github.com/ambit-authz/ambit/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
