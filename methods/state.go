package methods

import (
	"math"

	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/problems"
)

// state is a point x and a direction p, with g the gradient at x. A method that
// drives it is a recurrence on scalars, and never sees whether it is fused.
type state interface {
	// begin evaluates the start. The direction is zero.
	begin() position
	// aim sets p ← g + βp. The work is left to the next call that needs it.
	aim(beta float64)
	// directionSquare measures (p,p).
	directionSquare() float64
	// probe returns the value and slope at x − t·p, and leaves x alone.
	probe(t float64) trial
	// advance sets x ← x − t·p.
	advance(t float64) position
}

// position is an iterate, with the inner products of its gradient and the direction that led to it.
type position struct {
	iterate
	kernels.Products
}

// moves says how a method uses its state.
type moves bool

const (
	// blindMoves only advance. They leave Cross undefined.
	blindMoves moves = false
	// searchedMoves also probe.
	searchedMoves moves = true
)

// stateVectors returns how many vectors newState allocates.
func (t *task) stateVectors(m moves) float64 {
	if t.fusable(m) {
		return 2
	}
	if t.linear(m) {
		return linearVectors
	}
	return float64(generalVectors(m))
}

func (t *task) fusable(m moves) bool {
	w, ok := t.Objective.(problems.Weighted)
	return ok && (m == blindMoves || w.Squares())
}

func (r *run) newState(m moves) state {
	if !r.fusable(m) && r.linear(m) {
		return r.newLinearState()
	}
	if !r.fusable(m) {
		return r.newGeneralState(m)
	}
	fused := fusedState{run: r, weighted: r.Objective.(problems.Weighted).Kernel(r.ops), x: r.startVector(), p: r.vector()}
	if m == searchedMoves {
		return &curvedState{fusedState: fused}
	}
	return &fused
}

// gradientNorm returns ‖g‖, from gg = (g,g) where that is safe.
func (r *run) gradientNorm(gg float64, g []float64) float64 {
	if gg < tiny {
		return r.ops.Norm(g)
	}
	return math.Sqrt(gg)
}

// stuck returns the reason, if any, why no step can be computed from the gradient here.
func (p *position) stuck() stall {
	switch {
	case p.gradientNorm == 0:
		return stationary
	case p.GG < tiny:
		return underflowed
	}
	return moved
}

// meter measures points other than the state's own.
type meter struct {
	*run
	weighted kernels.Weighted
	grad     []float64 // nil if fused
}

func (t *task) meterVectors() float64 {
	if t.fusable(blindMoves) {
		return 0
	}
	return 1
}

func (r *run) newMeter() meter {
	if w, ok := r.Objective.(problems.Weighted); ok {
		return meter{run: r, weighted: w.Kernel(r.ops)}
	}
	return meter{run: r, grad: r.vector()}
}

func (m *meter) measure(x []float64) iterate {
	if m.grad == nil {
		return m.fusedValue(m.weighted, x).iterate
	}
	f := m.evaluate(m.grad, x)
	return iterate{x: x, f: f, gradientNorm: m.gradientNorm(m.ops.Products(m.grad, m.grad, m.grad).GG, m.grad)}
}
