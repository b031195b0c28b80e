package factor

import (
	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/problems"
)

// blocks factors each diagonal block on its own, on all workers.
type blocks struct {
	problems.BlockHessian
	ops     *kernels.Ops
	n       int
	entries []float64
}

// blockWork is what to do with the block that starts at index first. It returns that block's part of a sum.
type blockWork func(b *blocks, block band, first int, dst, x []float64) float64

func (b *blocks) each(dst, x []float64, work blockWork) float64 {
	type call struct {
		*blocks
		dst, x []float64
		work   blockWork
	}
	return engine.Reduce(b.ops.Pool(), b.n, call{b, dst, x, work}, func(c call, lo, hi int) (part engine.Partial) {
		size := c.Size
		for first := (lo + size - 1) / size * size; first < hi; first += size {
			part.Sum[0] += c.work(c.blocks, square(c.entries[first*size:][:size*size:size*size], size), first, c.dst, c.x)
		}
		return part
	}).Sum[0]
}

func (b *blocks) Update(x []float64) float64 {
	return b.each(nil, x, func(b *blocks, block band, first int, _, x []float64) float64 {
		clear(block.a)
		b.Fill(block.a, x[first:][:b.Size:b.Size], first)
		return block.factor()
	})
}

func (b *blocks) Solve(dst, g []float64) {
	b.each(dst, g, func(_ *blocks, block band, first int, dst, g []float64) float64 {
		for i := first; i < first+block.n; i++ {
			dst[i] = g[i]
		}
		block.solve(dst[first:])
		return 0
	})
}

func (b *blocks) Downhill(z []float64) {
	b.each(z, nil, func(_ *blocks, block band, first int, z, _ []float64) float64 {
		block.downhill(z[first:])
		return 0
	})
}
