package cli_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/google/pprof/profile"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/extremum/extremum/bench/cli"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"bench": func() {
		// The problem trouble comes only with the tests that ask for it, since it would be the default suite.
		if _, err := os.Stat("suite.toml"); err == nil || os.Getenv("SLURM_JOB_ID") != "" {
			os.Exit(cli.Main(trouble()))
		}
		os.Exit(cli.Main())
	}})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits": exits, "json": validJSON, "pprof": validProfile, "lines": linesAtMost,
		},
	})
}

// exits CODE ARGS… runs bench, and demands that exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec("bench", args[1:]...); err != nil {
		_, _ = fmt.Sscanf(err.Error(), "exit status %d", &got)
	}
	if strconv.Itoa(got) != args[0] || strings.Contains(ts.ReadFile("stderr"), "goroutine ") {
		ts.Fatalf("exit code %d, want %s without a panic", got, args[0])
	}
}

// json demands that standard output is one strict document.
func validJSON(ts *testscript.TestScript, _ bool, _ []string) {
	if !json.Valid([]byte(ts.ReadFile("stdout"))) {
		ts.Fatalf("standard output is not one JSON document")
	}
}

// pprof FILE [FUNCTION] demands a valid profile, with samples in that function.
func validProfile(ts *testscript.TestScript, _ bool, args []string) {
	p, err := profile.ParseData([]byte(ts.ReadFile(args[0])))
	ts.Check(err)
	if len(args) > 1 && !strings.Contains(p.String(), args[1]) {
		ts.Fatalf("%s has no sample in %s", args[0], args[1])
	}
}

// lines FILE N demands at most that many lines.
func linesAtMost(ts *testscript.TestScript, _ bool, args []string) {
	most, err := strconv.Atoi(args[1])
	ts.Check(err)
	if lines := strings.Count(ts.ReadFile(args[0]), "\n"); lines > most {
		ts.Fatalf("%s has %d lines", args[0], lines)
	}
}
