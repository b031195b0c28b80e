package methods_test

import (
	"math"
	"testing"

	. "github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

// searching returns the methods that have a line search.
func searching() []Method {
	return []Method{CG{Search: Wolfe}, CG{Search: Exact}, CG{Beta: FletcherReeves}, PTerm{}, Gradient{Rule: StepExact}}
}

func TestSearchBacksOffFromOutsideTheDomain(t *testing.T) {
	for _, outside := range []float64{math.NaN(), math.Inf(1)} {
		barrier := scalar(0.01, func(x float64) (float64, float64) {
			if x <= 0 {
				return outside, outside
			}
			return 1000*x - math.Log(x), 1000 - 1/x
		})
		for _, m := range append(searching(), Gradient{}, GradientInterp{}, MCSG{}, Extragradient{}) {
			if r := converge(t, barrier, m, Settings{Tolerance: new(1e-6)}); !near(r.X[0], 0.001, 1e-10) {
				t.Errorf("%T%+v ended at %v", m, m, r.X)
			}
		}
	}
}

func TestFailedSearchKeepsTheBestPoint(t *testing.T) {
	for _, m := range searching() {
		// The slope never flattens before the domain ends, so no point meets the conditions.
		lowest := math.Inf(1)
		cliff := scalar(0, func(x float64) (float64, float64) {
			if x > 2.5 {
				return math.NaN(), math.NaN()
			}
			lowest = min(lowest, -x)
			return -x, -1
		})
		if r := solve(t, cliff, m, Settings{}); r.Status != Stalled || r.F != lowest || !near(r.X[0], 2.5, 1e-6) {
			t.Errorf("%T%+v: %s at %v, f = %v; the lowest seen was %v", m, m, r.Status, r.X, r.F, lowest)
		}
		wrongSign := scalar(1, func(x float64) (float64, float64) { return x * x, -2 * x })
		if r := solve(t, wrongSign, m, Settings{}); r.Status != Stalled || r.F > 1+1e-9 {
			t.Errorf("%T%+v with a wrong gradient: %s at f = %v", m, m, r.Status, r.F)
		}
	}
}

func TestMorsePotential(t *testing.T) {
	morse := scalar(1, func(r float64) (float64, float64) {
		e := math.Exp(-1.5 * (r - 0.5))
		return 2.5 * (1 - e) * (1 - e), 7.5 * (1 - e) * e
	})
	for _, m := range append(searching(), Gradient{}, GradientInterp{}, MCSG{}) {
		if r := converge(t, morse, m, Settings{}); !near(r.X[0], 0.5, 1e-8) {
			t.Errorf("%T%+v ended at %v", m, m, r.X)
		}
	}
}

func TestGradientConvergesAfterValuesStopChanging(t *testing.T) {
	p := problems.Problem{N: 100, Start: problems.Repeat(1), Objective: problems.Func(func(grad, x []float64) (f float64) {
		for i := range x {
			e, root := math.Exp(x[i]), math.Sqrt(float64(i+1))
			f, grad[i] = f+e-root*x[i], e-root
		}
		return f
	})}
	for _, m := range append(searching(), Gradient{}, GradientInterp{}, MCSG{}) {
		if r := converge(t, p, m, Settings{}); !near(r.F, -653.07867273306, 1e-10) || r.GradientNorm > 1e-8 {
			t.Errorf("%T%+v: f = %v, ‖g‖ = %v", m, m, r.F, r.GradientNorm)
		}
	}
}
