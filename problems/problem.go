package problems

import (
	"errors"
	"fmt"
	"math"
)

// Problem is a function to minimise, with a start and what is known about it.
// Solving does not change it, so several solves may share one.
type Problem struct {
	// Name appears in messages.
	Name string
	// N is the dimension.
	N int
	// Start fills in the first point. If nil, that is the origin.
	Start Start
	// Objective is the function.
	Objective Objective

	// Minimum is the least value f*, or nil if that is unknown.
	Minimum *float64
	// Degree is the largest γ with γ(f − f*) ≤ (g, x − x*): at least 1 for a convex
	// function, and 2 for a quadratic. If 0, it is taken as 1.
	Degree float64
	// Nonsmooth says that the objective has kinks, and gives subgradients there.
	Nonsmooth bool
	// Quadratic says that the objective is a quadratic, so that one trial point
	// determines the minimum along a line.
	Quadratic bool
	// Tolerance is the default ε of the stopping rule. If 0, that is 1e-8.
	Tolerance float64
	// DataBytes is the memory that the objective will take when it is first used.
	DataBytes float64
}

// Validate reports the first field that makes no sense.
func (p *Problem) Validate() error {
	switch {
	case p.N < 1:
		return fmt.Errorf("n = %d: the dimension must be at least 1", p.N)
	case p.Objective == nil:
		return errors.New("the problem has no objective")
	case p.Minimum != nil && (math.IsNaN(*p.Minimum) || math.IsInf(*p.Minimum, 0)):
		return fmt.Errorf("the problem's minimum is %v: it must be finite", *p.Minimum)
	case !(p.Degree >= 0) || !(p.Tolerance >= 0):
		return fmt.Errorf("the problem's degree is %v and its tolerance %v: neither may be negative", p.Degree, p.Tolerance)
	case p.Quadratic && p.Nonsmooth:
		return errors.New("the problem is marked both quadratic and nonsmooth")
	}
	if o, ok := p.Objective.(interface{ check(n int) error }); ok {
		return o.check(p.N)
	}
	return nil
}

// Start stores elements first, first+1, … of a starting point in dst, counting
// from 0. It may be called for several blocks at once.
type Start func(dst []float64, first int)

// Repeat returns the start that repeats a pattern to the problem's length.
// A pattern of that whole length is simply the point. It keeps the slice.
func Repeat(pattern ...float64) Start {
	if len(pattern) == 0 {
		return nil
	}
	return func(dst []float64, first int) {
		next := first % len(pattern)
		for i := range dst {
			dst[i] = pattern[next]
			if next++; next == len(pattern) {
				next = 0
			}
		}
	}
}
