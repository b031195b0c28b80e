package engine

import "unsafe"

const (
	floatSize = 8
	lineSize  = 64
	hugePage  = 2 << 20
	// minHugeSize is the size from which fewer TLB misses repay a whole huge page.
	minHugeSize = hugePage / 4
	// stagger shifts each large vector against the one before, so that equal
	// indices do not compete for the same cache sets.
	stagger   = 4096 + 9*lineSize
	staggered = 8
)

// Vector returns n zeros that start on a cache line. The garbage collector owns them.
//
// A large vector lies on huge pages where the system has them, and each part of
// it is first touched by the worker that will run it, which places the part in
// that worker's NUMA node. See [CheckMemory] for sizes that may not fit.
func (p *Pool) Vector(n int) []float64 {
	if n < minHugeSize/floatSize {
		return aligned(n, lineSize)
	}
	shift := 0
	if p != nil {
		shift = int(p.vectors.Add(1)%staggered) * stagger / floatSize
	}
	const perPage = hugePage / floatSize
	pages := aligned((shift+n+perPage-1)/perPage*perPage, hugePage)
	useHugePages(pages)
	v := pages[shift : shift+n : shift+n]
	Reduce(p, n, v, func(v []float64, lo, hi int) Partial {
		for i := lo; i < hi; i += 4096 / floatSize {
			v[i] = 0
		}
		return Partial{}
	})
	return v
}

// aligned returns n zeros whose address is a multiple of the given number of bytes.
// It is never inlined, which keeps the zeros off the stack, where they could move.
//
//go:noinline
func aligned(n, bytes int) []float64 {
	v := make([]float64, n+bytes/floatSize)
	skip := int(-uintptr(unsafe.Pointer(&v[0]))%uintptr(bytes)) / floatSize
	return v[skip : skip+n : skip+n]
}
