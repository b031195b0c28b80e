package methods

import (
	"math"

	"github.com/extremum/extremum/kernels"
)

// fusedState holds x and p alone, and recomputes the gradient in every sweep.
type fusedState struct {
	*run
	weighted kernels.Weighted
	x, p     []float64
	beta     float64
	// probed is the last trial's t, or 0. Advancing to it visits no new point.
	probed float64
}

func (s *fusedState) begin() position { return s.fusedValue(s.weighted, s.x) }

func (s *fusedState) aim(beta float64) { s.beta, s.probed = beta, 0 }

func (s *fusedState) directionSquare() float64 {
	_, _, pp := s.ops.Probe(s.weighted, s.x, s.p, s.beta, 0)
	return pp
}

func (s *fusedState) probe(t float64) trial {
	s.evaluations++
	s.probed = t
	f, gp, _ := s.ops.Probe(s.weighted, s.x, s.p, s.beta, t)
	return trial{t, f, -gp}
}

func (s *fusedState) countAdvance(t float64) {
	if t != s.probed {
		s.evaluations++
	}
}

func (s *fusedState) advance(t float64) position {
	s.countAdvance(t)
	before := s.enter(fusedPhase)
	f, products := s.ops.Advance(s.weighted, s.x, s.p, s.beta, t)
	s.enter(before)
	return position{iterate{s.x, f, s.fusedNorm(s.weighted, s.x, products.GG), t}, products}
}

func (r *run) fusedValue(w kernels.Weighted, x []float64) position {
	r.evaluations++
	before := r.enter(objectivePhase)
	f, gg := r.ops.Value(w, x)
	r.enter(before)
	return position{iterate{x: x, f: f, gradientNorm: r.fusedNorm(w, x, gg)}, kernels.Products{GG: gg}}
}

// fusedNorm returns ‖g‖ at x. It stores g only if gg has underflowed, which ends a run.
func (r *run) fusedNorm(w kernels.Weighted, x []float64, gg float64) float64 {
	if !(gg < tiny) || r.ops.MaxAbs(x) == 0 {
		return math.Sqrt(gg)
	}
	g := r.vector()
	r.ops.Gradient(g, w, x)
	return r.ops.Norm(g)
}
