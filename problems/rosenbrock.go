package problems

// Rosenbrock returns Σ 100(xᵢ₊₁ − xᵢ²)² + (1−xᵢ)² over i < n, from (−1.2, 1, …).
// From n = 4 it also has a local minimum, near x₁ = −1. The steps that a method
// needs grow in proportion to n, because the solution spreads from one end.
func Rosenbrock(n int) Problem {
	return Problem{
		Name: "rosenbrock", N: n, Start: Repeat(-1.2, 1), Minimum: new(0.0),
		Objective: Coupled(func(grad, x []float64, lo, hi int) (f float64) {
			var fromLeft float64
			if lo > 0 {
				_, _, fromLeft = rosenbrockTerm(x[lo-1], x[lo])
			}
			end := min(hi, len(x)-1)
			g, next := grad[lo:end], x[lo+1:end+1]
			for i, a := range x[lo:end] {
				// This is rosenbrockTerm, which is too long for the compiler to inline.
				height, gap := next[i]-float64(a*a), a-1
				pull := float64(100 * height)
				f += float64(pull*height) + float64(gap*gap)
				g[i], fromLeft = fromLeft+float64(2*(gap-float64(2*a*pull))), float64(2*pull)
			}
			if end < hi {
				grad[end] = fromLeft
			}
			return f
		}),
		Hessian: BandedHessian{1, func(dst, x []float64, i int) {
			if i+1 < len(x) {
				dst[0], dst[1] = rosenbrockBend(x[i], x[i+1])
			}
			if i > 0 {
				dst[0] += 200
			}
		}},
	}.chained()
}

// rosenbrockTerm returns 100(b − a²)² + (1−a)² and its derivatives.
func rosenbrockTerm(a, b float64) (f, da, db float64) {
	height, gap := b-float64(a*a), a-1
	pull := float64(100 * height)
	return float64(pull*height) + float64(gap*gap), float64(2 * (gap - float64(2*a*pull))), float64(2 * pull)
}

// rosenbrockBend returns the term's second derivatives by a twice, and by a and b.
func rosenbrockBend(a, b float64) (daa, dab float64) {
	return mul(1200, sq(a)) - mul(400, b) + 2, -400 * a
}
