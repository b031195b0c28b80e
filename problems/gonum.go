package problems

import (
	"errors"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/optimize"
)

// FromGonum returns gonum's problem, starting at x0, in the form that our methods take.
// Without Grad, gradients come from central differences, at 2n values each. Hess becomes
// a [DenseHessian]. Status is not consulted: end a solve through its context.
func FromGonum(p optimize.Problem, x0 []float64) Problem {
	converted := Problem{N: len(x0), Start: Repeat(x0...)}
	if p.Func == nil {
		converted.fault = errors.New("gonum's problem has no Func")
	}
	gradient := p.Grad
	if gradient == nil {
		central := &fd.Settings{Formula: fd.Central}
		gradient = func(grad, x []float64) { fd.Gradient(grad, p.Func, x, central) }
	}
	converted.Objective = Func(func(grad, x []float64) float64 {
		f := p.Func(x)
		gradient(grad, x)
		return f
	})
	if p.Hess != nil {
		converted.Hessian = DenseHessian(p.Hess)
	}
	return converted
}
