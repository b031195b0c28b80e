package bench

import (
	"context"
	"fmt"

	"github.com/extremum/extremum/bench/internal/workload"
	"github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

// Outcome is how a measured solve ended. It is the same in every sample.
type Outcome struct {
	Status      methods.Status
	Message     string
	Iterations  int
	Evaluations int
	F           float64
	Checksum    uint64
	// Failed says that the solve neither converged nor reached a step limit that its case had set.
	Failed bool
}

// SolveCase returns the case that times a whole solve, without its set-up.
// methodName stands for m in the case's name. s.Ops is replaced by that of [Options].
func SolveCase(p problems.Problem, methodName string, m methods.Method, s methods.Settings) Case {
	name := fmt.Sprintf("Solve/problem=%s/method=%s/n=%d", p.Name, methodName, p.N)
	if s.MaxIterations != nil {
		name += fmt.Sprintf("/max-iter=%d", *s.MaxIterations)
	}
	return Case{
		name: name, n: p.N,
		check: func() error { return methods.Check(p, m, s) },
		sample: func(ctx context.Context, t *timer) (observation, error) {
			settings := s
			settings.Ops = t.ops
			return repeatSolve(ctx, t, p, m, settings)
		},
	}
}

// repeatSolve solves until the sample's time is used, which for a large problem is once.
func repeatSolve(ctx context.Context, t *timer, p problems.Problem, m methods.Method, s methods.Settings) (observation, error) {
	var seen observation
	for total := 0.0; ; {
		t.release(p.N)
		r, err := methods.Solve(ctx, p, m, s)
		if err != nil {
			return observation{}, err
		}
		seen.repeats++
		total += r.Elapsed.Seconds()
		if total < t.duration.Seconds() && ctx.Err() == nil {
			continue
		}
		seen.seconds = total / float64(seen.repeats)
		seen.outcome = &Outcome{
			Status: r.Status, Message: r.Message, Iterations: r.Iterations, Evaluations: r.Evaluations, F: r.F, Checksum: r.Checksum(),
			Failed: r.Status != methods.Converged && (r.Status != methods.IterationLimit || s.MaxIterations == nil),
		}
		return seen, nil
	}
}

// fusedSolveCase is a solve of f3 or f4 by AMMI or CG, whose traffic is known and whose step gonum can build.
func fusedSolveCase(p problems.Problem, methodName string, m methods.Method, s methods.Settings, step *workload.Workload) Case {
	c := SolveCase(p, methodName, m, s)
	solve := c.sample
	c.gonum, c.sample = step, func(ctx context.Context, t *timer) (observation, error) {
		seen, err := solve(ctx, t)
		if err == nil {
			seen.traffic = fusedTraffic(seen.outcome)
		}
		return seen, err
	}
	return c
}

// fusedTraffic counts that the start reads x, a trial reads x and p, and a step rewrites both.
func fusedTraffic(r *Outcome) traffic {
	trials := r.Evaluations - r.Iterations - 1
	return traffic{held: 2, read: float64(1 + 2*trials), rewritten: float64(2 * r.Iterations)}
}
