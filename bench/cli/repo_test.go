package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/extremum/extremum/bench/cli"
)

// repo is a generated git repository, and the present folder of its test.
type repo struct{ testing.TB }

func newRepo(tb testing.TB) repo {
	if _, err := exec.LookPath("git"); err != nil || testing.Short() {
		tb.Skip("needs git, and builds programs")
	}
	tb.Chdir(tb.TempDir())
	r := repo{tb}
	r.git("init", "-q", "-b", "main")
	r.write("go.mod", "module example.com/work\n\ngo 1.26.0\n")
	return r
}

func (r repo) git(args ...string) string {
	r.Helper()
	identity := []string{"-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"}
	out, err := exec.CommandContext(r.Context(), "git", append(identity, args...)...).CombinedOutput()
	if err != nil {
		r.Fatalf("git %v: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

func (r repo) write(name, content string) {
	r.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		r.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		r.Fatal(err)
	}
}

func (r repo) commit(subject string) string {
	r.git("add", "-A")
	r.git("commit", "-q", "--allow-empty", "-m", subject)
	return r.git("rev-parse", "HEAD")
}

// reporting writes a benchmark that reports the given time, so that no test depends on the machine's speed.
func (r repo) reporting(nanoseconds string) {
	r.write("work_test.go", fmt.Sprintf(`package work
import ("testing"; "time")
func hang() float64 { time.Sleep(time.Hour); return 0 }
func BenchmarkWork(b *testing.B) {
	b.Run("a+b (1)", func(b *testing.B) { for range b.N { time.Sleep(time.Millisecond) }; b.ReportMetric(%s, "ns/op") })
}
`, nanoseconds))
}

type row struct {
	Name, Unit, Verdict, Cause string
	Ratio                      float64
}

// run runs bench with JSON output, and returns its exit code and what it printed.
func run[T any](tb testing.TB, args ...string) (code int, document T) {
	tb.Helper()
	var stdout, stderr bytes.Buffer
	code = cli.Run(tb.Context(), append(args, "--format", "json"), &stdout, &stderr)
	if err := json.Unmarshal(stdout.Bytes(), &document); err != nil {
		tb.Fatalf("%v: exit code %d, %v\n%s", args, code, err, &stderr)
	}
	return code, document
}

// ownTemp gives the test a temporary folder that must end up empty.
func ownTemp(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(dir); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
}

func TestABMeasuresUncommittedWorkAndTouchesNothing(t *testing.T) {
	r := newRepo(t)
	ownTemp(t)
	r.reporting("1e6")
	r.commit("first")
	r.reporting("1.5e6")
	r.write("fresh/new_test.go", "package fresh\nimport \"testing\"\nfunc BenchmarkNew(b *testing.B) { b.ReportMetric(1, \"ns/op\") }\n")
	state := func() string {
		return r.git("status", "--porcelain", "--ignored") + r.git("worktree", "list") + r.git("count-objects")
	}
	before := state()
	code, report := run[struct{ Rows []row }](t, "ab", "HEAD", "--benchtime", "1ms")
	if first, last := report.Rows[0], report.Rows[len(report.Rows)-1]; code != 1 || first.Verdict != "regression" || fmt.Sprintf("%.3f", first.Ratio) != "1.500" || last.Verdict != "added" {
		t.Errorf("exit code %d, %+v", code, report)
	}
	if state() != before {
		t.Errorf("the repository went from %s to %s", before, state())
	}
}

func TestABJudgesTheRestWhenABenchmarkFails(t *testing.T) {
	r := newRepo(t)
	source := "package other\nimport \"testing\"\nfunc BenchmarkOther(b *testing.B) { %s }\n"
	r.reporting("1e6")
	r.write("other/a_test.go", fmt.Sprintf(source, `b.ReportMetric(1, "ns/op")`))
	r.commit("first")
	r.write("other/a_test.go", fmt.Sprintf(source, `panic("oh")`))
	for args, want := range map[string]string{"HEAD .": "1 same regression", ". HEAD": "0 same added"} {
		code, report := run[struct{ Rows []row }](t, strings.Fields("ab --benchtime 1ms "+args)...)
		if got := fmt.Sprint(code, " ", report.Rows[0].Verdict, " ", report.Rows[1].Verdict); got != want {
			t.Errorf("%s: %s", args, got)
		}
	}
}

type bisection struct {
	FirstBad struct{ Commit string } `json:"first_bad"`
	Steps    []struct{ Finding, Note string }
}

func TestBisectSkipsWhatDoesNotBuildOrHangs(t *testing.T) {
	r := newRepo(t)
	ownTemp(t)
	var commits []string
	for i := range 32 {
		switch {
		case i == 16:
			r.reporting("syntax error")
		case i == 8:
			r.reporting("hang()")
		case i >= 21:
			r.reporting("1.2e6")
		default:
			r.reporting("1e6")
		}
		commits = append(commits, r.commit(fmt.Sprint("commit ", i)))
	}
	code, found := run[bisection](t, "bisect", commits[0], "--benchtime", "1ms", "--timeout", "3s")
	if steps := fmt.Sprint(found.Steps); code != 0 || found.FirstBad.Commit != commits[21] || len(found.Steps) > 9 ||
		!strings.Contains(steps, "does not build") || !strings.Contains(steps, "timed out") {
		t.Errorf("exit code %d, %+v, want %s", code, found, commits[21])
	}
}

func TestBisectEntersAMergedBranch(t *testing.T) {
	r := newRepo(t)
	r.reporting("1e6")
	good := r.commit("first")
	r.git("checkout", "-q", "-b", "side")
	r.commit("harmless")
	r.reporting("2e6")
	culprit := r.commit("slow")
	r.commit("harmless too")
	r.git("checkout", "-q", "main")
	r.commit("meanwhile")
	r.git("merge", "-q", "--no-ff", "-m", "merge", "side")
	if code, found := run[bisection](t, "bisect", good, "HEAD", "--benchtime", "1ms"); code != 0 || found.FirstBad.Commit != culprit {
		t.Errorf("exit code %d, %+v, want %s", code, found, culprit)
	}
}

func TestABProfilesARegression(t *testing.T) {
	r := newRepo(t)
	ownTemp(t)
	source := `package work
import "testing"
var sink uint64
//go:noinline
func added() { for i := range 2_000_000 { sink = sink*3 + uint64(i) } }
func BenchmarkWork(b *testing.B) { for range b.N { for i := range 100_000 { sink = sink*5 + uint64(i) }; %s } }
`
	r.write("work_test.go", fmt.Sprintf(source, ""))
	r.commit("first")
	r.write("work_test.go", fmt.Sprintf(source, "added()"))
	type profiled struct {
		Profile struct{ Functions []struct{ Name string } }
	}
	code, report := run[struct{ Rows []profiled }](t, "ab", "HEAD", "--profile", "cpu")
	if moves := report.Rows[0].Profile.Functions; code != 1 || len(moves) == 0 || moves[0].Name != "work.added" {
		t.Errorf("exit code %d, %+v", code, report)
	}
}
