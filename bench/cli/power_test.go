package cli_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// spin is about 20 ms of work in L1, in as many hundredths as "work" says.
const spin = `package work
import "testing"
var table [1024]uint64
func BenchmarkWork(b *testing.B) {
	for range b.N {
		for x, i := uint64(1), 0; i < work*70_000; i++ {
			x = x*6364136223846793005 + table[x>>54] + 1
			table[i&1023] = x
		}
	}
}
`

const ammi = `package work
import ("testing"; "github.com/extremum/extremum/methods"; "github.com/extremum/extremum/problems")
func BenchmarkWork(b *testing.B) {
	r, _ := methods.Solve(b.Context(), problems.F3(1_000_000), methods.AMMI{}, methods.Settings{MaxIterations: new(work)})
	b.ReportMetric(float64(r.Elapsed), "ns/op")
}
`

// BenchmarkPower counts the verdicts of ab with a budget of 10 s, one trial per iteration:
//
//	go test ./bench/cli -run '^$' -bench Power -benchtime 40x -timeout 0
func BenchmarkPower(b *testing.B) {
	root, err := filepath.Abs("../..")
	if err != nil {
		b.Fatal(err)
	}
	sums, _ := os.ReadFile(filepath.Join(root, "go.sum"))
	for _, c := range []struct{ name, source string }{{"spin", spin}, {"ammi", ammi}} {
		for _, more := range []int{0, 1, 3} {
			b.Run(fmt.Sprintf("%s/more=%d%%", c.name, more), func(b *testing.B) {
				r := newRepo(b)
				r.write("go.mod", fmt.Sprintf("module example.com/work\ngo 1.26.0\nreplace github.com/extremum/extremum => %q\n", root))
				r.write("go.sum", string(sums))
				r.write("work_test.go", c.source)
				r.write("work.go", "package work\nvar work = 100\n")
				if out, err := exec.CommandContext(b.Context(), "go", "mod", "tidy").CombinedOutput(); err != nil {
					b.Fatalf("%v\n%s", err, out)
				}
				r.commit("old")
				r.write("work.go", fmt.Sprintf("package work\nvar work = %d\n", 100+more))
				verdicts := map[string]float64{}
				for b.Loop() {
					_, report := run[struct{ Rows []row }](b, "ab", "HEAD", "--budget", "10s", "--benchtime", "1ms")
					verdicts[report.Rows[0].Verdict]++
				}
				for _, v := range []string{"regression", "improvement", "same", "inconclusive"} {
					b.ReportMetric(verdicts[v], v)
				}
			})
		}
	}
}
