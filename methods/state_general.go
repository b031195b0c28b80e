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
	separable problems.Separable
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

func generalVectors(m moves) int {
	if m == blindMoves {
		return 3
	}
	return 5
}

// inBlocks returns the objective as a function of one block at a time, or nil if it is not one.
func (r *run) inBlocks() problems.Separable {
	switch o := r.Objective.(type) {
	case problems.Separable:
		return o
	case problems.Weighted:
		w := o.Kernel(r.ops)
		return func(grad, x []float64, first int) float64 {
			return r.ops.Gradient(grad, w.Part(first, first+len(x)), x)
		}
	}
	return nil
}

func (r *run) newGeneralState(m moves) *generalState {
	s := &generalState{run: r, separable: r.inBlocks(), move: move{x: r.startVector(), g: r.vector(), p: r.vector()}}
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

// ownDirection returns p, for a method to fill in place of aiming.
func (s *generalState) ownDirection() []float64 {
	s.pending, s.tried = false, position{}
	return s.p
}

// slope returns the derivative of f(x − t·p) at 0, for a direction from ownDirection.
func (s *generalState) slope() float64 { return -s.ops.Dot(s.g, s.p) }

func (s *generalState) directionSquare() float64 {
	if s.pending {
		s.ops.AddScaled(s.p, s.g, s.beta, s.p)
		s.pending = false
	}
	return s.ops.Products(s.p, s.p, s.p).PP
}

func (s *generalState) probe(t float64) trial {
	if s.tried.x == nil || s.tried.t != t {
		f, products := s.try(t)
		s.pending = false
		s.tried = position{iterate{s.nextX, f, s.gradientNorm(products.GG, s.nextG), t}, products}
	}
	return trial{t, s.tried.f, -s.tried.GP}
}

func (s *generalState) advance(t float64) position {
	s.probe(t)
	at := s.tried
	s.x, s.nextX, s.g, s.nextG, s.tried = s.nextX, s.x, s.nextG, s.g, position{}
	return at
}

// try fills in nextX and nextG: in one sweep if the objective is separable, in two if it is coupled, else in three.
func (s *generalState) try(t float64) (float64, kernels.Products) {
	coupled, _ := s.Objective.(problems.Coupled)
	if s.separable == nil {
		s.stepBlock(s.ops, t, 0, s.N)
		if coupled == nil {
			return s.evaluate(s.nextG, s.nextX), s.ops.Products(s.nextG, s.g, s.p)
		}
	}
	type call struct {
		*generalState
		coupled problems.Coupled
		t       float64
	}
	s.evaluations++
	s.expectTry(coupled != nil)
	sum := engine.Reduce(s.ops.Pool(), s.N, call{s, coupled, t}, func(c call, lo, hi int) engine.Partial {
		var f float64
		if c.coupled != nil {
			c.ops.Pool().Mark(objectivePhase)
			f = c.coupled(c.nextG, c.nextX, lo, hi)
		} else {
			c.stepBlock(c.ops, c.t, lo, hi)
			c.ops.Pool().Mark(objectivePhase)
			f = c.separable(c.nextG[lo:hi:hi], c.nextX[lo:hi:hi], lo)
		}
		c.ops.Pool().Mark(nil)
		m := c.ops.Products(c.nextG[lo:hi], c.g[lo:hi], c.p[lo:hi])
		return engine.Partial{Sum: [7]float64{f, m.GP, m.GG, m.PP, m.Cross}}
	}).Sum
	return sum[0], kernels.Products{GP: sum[1], GG: sum[2], PP: sum[3], Cross: sum[4]}
}

// expectTry tells the pool the traffic of try's last sweep.
func (s *generalState) expectTry(coupled bool) {
	touched, written := 5.0, 2.0
	if &s.nextX[0] == &s.x[0] {
		touched = 3
	}
	if coupled {
		touched, written = min(touched, 4), 1
	} else if s.pending {
		written++
	}
	s.ops.Pool().Expect(touched-written, written)
}

func (m *move) stepBlock(ops *kernels.Ops, t float64, lo, hi int) {
	if m.pending {
		ops.Step(m.nextX[lo:hi], m.x[lo:hi], m.p[lo:hi], m.g[lo:hi], m.beta, t)
	} else {
		ops.AddScaled(m.nextX[lo:hi], m.x[lo:hi], -t, m.p[lo:hi])
	}
}
