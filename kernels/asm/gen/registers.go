package main

import (
	"errors"
	"slices"
)

var errOutOfRegisters = errors.New("out of vector registers")

// registers hands out vector registers by number. Doing so here, not in avo, keeps
// AVX2 code out of the registers that only AVX-512 has.
type registers struct {
	taken []bool
	// exhausted says that a request could not be met, so the code written is wrong.
	exhausted bool
}

func newRegisters(count int) *registers { return &registers{taken: make([]bool, count)} }

func (r *registers) take() int {
	n := slices.Index(r.taken, false)
	if n < 0 {
		r.exhausted = true
		return 0
	}
	r.taken[n] = true
	return n
}

func (r *registers) release(n int) { r.taken[n] = false }

func (r *registers) free() int {
	free := 0
	for _, taken := range r.taken {
		if !taken {
			free++
		}
	}
	return free
}

// scratchValues tracks which values of a program have a register to themselves, and frees each after its last use.
type scratchValues struct {
	program *program
	pool    *registers
	at      int // the step being written
	owned   map[value]int
}

func newScratchValues(p *program, pool *registers) scratchValues {
	return scratchValues{program: p, pool: pool, owned: map[value]int{}}
}

// each calls write for every step.
func (v *scratchValues) each(write func(result value, s step)) {
	for i, s := range v.program.steps {
		v.at = i
		write(value(i), s)
		for _, a := range s.args {
			if v.expendable(a) {
				v.pool.release(v.owned[a])
				delete(v.owned, a)
			}
		}
	}
}

// expendable reports whether the step being written may overwrite a.
func (v *scratchValues) expendable(a value) bool {
	_, owned := v.owned[a]
	return owned && v.program.lastUse(a) == v.at
}

// assign gives result the register of an expendable candidate, or else a fresh one.
func (v *scratchValues) assign(result value, candidates ...value) int {
	if i := slices.IndexFunc(candidates, v.expendable); i >= 0 {
		v.owned[result] = v.owned[candidates[i]]
		delete(v.owned, candidates[i])
	} else {
		v.owned[result] = v.pool.take()
	}
	return v.owned[result]
}
