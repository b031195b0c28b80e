package bench

import (
	"context"
	"fmt"
	"strings"

	"github.com/extremum/extremum/bench/internal/workload"
	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/problems"
)

type kernel struct {
	name    string
	traffic traffic
	prepare func(ops *kernels.Ops, v [][]float64) func()
	gonum   workload.Workload
}

func allKernels() []kernel {
	return []kernel{
		{"Dot", traffic{held: 2, read: 2}, func(ops *kernels.Ops, v [][]float64) func() {
			x, y := workload.Filled(ops, v[0]), workload.Filled(ops, v[1])
			return func() { ops.Dot(x, y) }
		}, workload.GonumDot()},
		{"Axpy", traffic{held: 2, read: 1, rewritten: 1}, func(ops *kernels.Ops, v [][]float64) func() {
			x, y := workload.Filled(ops, v[0]), workload.Filled(ops, v[1])
			return func() { ops.Axpy(y, workload.SmallFactor, x) }
		}, workload.GonumAxpy()},
		{"Norm", traffic{held: 1, read: 1}, func(ops *kernels.Ops, v [][]float64) func() {
			x := workload.Filled(ops, v[0])
			return func() { ops.Norm(x) }
		}, workload.GonumNorm()},
		{"F3", traffic{held: 2, read: 1, written: 1}, evaluation(problems.F3), workload.GonumEvaluation(workload.GonumF3)},
		{"F4", traffic{held: 2, read: 1, written: 1}, evaluation(problems.F4), workload.GonumEvaluation(workload.GonumF4)},
	}
}

func evaluation(problem func(n int) problems.Problem) func(*kernels.Ops, [][]float64) func() {
	return func(ops *kernels.Ops, v [][]float64) func() {
		objective, x := problem(len(v[0])).Objective, workload.Filled(ops, v[0])
		return func() { objective.Evaluate(ops, v[1], x) }
	}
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
			repeats, seconds := t.time(ctx, workload.Workload{Vectors: k.traffic.held, Prepare: k.prepare}, n, t.duration)
			return observation{repeats: repeats, seconds: seconds, traffic: k.traffic}, nil
		},
	}
}
