package cli

import (
	"fmt"
	"io"
	"slices"

	"github.com/extremum/extremum/methods"
)

// traceRows bounds a trace.
const traceRows = 4096

// trace is a convergence history of bounded size. It keeps the first half of its rows
// step by step, spaces the others evenly over the rest of the run, and ends at the last step.
type trace struct {
	rows   []traceRow
	last   traceRow
	stride int
}

type traceRow struct {
	iteration, evaluations         int
	seconds, f, best, gradientNorm float64
}

func newTrace() *trace { return &trace{rows: make([]traceRow, 0, traceRows), stride: 1} }

func (t *trace) keeps(iteration int) bool { return iteration < traceRows/2 || iteration%t.stride == 0 }

func (t *trace) add(at methods.Progress) {
	best := at.F
	if at.Iteration > 0 && !(at.F < t.last.best) {
		best = t.last.best
	}
	t.last = traceRow{at.Iteration, at.Evaluations, at.Elapsed.Seconds(), at.F, best, at.GradientNorm}
	if len(t.rows) == traceRows-1 {
		t.stride *= 2
		t.rows = slices.DeleteFunc(t.rows, func(r traceRow) bool { return !t.keeps(r.iteration) })
	}
	if t.keeps(at.Iteration) {
		t.rows = append(t.rows, t.last)
	}
}

func (t *trace) write(w io.Writer) error {
	rows := t.rows
	if rows[len(rows)-1].iteration != t.last.iteration {
		rows = append(rows, t.last)
	}
	_, err := fmt.Fprintln(w, "iteration,evaluations,seconds,f,f_best,gradient_norm")
	for i := 0; i < len(rows) && err == nil; i++ {
		r := rows[i]
		_, err = fmt.Fprintf(w, "%d,%d,%.9f,%g,%g,%g\n", r.iteration, r.evaluations, r.seconds, r.f, r.best, r.gradientNorm)
	}
	return err
}
