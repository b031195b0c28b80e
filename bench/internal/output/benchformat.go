package output

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/extremum/extremum/bench"
	"github.com/extremum/extremum/bench/internal/table"
)

// WriteBench writes the Go benchmark format.
//
// benchstat compares only results whose configuration lines agree, so whatever
// differs from run to run is on comment lines, which it skips.
func (r *Run) WriteBench(w io.Writer) error {
	var b bytes.Buffer
	fmt.Fprintf(&b, "# extremum-format: %d\n# suite: %s\n# commit: %s\n# time: %s\n# go: %s\n",
		formatVersion, r.Suite, r.Commit, r.Time.UTC().Format(time.RFC3339), r.Machine.GoVersion)
	if r.Command != "" {
		fmt.Fprintf(&b, "# command: %s\n", table.Printable(r.Command))
	}
	if r.Interrupted {
		b.WriteString("# interrupted: true\n")
	}
	fmt.Fprintf(&b, "goos: %s\ngoarch: %s\npkg: extremum\ncpu: %s\ncpuid: %s\ntier: %s\nworkers: %s\n",
		r.Machine.OS, r.Machine.Arch, r.Machine.CPU, r.Machine.CPUID, r.Tier, joinCounts(r.Workers))
	b.WriteString(`Unit ns/op better=lower
Unit MB/s better=higher
Unit iterations/op better=lower assume=exact
Unit evaluations/op better=lower assume=exact
Unit gonum-ns/op better=lower role=reference
Unit limit-ns/op better=lower role=reference
`)
	for _, row := range r.rows() {
		b.WriteByte('\n')
		if o := row.Outcome; o != nil {
			fmt.Fprintf(&b, "# outcome: %s status=%s checksum=%s f=%g\n", row.Name, o.Status, Checksum(o.Checksum), o.F)
		}
		for _, s := range row.Samples {
			writeSample(&b, row.Result, s)
		}
	}
	_, err := b.WriteTo(w)
	return err
}

func writeSample(b *bytes.Buffer, r bench.Result, s bench.Sample) {
	metric := func(value float64, unit string) {
		if value > 0 { // benchstat cannot average zeros
			fmt.Fprintf(b, "\t%.2f %s", value, unit)
		}
	}
	fmt.Fprintf(b, "Benchmark%s\t%d", r.Name, s.Repeats)
	metric(s.Seconds*1e9, "ns/op")
	metric(r.Bytes/s.Seconds/1e6, "MB/s")
	if o := r.Outcome; o != nil {
		fmt.Fprintf(b, "\t%d iterations/op\t%d evaluations/op", o.Iterations, o.Evaluations)
	}
	metric(s.GonumSeconds*1e9, "gonum-ns/op")
	metric(s.LimitSeconds*1e9, "limit-ns/op")
	b.WriteByte('\n')
}

func joinCounts(counts []int) string {
	words := make([]string, len(counts))
	for i, n := range counts {
		words[i] = strconv.Itoa(n)
	}
	return strings.Join(words, ",")
}
