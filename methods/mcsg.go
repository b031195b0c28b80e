package methods

import (
	"cmp"
	"math"

	"github.com/extremum/extremum/engine"
)

const (
	// parallel is the (p,u)/(u,u) below which u and the u before it count as opposite.
	parallel = 1e-8
	// snap is the share of the bracket within which a step moves to a point already evaluated.
	snap = 0.2
	// leastFirstStep is the shortest step as a share of a first trial that overshot.
	leastFirstStep = 0.1
)

// MCSG is a reconstruction of the relaxation conjugate subgradient method, which the AMMI paper
// compares against but does not state. It needs no f*. It learns a vector s whose product with
// nearby subgradients is 1, and searches roughly along −s:
//
//	p  = u − (u,u₋)/(u₋,u₋)·u₋ if (u,u₋) < 0, else u
//	s ← s + (1 − (s,u))/(p,u)·p,  then if (s,g) < 1:  s ← s + (1 − (s,g))/(g,g)·g
//
// The search tries distances h, h·Grow, h·Grow², … up to the first t₁ at which f no longer falls.
// The subgradient there is the next u, the step comes from a cubic, and h becomes Shrink·√(h·t₁).
// At kinks, h may grow only in a step that lowers the least f so far. Otherwise it can run away.
type MCSG struct {
	// Grow is above 1. If 0, it is 1.5.
	Grow float64
	// Shrink is between 0 and 1. If 0, it is 0.9 on smooth problems and 0.9995 on others,
	// which stall if it is too small.
	Shrink float64
}

func (m MCSG) plan(t *task) (plan, error) {
	if t.Nonsmooth {
		m.Shrink = cmp.Or(m.Shrink, 0.9995)
	}
	m.Grow, m.Shrink = cmp.Or(m.Grow, 1.5), cmp.Or(m.Shrink, 0.9)
	return plan{
		vectors: float64(generalVectors(searchedMoves) + 3), wanders: true,
		build: func(r *run) stepper {
			return &mcsgStepper{MCSG: m, generalState: r.newGeneralState(searchedMoves), u: r.vector(), lastU: r.vector(), kept: r.vector(), h: 1}
		},
	}, cmp.Or(within("mcsg", "grow", m.Grow, 1, math.Inf(1)), within("mcsg", "shrink", m.Shrink, 0, 1))
}

// mcsgStepper keeps s as the state's direction.
type mcsgStepper struct {
	MCSG
	*generalState
	at position
	// uu and su are (u,u) and (s,u), which the search that found u has measured.
	u, lastU       []float64
	uu, lastUU, su float64
	// kept is the subgradient at the last trial that still fell.
	kept []float64
	h    float64
	// record is the least f so far.
	record float64
}

func (s *mcsgStepper) begin() iterate {
	s.at = s.generalState.begin()
	s.learnFromGradient()
	s.record = s.at.f
	return s.at.iterate
}

// learnFromGradient sets u = g, for when no search has found a better one.
func (s *mcsgStepper) learnFromGradient() {
	s.ops.Copy(s.u, s.g)
	s.uu, s.su = s.at.GG, s.at.GP
}

func (s *mcsgStepper) step() (iterate, stall) {
	if stalled := s.at.stuck(); stalled != moved {
		return iterate{}, stalled
	}
	sg, ss := s.learn()
	if !(sg > 0 && ss > tiny && finite(ss)) {
		// s has lost touch with g. Learn afresh from here.
		s.ops.Scale(s.ownDirection(), 1/s.at.GG, s.g)
		sg, ss = 1, 1/s.at.GG
	}
	h := s.h
	if !s.search(trial{0, s.at.f, -sg}, math.Sqrt(ss)) {
		return iterate{}, noDescent
	}
	if s.at.f < s.record {
		s.record = s.at.f
	} else if s.Nonsmooth {
		s.h = min(s.h, h)
	}
	return s.at.iterate, moved
}

