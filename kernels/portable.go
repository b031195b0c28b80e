package kernels

import (
	"math"

	"github.com/extremum/extremum/kernels/asm"
)

// The functions in this file and in portable_weighted.go define the kernels.
// The assembly must give the same bits.

func portableTable() *asm.Table {
	return &asm.Table{
		Dot:           dotGo,
		Sum:           sumGo,
		SumSquares:    func(x []float64) float64 { return dotGo(x, x) },
		ScaledSquares: scaledSquaresGo,
		Separation:    separationGo,
		Scale:         scaleGo,
		AddScaled:     addScaledGo,
		Combine:       combineGo,
		Swap:          swapGo,
		Step:          stepGo,
		Products:      productsGo,
		SquaresRamp:   family{}.passes(),
		SquaresSlice:  family{stored: true}.passes(),
		AbsRamp:       family{abs: true}.passes(),
		AbsSlice:      family{abs: true, stored: true}.passes(),
	}
}

// lanes is a sum in progress, in which element i goes to lane i%8.
type lanes [8]float64

func (l *lanes) addProduct(i int, a, b float64) { l[i&7] = math.FMA(a, b, l[i&7]) }

func (l *lanes) total() float64 {
	return ((l[0] + l[4]) + (l[2] + l[6])) + ((l[1] + l[5]) + (l[3] + l[7]))
}

// wideLanes is a sum in progress over 32 lanes.
type wideLanes [32]float64

// wideLane returns the lane of element i of n: i%32 in whole rounds of 32, and i%8 after them.
func wideLane(i, n int) int {
	if i < n&^31 {
		return i & 31
	}
	return i & 7
}

func (w *wideLanes) total() float64 {
	var l lanes
	for i := range l {
		l[i] = (w[i] + w[i+16]) + (w[i+8] + w[i+24])
	}
	return l.total()
}

func dotGo(x, y []float64) float64 {
	var sum wideLanes
	y = y[:len(x)]
	for i, v := range x {
		j := wideLane(i, len(x))
		sum[j] = math.FMA(v, y[i], sum[j])
	}
	return sum.total()
}

func sumGo(x []float64) float64 {
	var sum wideLanes
	for i, v := range x {
		sum[wideLane(i, len(x))] += v
	}
	return sum.total()
}

func scaledSquaresGo(x []float64, a float64) float64 {
	var sum wideLanes
	for i, v := range x {
		j := wideLane(i, len(x))
		sum[j] = math.FMA(a*v, a*v, sum[j])
	}
	return sum.total()
}

func separationGo(x, y []float64, a float64) float64 {
	var sum wideLanes
	for i, v := range x {
		j, d := wideLane(i, len(x)), a*(v-y[i])
		sum[j] = math.FMA(d, d, sum[j])
	}
	return sum.total()
}

func scaleGo(dst, x []float64, a float64) {
	for i, v := range x[:len(dst)] {
		dst[i] = a * v
	}
}

func addScaledGo(dst, y, x []float64, a float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = math.FMA(a, x[i], y[i])
	}
}

func combineGo(dst, x, y []float64, a, b float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = math.FMA(a, x[i], b*y[i])
	}
}

func swapGo(x, y []float64) {
	for i, v := range y[:len(x)] {
		x[i], y[i] = v, x[i]
	}
}

func stepGo(dst, x, p, g []float64, beta, t float64) {
	x, p, g = x[:len(dst)], p[:len(dst)], g[:len(dst)]
	for i := range dst {
		d := math.FMA(beta, p[i], g[i])
		p[i], dst[i] = d, math.FMA(-t, d, x[i])
	}
}

func productsGo(g, old, p []float64) (_, _, _, _ float64) {
	var gp, gg, pp, cross lanes
	old, p = old[:len(g)], p[:len(g)]
	for i, v := range g {
		gp.addProduct(i, v, p[i])
		gg.addProduct(i, v, v)
		pp.addProduct(i, p[i], p[i])
		cross.addProduct(i, v, old[i])
	}
	return gp.total(), gg.total(), pp.total(), cross.total()
}
