package methods

import (
	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/problems"
)

// generalState works with any objective, and gives the same bits as fusedState.
type generalState struct {
	*run
	move
	// tried is the last trial point, which advance need not evaluate again. Its x is nil if there is none.
	tried position
}

// move is the vectors and scalars of one step from x to nextX.
type move struct {
	x, g, p []float64
	// nextX and nextG are x and g themselves if the method never probes.
	nextX, nextG []float64
	// pending says that p ← g + βp is still to be done.
	pending bool
	beta    float64
}

func (r *run) newGeneralState(m moves) *generalState {
	s := &generalState{run: r, move: move{x: r.startVector(), g: r.vector(), p: r.vector()}}
	s.nextX, s.nextG = s.x, s.g
	if m == searchedMoves {
		s.nextX, s.nextG = r.vector(), r.vector()
	}
	return s
}

func (s *generalState) begin() position {
	f := s.evaluate(s.g, s.x)
	gg := s.ops.Products(s.g, s.g, s.g).GG
	return position{iterate{x: s.x, f: f, gradientNorm: s.gradientNorm(gg, s.g)}, kernels.Products{GG: gg}}
}

func (s *generalState) aim(beta float64) {
	s.pending, s.beta, s.tried = true, beta, position{}
}

func (s *generalState) directionSquare() float64 {
	if s.pending {
		s.ops.AddScaled(s.p, s.g, s.beta, s.p)
		s.pending = false
	}
	return s.ops.Products(s.p, s.p, s.p).PP
}

func (s *generalState) probe(t float64) trial {
	f, products := s.try(t)
	s.pending = false
	s.tried = position{iterate{s.nextX, f, s.gradientNorm(products.GG, s.nextG), t}, products}
	return trial{t, f, -products.GP}
}

func (s *generalState) advance(t float64) position {
	if s.tried.x == nil || s.tried.t != t {
		s.probe(t)
	}
	at := s.tried
	s.x, s.nextX, s.g, s.nextG, s.tried = s.nextX, s.x, s.nextG, s.g, position{}
	return at
}

// try fills in nextX and nextG: in one sweep if the objective is separable, else in three.
func (s *generalState) try(t float64) (float64, kernels.Products) {
	separable, ok := s.Objective.(problems.Separable)
	if !ok {
		s.stepBlock(s.ops, t, 0, s.N)
		return s.evaluate(s.nextG, s.nextX), s.ops.Products(s.nextG, s.g, s.p)
	}
	type call struct {
		*generalState
		f problems.Separable
		t float64
	}
	s.evaluations++
	sum := engine.Reduce(s.ops.Pool(), s.N, call{s, separable, t}, func(c call, lo, hi int) engine.Partial {
		c.stepBlock(c.ops, c.t, lo, hi)
		f := c.f(c.nextG[lo:hi:hi], c.nextX[lo:hi:hi], lo)
		m := c.ops.Products(c.nextG[lo:hi], c.g[lo:hi], c.p[lo:hi])
		return engine.Partial{Sum: [7]float64{f, m.GP, m.GG, m.PP, m.Cross}}
	}).Sum
	return sum[0], kernels.Products{GP: sum[1], GG: sum[2], PP: sum[3], Cross: sum[4]}
}

func (m *move) stepBlock(ops *kernels.Ops, t float64, lo, hi int) {
	if m.pending {
		ops.Step(m.nextX[lo:hi], m.x[lo:hi], m.p[lo:hi], m.g[lo:hi], m.beta, t)
	} else {
		ops.AddScaled(m.nextX[lo:hi], m.x[lo:hi], -t, m.p[lo:hi])
	}
}