// learn updates s, and returns (s,g) and (s,s).
func (s *mcsgStepper) learn() (sg, ss float64) {
	s.ops.Pool().Expect(3, 0)
	d := engine.Reduce(s.ops.Pool(), s.N, s, func(s *mcsgStepper, lo, hi int) engine.Partial {
		u, last, g := s.u[lo:hi], s.lastU[lo:hi], s.g[lo:hi]
		return engine.Partial{Sum: [7]float64{s.ops.Dot(u, last), s.ops.Dot(u, g), s.ops.Dot(last, g)}}
	}).Sum
	turn, ug, lastG := d[0], d[1], d[2]

	// s gains byU·u + byLast·u₋ + byG·g.
	type update struct {
		*mcsgStepper
		byU, byLast, byG float64
	}
	c, k, pu := update{mcsgStepper: s}, 0.0, s.uu
	if reduced := math.FMA(-turn/s.lastUU, turn, s.uu); turn < 0 && reduced > parallel*s.uu {
		k, pu = -turn/s.lastUU, reduced
	}
	if pu > 0 {
		c.byU = (1 - s.su) / pu
		c.byLast = c.byU * k
	}
	if sg = math.FMA(c.byU, math.FMA(k, lastG, ug), s.at.GP); sg < 1 {
		c.byG = (1 - sg) / s.at.GG
	}
	s.ownDirection()
	s.ops.Pool().Expect(3, 1)
	d = engine.Reduce(s.ops.Pool(), s.N, c, func(c update, lo, hi int) engine.Partial {
		p, g := c.p[lo:hi], c.g[lo:hi]
		c.ops.Axpy(p, c.byU, c.u[lo:hi])
		if c.byLast != 0 {
			c.ops.Axpy(p, c.byLast, c.lastU[lo:hi])
		}
		if c.byG != 0 {
			c.ops.Axpy(p, c.byG, g)
		}
		return engine.Partial{Sum: [7]float64{c.ops.Dot(p, g), c.ops.Dot(p, p)}}
	}).Sum
	return d[0], d[1]
}

// search moves along −s, whose length is given, and reports whether it could.
func (s *mcsgStepper) search(origin trial, length float64) bool {
	lo, hi, kept := s.enclose(origin, s.h/length)
	if !hi.finite() {
		if lo.t > 0 {
			s.moveToKept(kept)
			s.learnFromGradient()
		}
		return lo.t > 0
	}
	s.u, s.lastU, s.nextG = s.nextG, s.u, s.lastU
	s.uu, s.lastUU, s.su = s.tried.GG, s.uu, s.tried.GP
	s.h = s.Shrink * math.Sqrt(s.h) * math.Sqrt(hi.t*length)

	t, width := cubicMinimum(lo, hi), hi.t-lo.t
	if !(t >= lo.t && t <= hi.t) {
		t = math.FMA(0.5, width, lo.t)
	}
	switch {
	case hi.t-t <= snap*width:
		s.ops.Copy(s.nextG, s.u)
		s.at = s.advance(hi.t)
	case lo.t > 0 && t-lo.t <= snap*width:
		s.moveToKept(kept)
	case lo.t == 0:
		s.at = s.advance(max(t, leastFirstStep*hi.t))
	default:
		s.at = s.advance(t)
	}
	return true
}

// enclose returns the last trial that falls, with its position, and the first that does not.
// That one is not finite if the domain ended first, or f seems to have no lower bound.
func (s *mcsgStepper) enclose(origin trial, t float64) (lo, hi trial, kept position) {
	defer s.enter(s.enter(searchPhase))
	lo = origin
	for edge, misses := math.Inf(1), 0; misses < maxTrials && !s.interrupted() && lo.f > -runaway*max(1, math.Abs(origin.f)); {
		switch hi = s.probe(t); {
		case !hi.finite():
			edge = t
		case hi.slope >= 0:
			return lo, hi, kept
		default:
			lo, kept = hi, s.tried
			s.kept, s.nextG, s.tried = s.nextG, s.kept, position{}
		}
		if t *= s.Grow; t >= edge || t == 0 {
			t, misses = math.FMA(0.5, edge-lo.t, lo.t), misses+1
		}
	}
	return lo, trial{f: math.NaN()}, kept
}

func (s *mcsgStepper) moveToKept(kept position) {
	s.ops.AddScaled(s.nextX, s.x, -kept.t, s.p)
	s.kept, s.nextG, s.tried = s.nextG, s.kept, kept
	s.at = s.advance(kept.t)
}
