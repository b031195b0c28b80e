package factor

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/extremum/extremum/problems"
)

// blockedFrom is the size from which gonum's Cholesky factorisation is tried first.
// Below it ours is as fast, and gives the same bits on every architecture.
const blockedFrom = 64

type dense struct {
	band
	hessian  problems.DenseHessian
	matrix   *mat.SymDense
	diagonal []float64
	// cholesky is gonum's factor, unless its Data is nil.
	cholesky blas64.Triangular
}

func newDense(h problems.DenseHessian, n int) *dense {
	entries := make([]float64, n*n)
	return &dense{band: square(entries, n), hessian: h, matrix: mat.NewSymDense(n, entries), diagonal: make([]float64, n)}
}

func (d *dense) Update(x []float64) float64 {
	clear(d.a)
	d.hessian(d.matrix, x)
	d.cholesky.Data = nil
	if d.n >= blockedFrom && d.tryCholesky() {
		return 0
	}
	return d.factor()
}

// tryCholesky leaves the matrix as it was if it is not safely positive definite.
func (d *dense) tryCholesky() bool {
	for i := range d.n {
		d.diagonal[i] = d.a[i*d.stride]
		for j := range i {
			d.a[i*d.n+j] = d.a[j*d.n+i]
		}
	}
	cholesky, ok := lapack64.Potrf(d.matrix.RawSymmetric())
	for i := 0; ok && i < d.n; i++ {
		ok = d.a[i*d.stride] > math.Sqrt(negligible*d.diagonal[i])
	}
	if ok {
		d.cholesky = cholesky
		return true
	}
	for i := range d.n {
		d.a[i*d.stride] = d.diagonal[i]
		for j := range i {
			d.a[j*d.n+i] = d.a[i*d.n+j]
		}
	}
	return false
}

func (d *dense) Solve(dst, g []float64) {
	if copy(dst, g); d.cholesky.Data == nil {
		d.solve(dst)
		return
	}
	x := blas64.Vector{N: d.n, Data: dst, Inc: 1}
	blas64.Trsv(blas.Trans, d.cholesky, x)
	blas64.Trsv(blas.NoTrans, d.cholesky, x)
}

func (d *dense) Downhill(z []float64) { d.downhill(z) }
