package methods

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/extremum/extremum/engine"
)

// maxTerms keeps a mistyped p from filling memory with small vectors.
const maxTerms = 100_000

// PTerm is the p-term conjugate direction method of Strakhov and Yaroviy, for smooth problems.
// It searches along a combination of the gradient and the last p − 1 directions:
//
//	sₖ = −gₖ + Σ cⱼsⱼ,   cⱼ = (gₖ, gⱼ₊₁ − gⱼ)/‖gⱼ‖²
//
// It restarts with −g whenever s does not lead downhill.
type PTerm struct {
	// P is p, from 2 to 100,000. If 0, it is 3. With 2 the method is [CG] with [PolakRibiere].
	P int
	// Search is the line search. The default is Exact on quadratics and Wolfe elsewhere.
	Search Search
}

func (m PTerm) plan(t *task) (plan, error) {
	p := cmp.Or(m.P, 3)
	search, err := t.lineSearch("pterm", m.Search)
	if err = cmp.Or(err, t.needSmooth("pterm")); err != nil {
		return plan{}, err
	}
	switch {
	case p < 2 || p > maxTerms:
		return plan{}, fmt.Errorf("pterm: p is %d: it must be from 2 to %d", p, maxTerms)
	case p == 2:
		return CG{Search: m.Search}.plan(t)
	}
	return plan{
		vectors: float64(generalVectors(searchedMoves) + 2*(p-2)),
		build: func(r *run) stepper {
			state := r.newGeneralState(searchedMoves)
			s := &ptermStepper{descent: descent{run: r, state: state, search: search}, vectors: state, earlier: make([]term, p-2)}
			for j := range s.earlier {
				s.earlier[j] = term{g: r.vector(), p: r.vector()}
			}
			return s
		},
	}, nil
}

// term is a gradient gⱼ, the direction pⱼ = −sⱼ taken from it, and its weight cⱼ in the next direction.
type term struct {
	g, p  []float64
	gg, c float64
}

type ptermStepper struct {
	descent
	vectors *generalState
	// The last term is in the state: its direction is p, and its gradient the spare one.
	lastGG float64
	// earlier holds the terms before it, newest first, of which known are in use.
	earlier []term
	known   int
}

func (s *ptermStepper) step() (iterate, stall) {
	at := s.at
	if stalled := at.stuck(); stalled != moved {
		return iterate{}, stalled
	}
	lastGG := s.lastGG
	s.lastGG = at.GG
	if lastGG > 0 {
		if slope := s.turn(lastGG); slope < 0 && s.descend(slope) {
			return s.at.iterate, moved
		}
	}
	s.known = 0
	return s.descendSteepest()
}

// turn aims along the new direction, files the last term among the earlier ones, and returns the slope.
func (s *ptermStepper) turn(lastGG float64) float64 {
	v := s.vectors
	last := term{g: v.nextG, p: v.p, gg: lastGG, c: (s.at.GG - s.at.Cross) / lastGG}
	s.weigh(s.earlier[:s.known])

	// The new direction replaces the oldest, block by block.
	oldest := s.earlier[len(s.earlier)-1]
	if s.known < len(s.earlier) {
		oldest.c = 0
		s.known++
	}
	copy(s.earlier[1:], s.earlier)
	s.earlier[0], v.nextG, v.p = last, oldest.g, oldest.p
	v.ownDirection()
	type call struct {
		*ptermStepper
		oldestC float64
	}
	s.ops.Pool().Expect(float64(1+s.known), 1)
	return -engine.Reduce(s.ops.Pool(), s.N, call{s, oldest.c}, func(c call, lo, hi int) engine.Partial {
		g, p := c.vectors.g[lo:hi], c.vectors.p[lo:hi]
		if c.oldestC == 0 {
			copy(p, g)
		} else {
			c.ops.AddScaled(p, g, c.oldestC, p)
		}
		for _, t := range c.earlier[:c.known] {
			c.ops.Axpy(p, t.c, t.p[lo:hi])
		}
		return engine.Partial{Sum: [7]float64{c.ops.Dot(g, p)}}
	}).Sum[0]
}

// weigh sets each term's c, taking as many products in one sweep as a loop can return.
func (s *ptermStepper) weigh(terms []term) {
	type call struct {
		*ptermStepper
		terms []term
	}
	newer := s.at.Cross
	for group := range slices.Chunk(terms, len(engine.Partial{}.Sum)) {
		s.ops.Pool().Expect(float64(1+len(group)), 0)
		products := engine.Reduce(s.ops.Pool(), s.N, call{s, group}, func(c call, lo, hi int) (part engine.Partial) {
			for j, t := range c.terms {
				part.Sum[j] = c.ops.Dot(c.vectors.g[lo:hi], t.g[lo:hi])
			}
			return part
		}).Sum
		for j := range group {
			group[j].c, newer = (newer-products[j])/group[j].gg, products[j]
		}
	}
}
