package main

import "slices"

// registers hands out vector registers by number. Doing so here, not in avo, keeps
// AVX2 code out of the registers that only AVX-512 has.
type registers struct {
	taken []bool
}

func newRegisters(count int) *registers { return &registers{taken: make([]bool, count)} }

func (r *registers) take() int {
	n := slices.Index(r.taken, false)
	if n < 0 {
		panic("out of vector registers")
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
