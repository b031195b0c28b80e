package bench

import (
	"context"
	"fmt"
	"strings"

	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/problems"
)

type kernel struct {
	name    string
	traffic traffic
	prepare func(ops *kernels.Ops, v [][]float64) func()
	gonum   workload
}

func allKernels() []kernel {
	return []kernel{
		{"Dot", traffic{held: 2, read: 2}, func(ops *kernels.Ops, v [][]float64) func() {
			x, y := filled(ops, v[0]), filled(ops, v[1])
			return func() { ops.Dot(x, y) }
		}, gonumDot()},
		{"Axpy", traffic{held: 2, read: 1, rewritten: 1}, func(ops *kernels.Ops, v [][]float64) func() {
			x, y := filled(ops, v[0]), filled(ops, v[1])
			return func() { ops.Axpy(y, smallFactor, x) }
		}, gonumAxpy()},
		{"Norm", traffic{held: 1, read: 1}, func(ops *kernels.Ops, v [][]float64) func() {
			x := filled(ops, v[0])
			return func() { ops.Norm(x) }
		}, gonumNorm()},
		{"F3", traffic{held: 2, read: 1, written: 1}, evaluation(problems.F3), gonumEvaluation(gonumF3)},
		{"F4", traffic{held: 2, read: 1, written: 1}, evaluation(problems.F4), gonumEvaluation(gonumF4)},
	}
}

// smallFactor keeps a vector in range however often axpy is repeated on it.
const smallFactor = 1e-9

func evaluation(problem func(n int) problems.Problem) func(*kernels.Ops, [][]float64) func() {
	return func(ops *kernels.Ops, v [][]float64) func() {
		objective, x := problem(len(v[0])).Objective, filled(ops, v[0])
		return func() { objective.Evaluate(ops, v[1], x) }
	}
}

// filled gives x varied values of both signs, and returns it.
func filled(ops *kernels.Ops, x []float64) []float64 {
	engine.Reduce(ops.Pool(), len(x), x, func(x []float64, lo, hi int) (none engine.Partial) {
		for i := lo; i < hi; i++ {
			x[i] = (float64(uint32(i)*2654435761>>8) + 0.5 - 1<<23) / (1 << 23)
		}
		return none
	})
	return x
}

// KernelNames returns the names that [KernelCase] knows.
// F3 and F4 compute the value and gradient of those problems.
func KernelNames() []string {
	var names []string
	for _, k := range allKernels() {
		names = append(names, k.name)
	}
	return names
}

// KernelCase returns the case that repeats one kernel on vectors of length n.
// Letter case in the name does not matter.
func KernelCase(name string, n int) (Case, error) {
	for _, k := range allKernels() {
		if strings.EqualFold(k.name, name) {
			return k.at(n), nil
		}
	}
	return Case{}, fmt.Errorf("unknown kernel %q: the kernels are %v", name, KernelNames())
}

func (k kernel) at(n int) Case {
	return Case{
		name: fmt.Sprintf("%s/n=%d", k.name, n), n: n, vectors: k.traffic.held, gonum: &k.gonum,
		sample: func(ctx context.Context, t *timer) (observation, error) {
			repeats, seconds := t.time(ctx, workload{k.traffic.held, k.prepare}, n, t.duration)
			return observation{repeats: repeats, seconds: seconds, traffic: k.traffic}, nil
		},
	}
}
