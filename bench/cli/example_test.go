package cli_test

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/extremum/extremum/bench/cli"
)

func ExampleRun() {
	code := cli.Run(context.Background(), []string{"solve", "--problem", "f3", "-n", "1000"}, io.Discard, os.Stderr)
	fmt.Println("exit code", code)
	// Output: exit code 0
}
