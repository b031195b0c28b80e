// Bench measures vector kernels and optimisation methods. Run "bench help" for its commands.
package main

import (
	"os"

	"github.com/extremum/extremum/bench/cli"
)

func main() { os.Exit(cli.Main()) }
