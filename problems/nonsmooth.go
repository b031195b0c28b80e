package problems

import (
	"math"

	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
)

// This file has the large nonsmooth problems of Haarala, Miettinen and Mäkelä.
// In a chain, u is xᵢ and v is xᵢ₊₁, and sums run over i < n.

func nonsmooth(name string, n int, start Start, fstar float64, o Objective) Problem {
	return Problem{Name: name, N: n, Start: start, Objective: o, Minimum: &fstar, Nonsmooth: true, Tolerance: reachable(fstar)}
}

// MaxQ returns the largest xᵢ², from xᵢ = i in the first half and −i in the second.
// A subgradient moves one element, so a solve takes at least n steps.
func MaxQ(n int) Problem {
	start := func(dst []float64, first int) {
		for k := range dst {
			if dst[k] = float64(first + k + 1); first+k >= n/2 {
				dst[k] = -dst[k]
			}
		}
	}
	p := nonsmooth("maxq", n, start, 0, wholeVector(maxQ))
	p.Degree = 2
	return p
}

func maxQ(ops *kernels.Ops, grad, x []float64) float64 {
	type call struct {
		grad, x []float64
		size    float64
	}
	size := ops.MaxAbs(x)
	// Counting from the end makes the first such element the greatest.
	fromEnd := engine.Reduce(ops.Pool(), len(x), call{grad, x, size}, func(c call, lo, hi int) (found engine.Partial) {
		clear(c.grad[lo:hi])
		for i, v := range c.x[lo:hi] {
			if math.Abs(v) == c.size {
				return engine.Partial{Max: float64(len(c.x) - lo - i)}
			}
		}
		return found
	}).Max
	if i := len(x) - int(fromEnd); i < len(x) {
		grad[i] = 2 * x[i]
	}
	return sq(size)
}

// link is one term of a chain, with its derivatives.
type link func(u, v float64) (f, du, dv float64)

func (term link) chain(grad, x []float64, lo, hi int) (f float64) {
	var fromLeft float64
	if lo > 0 {
		_, _, fromLeft = term(x[lo-1], x[lo])
	}
	for i := lo; i < min(hi, len(x)-1); i++ {
		value, du, dv := term(x[i], x[i+1])
		f, grad[i], fromLeft = f+value, fromLeft+du, dv
	}
	if hi == len(x) {
		grad[hi-1] = fromLeft
	}
	return f
}

// ChainedLQ returns Σ max(−u−v, −u−v+u²+v²−1) from x = −0.5. f* is −(n−1)√2.
func ChainedLQ(n int) Problem {
	return nonsmooth("chained-lq", n, Repeat(-0.5), -float64(n-1)*math.Sqrt2, Coupled(link(func(u, v float64) (f, du, dv float64) {
		if excess := sq(u) + sq(v) - 1; excess > 0 {
			return excess - u - v, u + u - 1, v + v - 1
		}
		return -u - v, -1, -1
	}).chain)).chained()
}

func cb3Quartic(u, v float64) (f, du, dv float64) { return sq(sq(u)) + sq(v), mul(4*u, sq(u)), v + v }

func cb3Bowl(u, v float64) (f, du, dv float64) { return sq(2-u) + sq(2-v), u + u - 4, v + v - 4 }

func cb3Ramp(u, v float64) (f, du, dv float64) {
	f = mul(2, math.Exp(v-u))
	return f, -f, f
}

// ChainedCB3I returns Σ max(u⁴+v², (2−u)²+(2−v)², 2e^(v−u)) from x = 2. f* is 2(n−1).
func ChainedCB3I(n int) Problem {
	return nonsmooth("chained-cb3-1", n, Repeat(2), 2*float64(n-1), Coupled(link(func(u, v float64) (f, du, dv float64) {
		f, du, dv = cb3Quartic(u, v)
		if g, gu, gv := cb3Bowl(u, v); g > f {
			f, du, dv = g, gu, gv
		}
		if g, gu, gv := cb3Ramp(u, v); g > f {
			return g, gu, gv
		}
		return f, du, dv
	}).chain)).chained()
}

// ChainedCB3II returns the largest of Σ u⁴+v², Σ (2−u)²+(2−v)² and Σ 2e^(v−u), from x = 2. f* is 2(n−1).
func ChainedCB3II(n int) Problem {
	pieces := [3]Coupled{link(cb3Quartic).chain, link(cb3Bowl).chain, link(cb3Ramp).chain}
	return nonsmooth("chained-cb3-2", n, Repeat(2), 2*float64(n-1), wholeVector(func(ops *kernels.Ops, grad, x []float64) float64 {
		ops.Pool().Expect(1, 0)
		sums := engine.Reduce(ops.Pool(), len(x)-1, x, func(x []float64, lo, hi int) (part engine.Partial) {
			for i := lo; i < hi; i++ {
				a, _, _ := cb3Quartic(x[i], x[i+1])
				b, _, _ := cb3Bowl(x[i], x[i+1])
				c, _, _ := cb3Ramp(x[i], x[i+1])
				part.Sum[0], part.Sum[1], part.Sum[2] = part.Sum[0]+a, part.Sum[1]+b, part.Sum[2]+c
			}
			return part
		}).Sum
		top := 0
		for k := range pieces {
			if sums[k] > sums[top] {
				top = k
			}
		}
		return pieces[top].Evaluate(ops, grad, x)
	})).chained()
}
