package methods

import (
	"cmp"
	"fmt"
)

// Polyak is the subgradient method for a known minimum f*:
//
//	x₊ = x − γ(f − f*)/(g,g)·g
type Polyak struct {
	// Gamma is γ. If 0, it is the problem's degree.
	Gamma float64
}

func (m Polyak) plan(t *task) (plan, error) {
	gamma, err := t.polyakGamma("polyak", m.Gamma)
	return plan{
		vectors: t.stateVectors(blindMoves), wanders: true, usesMinimum: true,
		build: func(r *run) stepper {
			return &polyakStepper{state: r.newState(blindMoves), gamma: gamma, fstar: *r.Minimum}
		},
	}, err
}

// polyakGamma checks what all methods with Polyak's step length need, and returns their γ.
func (t *task) polyakGamma(method string, gamma float64) (float64, error) {
	if gamma < 0 || !finite(gamma) {
		return 0, fmt.Errorf("%s: gamma is %v: it must be positive and finite", method, gamma)
	}
	return cmp.Or(gamma, t.Degree), t.needMinimum(method)
}

type polyakStepper struct {
	state        state
	gamma, fstar float64
	at           position
}

func (s *polyakStepper) begin() iterate {
	s.at = s.state.begin()
	return s.at.iterate
}

func (s *polyakStepper) step() (iterate, stall) {
	if stalled := s.stuck(); stalled != moved {
		return iterate{}, stalled
	}
	s.state.aim(0)
	return s.advance(s.at.GG), moved
}

func (s *polyakStepper) gap() float64 { return s.at.f - s.fstar }

func (s *polyakStepper) stuck() stall {
	switch gap := s.gap(); {
	case gap <= 0:
		return "f has reached f*, so the step length is zero"
	case gap < tiny:
		return underflowed
	}
	return s.at.stuck()
}

// advance takes Polyak's step along a direction with (p,p) = pp.
func (s *polyakStepper) advance(pp float64) iterate {
	s.at = s.state.advance(s.gamma * s.gap() / pp)
	return s.at.iterate
}
