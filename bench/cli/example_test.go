package cli_test

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/extremum/extremum/bench/cli"
	"github.com/extremum/extremum/kernels"
)

func ExampleRun() {
	code := cli.Run(context.Background(), []string{"solve", "--problem", "f3", "-n", "1000"}, io.Discard, os.Stderr)
	fmt.Println("exit code", code)
	// Output: exit code 0
}

func ExampleKernel() {
	scale := cli.Kernel{Name: "Scale", Read: 1, Written: 1, Prepare: func(ops *kernels.Ops, v [][]float64) func() {
		return func() { ops.Scale(v[1], 2, v[0]) }
	}}
	code := cli.Run(context.Background(), []string{"run", "--count", "1", "--benchtime", "1ms"}, io.Discard, os.Stdout, scale)
	fmt.Println("exit code", code)
	// Output:
	// Scale/n=1000000
	// exit code 0
}
