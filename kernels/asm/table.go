package asm

// Table is one tier's kernels. They check nothing: all the slices that a kernel
// uses must be as long as its first, and that length must be a multiple of 8.
type Table struct {
	Dot           func(x, y []float64) float64
	Sum           func(x []float64) float64
	SumSquares    func(x []float64) float64
	ScaledSquares func(x []float64, a float64) float64
	Separation    func(x, y []float64, a float64) float64
	Scale         func(dst, x []float64, a float64)
	AddScaled     func(dst, y, x []float64, a float64)
	Combine       func(dst, x, y []float64, a, b float64)
	Swap          func(x, y []float64)
	Step          func(dst, x, p, grad []float64, beta, t float64)
	Products      func(grad, old, p []float64) (gp, gg, pp, cross float64)

	SquaresRamp, SquaresSlice, AbsRamp, AbsSlice Passes
}

// Passes are the kernels of one kind of weighted objective. Its weights come
// either from w, or from base + slope·(first + i) at index i.
type Passes struct {
	Value    func(x, w []float64, first, base, slope float64) (gx, gg float64)
	Gradient func(x, dst, w []float64, first, base, slope float64) (gx float64)
	Advance  func(x, p, w []float64, first, base, slope, beta, t float64) (gx, gp, gg, pp float64)
	Probe    func(x, p, w []float64, first, base, slope, beta, t float64) (gx, gp, pp float64)
	// Curve is for squares only.
	Curve func(x, p, w []float64, first, base, slope, beta, t float64) (gx, gp, gg, ghg, ghp float64)
}

// Tables holds each tier's kernels, or nil where this build has none.
type Tables struct {
	AVX512, AVX2, NEON *Table
}
