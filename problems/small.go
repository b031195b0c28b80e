package problems

import "gonum.org/v1/gonum/mat"

// CircleCubic returns (x₁² + x₂² − 1)² + (0.75x₁³ − x₂ + 0.9)² from (−0.5, −0.5).
// It is 0 at the two points where a circle meets a cubic.
func CircleCubic() Problem {
	residuals := func(x []float64) (circle, cubic, slope float64) {
		return sq(x[0]) + sq(x[1]) - 1, mul(0.75, sq(x[0])*x[0]) - x[1] + 0.9, mul(2.25, sq(x[0]))
	}
	return Problem{
		Name: "circle-cubic", N: 2, Start: Repeat(-0.5), Minimum: new(0.0),
		Objective: Func(func(grad, x []float64) float64 {
			circle, cubic, slope := residuals(x)
			grad[0] = mul(4*x[0], circle) + mul(2*slope, cubic)
			grad[1] = mul(4*x[1], circle) - mul(2, cubic)
			return sq(circle) + sq(cubic)
		}),
		Hessian: DenseHessian(func(dst *mat.SymDense, x []float64) {
			circle, cubic, slope := residuals(x)
			dst.SetSym(0, 0, mul(4, circle)+mul(8, sq(x[0]))+mul(2, sq(slope))+mul(9*x[0], cubic))
			dst.SetSym(0, 1, mul(8*x[0], x[1])-mul(2, slope))
			dst.SetSym(1, 1, mul(4, circle)+mul(8, sq(x[1]))+2)
		}),
	}
}

// Valley3 returns 100(x₃ − ((x₁+x₂)/2)²)² + (1−x₁)² + (1−x₂)² from (−1.2, 2, 0).
func Valley3() Problem {
	shape := func(x []float64) (mean, height float64) {
		mean = (x[0] + x[1]) / 2
		return mean, x[2] - sq(mean)
	}
	return Problem{
		Name: "valley3", N: 3, Start: Repeat(-1.2, 2, 0), Minimum: new(0.0),
		Objective: Func(func(grad, x []float64) float64 {
			mean, height := shape(x)
			pull := mul(200*mean, height)
			grad[0], grad[1], grad[2] = mul(2, x[0]-1)-pull, mul(2, x[1]-1)-pull, 200*height
			return mul(100, sq(height)) + sq(1-x[0]) + sq(1-x[1])
		}),
		Hessian: DenseHessian(func(dst *mat.SymDense, x []float64) {
			mean, height := shape(x)
			bend := mul(200, sq(mean)) - mul(100, height)
			for i := range 2 {
				dst.SetSym(i, i, bend+2)
				dst.SetSym(i, 2, -200*mean)
			}
			dst.SetSym(0, 1, bend)
			dst.SetSym(2, 2, 200)
		}),
	}
}
