package problems

import (
	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
)

// Penalty returns Σ (xᵢ−1)² over i < n, plus (Σxᵢ² − 0.25)², from x = 10.
func Penalty(n int) Problem { return penalty{weight: 1, pulled: n - 1}.problem("penalty", n) }

// Penalty1 returns 10⁻⁵·Σ(xᵢ−1)² + (Σxᵢ² − 0.25)² from x = 10.
// It has a saddle opposite its minimum, on the line through the start and the origin.
func Penalty1(n int) Problem { return penalty{weight: 1e-5, pulled: n}.problem("penalty1", n) }

// penalty pulls the first elements towards 1 with some weight, and all towards a sphere.
type penalty struct {
	weight float64
	pulled int
}

func (p penalty) problem(name string, n int) Problem {
	fstar := p.minimum()
	return Problem{
		Name: name, N: n, Start: Repeat(10), Objective: p, Hessian: RankOneHessian(p.hessian),
		Minimum: &fstar, Tolerance: reachable(fstar),
	}
}

func (p penalty) Evaluate(ops *kernels.Ops, grad, x []float64) float64 {
	type call struct {
		ops           *kernels.Ops
		grad, x       []float64
		weight, swell float64
	}
	excess := ops.Dot(x, x) - 0.25
	distance := engine.Reduce(ops.Pool(), p.pulled, call{ops, grad, x, p.weight, 4 * excess}, func(c call, lo, hi int) engine.Partial {
		gaps, x := c.grad[lo:hi], c.x[lo:hi]
		affine(c.ops, gaps, 1, x, -1)
		squares := c.ops.Dot(gaps, gaps)
		c.ops.Combine(gaps, 2*c.weight, gaps, c.swell, x)
		return engine.Partial{Sum: [7]float64{squares}}
	}).Sum[0]
	ops.Scale(grad[p.pulled:], 4*excess, x[p.pulled:])
	return mul(p.weight, distance) + sq(excess)
}

func (p penalty) hessian(ops *kernels.Ops, diagonal, u, x []float64) float64 {
	swell := mul(4, ops.Dot(x, x)-0.25)
	fill(ops, diagonal[:p.pulled], mul(2, p.weight)+swell)
	fill(ops, diagonal[p.pulled:], swell)
	ops.Copy(u, x)
	return 8
}

// minimum returns f*. There the pulled elements have one value c in (0, 1) and the others are 0.
func (p penalty) minimum() float64 {
	if p.pulled < 1 {
		return 0
	}
	m, lo, hi := float64(p.pulled), 0.0, 1.0
	for range 100 {
		if c := mul(0.5, lo+hi); mul(p.weight, 1-c) > mul(2*c, mul(m, sq(c))-0.25) {
			lo = c
		} else {
			hi = c
		}
	}
	return mul(p.weight*m, sq(1-lo)) + sq(mul(m, sq(lo))-0.25)
}
