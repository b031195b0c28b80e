package bench

import (
	"context"
	"fmt"

	"github.com/extremum/extremum/bench/internal/workload"
	"github.com/extremum/extremum/engine"
)

// Case is one thing to measure. Get one from [KernelCase], [SolveCase] or a [Suite].
type Case struct {
	name string
	n    int
	// vectors is the most that the case itself holds at once, where check does not cover them.
	vectors int
	check   func() error
	sample  func(ctx context.Context, t *timer) (observation, error)
	// gonum is one iteration of the same work from gonum calls, or nil.
	gonum *workload.Workload
}

// Name returns the name with its parameters, such as "Dot/n=1000000".
func (c Case) Name() string { return c.name }

// Check reports why the case cannot be measured with these options, such as a lack of memory.
func (c Case) Check(o Options) error {
	vectors := c.vectors
	if c.gonum != nil && !o.SkipReferences {
		vectors = max(vectors, c.gonum.Vectors)
	}
	if c.n < 1 {
		return fmt.Errorf("%s: the dimension must be at least 1", c.name)
	}
	if err := engine.CheckMemory(8 * float64(vectors) * float64(c.n)); err != nil {
		return fmt.Errorf("%s %w", c.name, err)
	}
	if c.check != nil {
		return c.check()
	}
	return nil
}

// traffic is the memory that one operation moves, in sweeps over one vector.
type traffic struct {
	// held is the number of vectors in the working set.
	held                     int
	read, written, rewritten float64
}

func (t traffic) bytes(n int) float64 { return 8 * float64(n) * (t.read + t.written + 2*t.rewritten) }

// observation is one timing of a case's own work.
type observation struct {
	repeats int
	seconds float64 // per repeat
	traffic traffic // zero if unknown
	outcome *Outcome
}
