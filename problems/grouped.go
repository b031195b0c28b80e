package problems

import "math"

// This file has the smooth problems that are sums over disjoint groups of elements.

// Powell returns Powell's singular function from (3, −1, 0, 1, …): over groups (a, b, c, d), the sum of
// (a+10b)² + 5(c−d)² + (b−2c)⁴ + 10(a−d)⁴. Its Hessian is singular at the minimum. n is a multiple of 4.
func Powell(n int) Problem {
	return Problem{
		Name: "powell", N: n, Start: Repeat(3, -1, 0, 1), Minimum: new(0.0), Degree: 2,
		Objective: Separable(func(grad, x []float64, _ int) (f float64) {
			for ; len(x) >= 4; x, grad = x[4:], grad[4:] {
				p, q, r, s := x[0]+mul(10, x[1]), x[2]-x[3], x[1]-mul(2, x[2]), x[0]-x[3]
				dp, dq, dr, ds := mul(2, p), mul(10, q), mul(4*r, sq(r)), mul(40*s, sq(s))
				grad[0], grad[1], grad[2], grad[3] = dp+ds, mul(10, dp)+dr, dq-mul(2, dr), -dq-ds
				f += sq(p) + mul(5, sq(q)) + sq(sq(r)) + mul(10, sq(sq(s)))
			}
			return f
		}),
		Hessian: BlockHessian{4, func(dst, x []float64, _ int) {
			r, s := mul(12, sq(x[1]-mul(2, x[2]))), mul(120, sq(x[0]-x[3]))
			dst[0], dst[1], dst[3] = 2+s, 20, -s
			dst[5], dst[6] = 200+r, -2*r
			dst[10], dst[11] = 10+mul(4, r), -10
			dst[15] = 10 + s
		}},
	}.inGroupsOf(4)
}

// RosenbrockPairs returns the sum over pairs (a, b) of 100(b − a²)² + (1−a)², from (−1.2, 1, …). n is even.
func RosenbrockPairs(n int) Problem {
	return Problem{
		Name: "rosenbrock-pairs", N: n, Start: Repeat(-1.2, 1), Minimum: new(0.0),
		Objective: Separable(func(grad, x []float64, _ int) (f float64) {
			for ; len(x) >= 2; x, grad = x[2:], grad[2:] {
				var term float64
				term, grad[0], grad[1] = rosenbrockTerm(x[0], x[1])
				f += term
			}
			return f
		}),
		Hessian: BlockHessian{2, func(dst, x []float64, _ int) {
			dst[0], dst[1] = rosenbrockBend(x[0], x[1])
			dst[3] = 200
		}},
	}.inGroupsOf(2)
}

// WhiteHolst returns the sum over pairs (a, b) of 100(b − a³)² + (1−a)², from (−1, 0.8, …). n is even.
func WhiteHolst(n int) Problem {
	return Problem{
		Name: "white-holst", N: n, Start: Repeat(-1, 0.8), Minimum: new(0.0),
		Objective: Separable(func(grad, x []float64, _ int) (f float64) {
			for ; len(x) >= 2; x, grad = x[2:], grad[2:] {
				a := x[0]
				height := x[1] - mul(a, sq(a))
				grad[0], grad[1] = mul(2, a-1)-mul(600*sq(a), height), 200*height
				f += mul(100, sq(height)) + sq(1-a)
			}
			return f
		}),
		Hessian: BlockHessian{2, func(dst, x []float64, _ int) {
			a := x[0]
			dst[0], dst[1], dst[3] = mul(1800, sq(sq(a)))-mul(1200*a, x[1]-mul(a, sq(a)))+2, -600*sq(a), 200
		}},
	}.inGroupsOf(2)
}

// Beale returns the sum over pairs (a, b) of (1.5 − a(1−b))² + (2.25 − a(1−b²))² + (2.625 − a(1−b³))²,
// from (1, 0.8, …). It is 0 at (3, 0.5, …). n is even.
func Beale(n int) Problem {
	// Residual k is its constant minus a·c[k], and the derivative of c[k] by b is −d[k].
	parts := func(a, b float64) (r, c, d [3]float64) {
		c, d = [3]float64{1 - b, 1 - sq(b), 1 - mul(b, sq(b))}, [3]float64{1, 2 * b, 3 * sq(b)}
		return [3]float64{1.5 - mul(a, c[0]), 2.25 - mul(a, c[1]), 2.625 - mul(a, c[2])}, c, d
	}
	return Problem{
		Name: "beale", N: n, Start: Repeat(1, 0.8), Minimum: new(0.0),
		Objective: Separable(func(grad, x []float64, _ int) (f float64) {
			for ; len(x) >= 2; x, grad = x[2:], grad[2:] {
				r, c, d := parts(x[0], x[1])
				grad[0], grad[1] = -2*dot3(&r, &c), 2*x[0]*dot3(&r, &d)
				f += dot3(&r, &r)
			}
			return f
		}),
		Hessian: BlockHessian{2, func(dst, x []float64, _ int) {
			a := x[0]
			r, c, d := parts(a, x[1])
			dst[0] = 2 * dot3(&c, &c)
			dst[1] = 2 * (dot3(&r, &d) - mul(a, dot3(&c, &d)))
			dst[3] = 2 * a * (mul(a, dot3(&d, &d)) + dot3(&r, &[3]float64{0, 2, 6 * x[1]}))
		}},
	}.inGroupsOf(2)
}

func dot3(u, v *[3]float64) float64 { return mul(u[0], v[0]) + mul(u[1], v[1]) + mul(u[2], v[2]) }

// Manevich returns Σ (1−xᵢ)²/2ⁱ from x = 0. Beyond i = 1074 the weights are 0 in floating point.
func Manevich(n int) Problem {
	return Problem{
		Name: "manevich", N: n, Minimum: new(0.0), Degree: 2, Quadratic: true,
		Objective: Separable(func(grad, x []float64, first int) (f float64) {
			weight := math.Ldexp(1, -first-1)
			for i, v := range x {
				half := mul(weight, v-1)
				f, grad[i], weight = f+mul(half, v-1), 2*half, weight/2
			}
			return f
		}),
		Hessian: BlockHessian{1, func(dst, _ []float64, i int) { dst[0] = math.Ldexp(1, -i) }},
	}
}
