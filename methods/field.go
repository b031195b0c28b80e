package methods

import (
	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/problems"
)

// field is an inequality's operator and set at work. On a box or all of Rⁿ it
// projects each block while that is in cache, and on other sets in sweeps of their own.
type field struct {
	*run
	*problems.Inequality
	box *problems.Box
	// whole is the set, if it needs the whole vector.
	whole problems.Set
}

func newField(r *run, q *problems.Inequality) field {
	if box, ok := q.Set.(problems.Box); ok {
		return field{run: r, Inequality: q, box: &box}
	}
	return field{run: r, Inequality: q, whole: q.Set}
}

func (f *field) project(x []float64) {
	if f.Set != nil {
		f.Set.Project(f.ops, x)
	}
}

// apply stores F(x) to the given accuracy, or exactly if that is 0.
func (f *field) apply(dst, x []float64, accuracy float64) (merit float64) {
	if f.evaluations++; f.Merit == "" {
		f.unusedValues++
	}
	if f.Approximate != nil && accuracy > 0 {
		return f.Approximate(f.ops, dst, x, accuracy)
	}
	return f.Operator(f.ops, dst, x)
}

// projectedStep sets dst = π(x − β(fy + αy)). dst may be x, unless y is x too.
func (f *field) projectedStep(dst, x []float64, beta float64, fy []float64, alpha float64, y []float64) {
	type call struct {
		*field
		dst, x, fy, y []float64
		beta, alpha   float64
	}
	engine.Reduce(f.ops.Pool(), f.N, call{f, dst, x, fy, y, beta, alpha}, func(c call, lo, hi int) (none engine.Partial) {
		dst := c.dst[lo:hi]
		c.ops.AddScaled(dst, c.x[lo:hi], -c.beta, c.fy[lo:hi])
		if c.alpha > 0 {
			c.ops.Axpy(dst, -c.beta*c.alpha, c.y[lo:hi])
		}
		if c.box != nil {
			c.box.Clamp(dst, lo)
		}
		return none
	})
	if f.whole != nil {
		f.whole.Project(f.ops, dst)
	}
}

// measure stores F(x) in fx, and returns x with its merit and residual.
func (f *field) measure(fx, x, scratch []float64, accuracy float64) iterate {
	at := iterate{x: x, f: f.apply(fx, x, accuracy), gradientNorm: f.ops.Norm(fx)}
	// A projection could hide an infinite F.
	if f.Set != nil && finite(at.gradientNorm) {
		f.projectedStep(scratch, x, 1, fx, 0, nil)
		at.gradientNorm = f.ops.Distance(x, scratch)
	}
	if f.Merit == "" {
		at.f = at.gradientNorm
	}
	return at
}
