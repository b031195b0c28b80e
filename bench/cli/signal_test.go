//go:build unix

package cli_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/google/pprof/profile"
)

// interrupt starts bench in a fresh folder, signals it once a file appears there, and returns the folder and its output.
func interrupt(t *testing.T, signal syscall.Signal, awaited, args string) (dir, stdout string) {
	t.Helper()
	var out bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "bench", strings.Fields(args)...)
	cmd.Dir, cmd.Stdout = t.TempDir(), &out
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for range 6000 {
		if _, err := os.Stat(filepath.Join(cmd.Dir, awaited)); err == nil {
			break
		}
		time.Sleep(10 * time.Millisecond)
	}
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	if _ = cmd.Wait(); cmd.ProcessState.ExitCode() != 128+int(signal) {
		t.Errorf("%v: %v", signal, cmd.ProcessState)
	}
	return cmd.Dir, out.String()
}

func read(t *testing.T, dir, name string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func TestInterruptedRunKeepsWhatWasFinished(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		dir, stdout := interrupt(t, signal, "out.txt", "run kernels --count 2 --out out.txt --profile cpu")
		saved := string(read(t, dir, "out.txt"))
		if strings.Count(saved, "BenchmarkDot/n=1000\t") != 2 || !strings.Contains(saved, "# interrupted") || !strings.Contains(stdout, "Dot") {
			t.Errorf("%v: saved\n%s\nprinted\n%s", signal, saved, stdout)
		}
		if _, err := profile.ParseData(read(t, dir, "cpu.pprof")); err != nil {
			t.Error(err)
		}
	}
}

func TestInterruptedSolveReportsAndSaves(t *testing.T) {
	dir, stdout := interrupt(t, syscall.SIGINT, "profiles",
		"solve --problem f4 --method polyak -n 1e5 --format json --save x.txt --profile cpu --profile-dir profiles")
	if !strings.Contains(stdout, `"status": "cancelled"`) || bytes.Count(read(t, dir, "x.txt"), []byte("\n")) != 100_000 {
		t.Errorf("printed\n%s", stdout)
	}
}
