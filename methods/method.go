package methods

import (
	"context"
	"math"

	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
)

// Method is an algorithm with its parameters, such as [AMMI] or [CG].
type Method interface {
	// plan checks the parameters and the pairing with a problem. It allocates nothing large.
	plan(t *task) (plan, error)
}

// plan is what the driver must know about a method before it runs.
type plan struct {
	// vectors is how many of length n the method holds.
	vectors int
	// wanders says that f may rise for many steps in a run that will converge.
	wanders bool
	// usesMinimum says that the steps depend on f*.
	usesMinimum bool
	// build allocates the method's vectors, and evaluates nothing.
	build func(r *run) stepper
}

// stepper is a method at work. It neither counts iterations nor decides to stop.
type stepper interface {
	// begin evaluates the start.
	begin() iterate
	// step returns the next iterate, or the reason why there is none.
	step() (iterate, stall)
}

// iterate is a point that a method offers as its answer.
type iterate struct {
	x            []float64
	f            float64
	gradientNorm float64
	// t is the multiplier of the step that led here.
	t float64
}

// stall is the reason why a method cannot take a step, or empty if it took one.
type stall string

const (
	moved       stall = ""
	stationary  stall = "the gradient is zero"
	underflowed stall = "the numbers have become too small for floating point"
	noDescent   stall = "the line search found no lower point"
)

// tiny is the size below which sums of squares start to lose digits to underflow.
const tiny = 0x1p-960

// run is what a method may use during one solve.
type run struct {
	*task
	ctx         context.Context
	ops         *kernels.Ops
	evaluations int
}

func (r *run) vector() []float64 { return r.ops.Pool().Vector(r.N) }

// startVector returns a new vector that holds the start.
func (r *run) startVector() []float64 {
	x := r.vector()
	if r.Start != nil {
		engine.Reduce(r.ops.Pool(), r.N, x, func(x []float64, lo, hi int) (none engine.Partial) {
			r.Start(x[lo:hi:hi], lo)
			return none
		})
	}
	return x
}

// evaluate returns f(x) and stores the gradient.
func (r *run) evaluate(grad, x []float64) float64 {
	r.evaluations++
	return r.Objective.Evaluate(r.ops, grad, x)
}

// interrupted tells loops within a step to give up.
func (r *run) interrupted() bool { return r.ctx.Err() != nil }

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
