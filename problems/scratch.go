package problems

import (
	"sync"

	"github.com/extremum/extremum/kernels"
)

// scratch lends vectors of one length to evaluations, so that they do not allocate and several solves may share a problem.
type scratch struct {
	n    int
	lock sync.Mutex
	free [][]float64
}

func (s *scratch) borrow(ops *kernels.Ops) []float64 {
	s.lock.Lock()
	defer s.lock.Unlock()
	if len(s.free) == 0 {
		return ops.Pool().Vector(s.n)
	}
	v := s.free[len(s.free)-1]
	s.free = s.free[:len(s.free)-1]
	return v
}

func (s *scratch) giveBack(v []float64) {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.free = append(s.free, v)
}
