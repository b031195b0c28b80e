package kernels

import (
	"math"

	"github.com/extremum/extremum/kernels/asm"
)

// family is one kind of weighted objective, in portable Go.
type family struct{ abs, stored bool }

func (f family) passes() asm.Passes {
	return asm.Passes{Value: f.valueGo, Gradient: f.gradientGo, Advance: f.advanceGo, Probe: f.probeGo}
}

// weight returns the factor that derivative needs at index i.
func (f family) weight(i int, w []float64, first, base, slope float64) float64 {
	var a float64
	if f.stored {
		a = w[i]
	} else {
		a = math.FMA(first+float64(i), slope, base)
	}
	switch {
	case f.abs:
		return a
	case f.stored:
		return a + a
	default:
		return (a + a) * a
	}
}

func (f family) derivative(weight, x float64) float64 {
	if !f.abs {
		return weight * x
	}
	if math.Abs(x) > 0 {
		return math.Float64frombits(math.Float64bits(weight) | math.Float64bits(x)&(1<<63))
	}
	return 0
}

func (f family) valueGo(x, w []float64, first, base, slope float64) (_, _ float64) {
	var gx, gg lanes
	for i, v := range x {
		g := f.derivative(f.weight(i, w, first, base, slope), v)
		gx.addProduct(i, g, v)
		gg.addProduct(i, g, g)
	}
	return gx.total(), gg.total()
}

func (f family) gradientGo(x, dst, w []float64, first, base, slope float64) float64 {
	var gx lanes
	for i, v := range x {
		dst[i] = f.derivative(f.weight(i, w, first, base, slope), v)
		gx.addProduct(i, dst[i], v)
	}
	return gx.total()
}

func (f family) advanceGo(x, p, w []float64, first, base, slope, beta, t float64) (_, _, _, _, _ float64) {
	var gx, gp, gg, pp, cross lanes
	for i, v := range x {
		weight := f.weight(i, w, first, base, slope)
		old := f.derivative(weight, v)
		d := math.FMA(beta, p[i], old)
		v = math.FMA(-t, d, v)
		g := f.derivative(weight, v)
		p[i], x[i] = d, v
		gx.addProduct(i, g, v)
		gp.addProduct(i, g, d)
		gg.addProduct(i, g, g)
		pp.addProduct(i, d, d)
		cross.addProduct(i, g, old)
	}
	return gx.total(), gp.total(), gg.total(), pp.total(), cross.total()
}

func (f family) probeGo(x, p, w []float64, first, base, slope, beta, t float64) (_, _, _ float64) {
	var gx, gp, pp lanes
	for i, v := range x {
		weight := f.weight(i, w, first, base, slope)
		d := math.FMA(beta, p[i], f.derivative(weight, v))
		v = math.FMA(-t, d, v)
		g := f.derivative(weight, v)
		gx.addProduct(i, g, v)
		gp.addProduct(i, g, d)
		pp.addProduct(i, d, d)
	}
	return gx.total(), gp.total(), pp.total()
}
