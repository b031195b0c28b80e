package problems

import (
	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
)

// Objective is a function with its gradient, or with a subgradient at a kink.
type Objective interface {
	// Evaluate returns f(x) and sets every element of grad. It must not change x
	// or keep either slice. Outside f's domain it returns NaN or +Inf.
	// It may use ops and its pool to run on the solver's workers.
	Evaluate(ops *kernels.Ops, grad, x []float64) float64
}

// Func is an objective in plain Go. It returns f(x) and sets every element of grad.
type Func func(grad, x []float64) float64

// Evaluate calls f.
func (f Func) Evaluate(_ *kernels.Ops, grad, x []float64) float64 { return f(grad, x) }

// Separable is an objective that is a sum over blocks of x. It returns one block's
// part of f and sets every element of grad, where x[0] is element first of the point.
//
// Blocks start at multiples of [engine.BlockLen], so terms may couple neighbours
// in groups of 2, 4, 8 and so on. It is called for several blocks at once, each
// while that block is in cache between the method's update and its inner products.
type Separable func(grad, x []float64, first int) float64

// Evaluate adds up the blocks in order.
func (f Separable) Evaluate(ops *kernels.Ops, grad, x []float64) float64 {
	type call struct {
		f       Separable
		grad, x []float64
	}
	return engine.Reduce(ops.Pool(), len(x), call{f, grad, x}, func(c call, lo, hi int) engine.Partial {
		return engine.Partial{Sum: [7]float64{c.f(c.grad[lo:hi:hi], c.x[lo:hi:hi], lo)}}
	}).Sum[0]
}

// Coupled is an objective whose terms may involve any elements, such as neighbours in a chain.
// It returns the part of f that belongs to the block [lo, hi), and sets grad[lo:hi].
// It may read all of x, and is called for several blocks at once.
type Coupled func(grad, x []float64, lo, hi int) float64

// Evaluate adds up the blocks in order.
func (f Coupled) Evaluate(ops *kernels.Ops, grad, x []float64) float64 {
	type call struct {
		f       Coupled
		grad, x []float64
	}
	return engine.Reduce(ops.Pool(), len(x), call{f, grad, x}, func(c call, lo, hi int) engine.Partial {
		return engine.Partial{Sum: [7]float64{c.f(c.grad, c.x, lo, hi)}}
	}).Sum[0]
}

// wholeVector is an objective that runs its own loops on the workers.
type wholeVector func(ops *kernels.Ops, grad, x []float64) float64

func (f wholeVector) Evaluate(ops *kernels.Ops, grad, x []float64) float64 { return f(ops, grad, x) }
