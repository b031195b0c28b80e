package factor

import (
	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/problems"
)

// banded is filled on all workers, and factored on one.
type banded struct {
	band
	hessian problems.BandedHessian
	ops     *kernels.Ops
}

func newBanded(ops *kernels.Ops, h problems.BandedHessian, n int) *banded {
	return &banded{band{ops.Pool().Vector(n * (h.Width + 1)), n, h.Width + 1, h.Width}, h, ops}
}

func (b *banded) Update(x []float64) float64 {
	type call struct {
		*banded
		x []float64
	}
	engine.Reduce(b.ops.Pool(), b.n, call{b, x}, func(c call, lo, hi int) (none engine.Partial) {
		clear(c.a[lo*c.stride : hi*c.stride])
		for i := lo; i < hi; i++ {
			c.hessian.Fill(c.a[i*c.stride:][:c.stride:c.stride], c.x, i)
		}
		return none
	})
	return b.factor()
}

func (b *banded) Solve(dst, g []float64) { b.solve(dst, g) }

func (b *banded) Downhill(z []float64) { b.downhill(z) }
