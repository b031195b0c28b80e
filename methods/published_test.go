package methods_test

import (
	"testing"

	. "github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

func TestStepCountsOnF3(t *testing.T) {
	sizes := []int{5000, 10_000, 25_000}
	for _, row := range []struct {
		method Method
		steps  []float64
	}{
		{CG{}, []float64{641, 657, 679}},
		{CG{Beta: FletcherReeves}, []float64{641, 657, 679}},
		{AMMI{}, []float64{722, 739, 760}},
		{AMMI{Alpha: new(1.02), Restart: new(1000)}, []float64{724, 739, 761}},
		{AMMI{Alpha: new(1.02), Restart: new(1000), Smooth: true}, []float64{642, 658, 679}},
	} {
		for i, n := range sizes {
			if r := converge(t, problems.F3(n), row.method, Settings{}); !near(float64(r.Iterations), row.steps[i], 1) {
				t.Errorf("%T%+v, n = %d: %d steps, want %v", row.method, row.method, n, r.Iterations, row.steps[i])
			}
		}
	}
}

// Counts on f1 move with rounding, so they get a band of a fifth around those of an independent implementation.
func TestStepCountsOnF1(t *testing.T) {
	for n, want := range map[int][2]float64{10: {12, 12}, 50: {161, 175}, 100: {614, 630}, 300: {5405, 5850}} {
		for i, m := range []Method{CG{}, AMMI{}} {
			if r := converge(t, problems.F1(n), m, Settings{}); !near(float64(r.Iterations), want[i], want[i]/5) {
				t.Errorf("%T, n = %d: %d steps, want about %v", m, n, r.Iterations, want[i])
			}
		}
	}
}

func TestPolyakOnF2(t *testing.T) {
	for n, want := range map[int]float64{10: 2257, 50: 243_536} {
		if r := converge(t, problems.F2(n), Polyak{}, Settings{}); !near(float64(r.Iterations), want, want/10) {
			t.Errorf("n = %d: %d steps, want about %v", n, r.Iterations, want)
		}
	}
}

func TestAMMISolvesTheNonsmoothProblems(t *testing.T) {
	for _, p := range []problems.Problem{problems.F2(100), problems.F4(5000)} {
		if r := converge(t, p, AMMI{}, Settings{}); r.F > p.Tolerance || r.Evaluations != r.Iterations+1 {
			t.Errorf("%s: f = %g after %d steps and %d evaluations", p.Name, r.F, r.Iterations, r.Evaluations)
		}
	}
}

func TestMCSGStepCounts(t *testing.T) {
	for _, c := range []struct {
		p             problems.Problem
		shrink, steps float64
	}{{problems.F3(5000), 0.9, 828}, {problems.F4(5000), 0.999, 17_468}, {problems.F2(10), 0.999, 12_000}, {problems.F2(300), 0.999, 18_500}} {
		if r := converge(t, c.p, MCSG{Shrink: c.shrink}, Settings{}); !near(float64(r.Iterations), c.steps, c.steps/20) {
			t.Errorf("%s, n = %d: %d steps, want about %v", c.p.Name, c.p.N, r.Iterations, c.steps)
		}
	}
}

func until(rule Rule, eps float64) Settings { return Settings{Stop: rule, Tolerance: &eps} }

func from(p problems.Problem, start ...float64) problems.Problem {
	p.Start = problems.Repeat(start...)
	return p
}

// Runs of hundreds of steps end when f stops changing in its last bit, so their counts get a band.
func TestDecayingStepsOnCircleCubic(t *testing.T) {
	for _, c := range []struct{ eps, alpha, steps, band, x, y, f float64 }{
		{0.1, 0.3, 6, 0, 0.4229759, 0.8374543, 0.028575675162},
		{0.001, 0.3, 558, 15, 0.3596965, 0.9334269, 2.6258457387e-6},
		{0.01, 0.2, 584, 15, 0.3228877, 0.9422401, 3.5159373008e-4},
		{0.0001, 0.145, 541, 15, -0.9846633, 0.1818098, 1.1560956324e-5},
	} {
		r := converge(t, problems.CircleCubic(), Gradient{Rule: StepDecay, Alpha: c.alpha}, until(StopDecrease, c.eps))
		if !near(float64(r.Iterations), c.steps, c.band) || !near(r.X[0], c.x, 5e-8) || !near(r.X[1], c.y, 5e-8) || !near(r.F/c.f, 1, 1e-10) {
			t.Errorf("%+v: %d steps to %v, f = %v", c, r.Iterations, r.X, r.F)
		}
	}
	if r := converge(t, problems.CircleCubic(), Gradient{Rule: StepDecay, Alpha: 0.15}, until(StopDecrease, 0.01)); r.Iterations != 7 {
		t.Errorf("α = 0.15: %d steps", r.Iterations)
	}
}

func TestInterpolationOnCircleCubic(t *testing.T) {
	const first, second = 0.3569699719, -0.9817026484
	for _, c := range []struct {
		m                 GradientInterp
		steps, band, x, f float64
	}{
		{GradientInterp{Alpha: 0.35}, 139, 0, second, 7.02374e-11},
		{GradientInterp{Alpha: 0.4}, 57, 0, second, 1.2402905e-13},
		{GradientInterp{Alpha: 0.1, Unguarded: true}, 537, 5, first, 0},
		{GradientInterp{Alpha: 0.3, Unguarded: true}, 102, 3, first, 0},
	} {
		r := converge(t, problems.CircleCubic(), c.m, until(StopCoordinate, 1e-6))
		if !near(float64(r.Iterations), c.steps, c.band) || !near(r.X[0], c.x, 1e-4) || c.f > 0 && !near(r.F/c.f, 1, 1e-6) {
			t.Errorf("%+v: %d steps to %v, f = %v", c, r.Iterations, r.X, r.F)
		}
	}
	// The first parabola from α = 0.1 has no minimum.
	if r := solve(t, problems.CircleCubic(), GradientInterp{}, Settings{MaxIterations: new(1)}); r.F != r.FBest {
		t.Errorf("the first step went uphill, to %v", r.F)
	}
}

// The reference used another exact search, so counts get a band of 10% and 3 steps.
func TestPTermStepCounts(t *testing.T) {
	for _, c := range []struct {
		p     problems.Problem
		steps []float64
	}{
		{problems.Valley3(), []float64{209, 33, 20, 21, 23, 26}},
		{from(problems.Valley3(), -2, 2, 4), []float64{74, 29, 23, 24, 29, 32}},
		{problems.Powell(4), []float64{59, 25, 30, 25, 26, 26}},
		{from(problems.Powell(4), 1), []float64{26, 28, 24, 25, 27, 30}},
		{from(problems.Rosenbrock(8), 2, 4), []float64{154, 61}},
		{problems.Rosenbrock(20), []float64{286, 224}},
		{from(problems.Rosenbrock(20), 0), []float64{278, 288}},
		{problems.Beale(100), []float64{9, 11}},
		{problems.Manevich(200), []float64{11, 11}},
	} {
		for i, want := range c.steps {
			p := []int{2, 3, 4, 5, 7, 10}[i]
			if r := converge(t, c.p, PTerm{P: p, Search: Exact}, until(StopCombined, 1e-6)); !near(float64(r.Iterations), want, 3+want/10) || r.F > 1e-3 {
				t.Errorf("%s, p = %d: %d steps to f = %g, want about %v", c.p.Name, p, r.Iterations, r.F, want)
			}
		}
		converge(t, c.p, PTerm{}, Settings{})
	}
}

// The reference damped its steps differently, so counts get a band of a fifth and 2 steps.
func TestNewtonStepCounts(t *testing.T) {
	for _, c := range []struct {
		problem func(int) problems.Problem
		start   []float64
		steps   [4]float64 // midpoint and three-step at n = 4, then at n = 100
	}{
		{problems.Penalty, []float64{10}, [4]float64{12, 7, 13, 6}},
		{problems.Penalty, []float64{5}, [4]float64{10, 7, 11, 6}},
		{problems.WhiteHolst, []float64{-1, 0.8}, [4]float64{24, 23, 24, 23}},
		{problems.WhiteHolst, []float64{0}, [4]float64{21, 15, 21, 15}},
		{problems.Powell, []float64{3, -1, 0, 1}, [4]float64{38, 3, 34, 3}},
		{problems.Powell, []float64{30, -10, 0, 10}, [4]float64{42, 4, 39, 4}},
		{problems.Penalty1, []float64{10}, [4]float64{12, 3, 16, 3}},
		{problems.Penalty1, []float64{5}, [4]float64{11, 3, 14, 3}},
	} {
		for i, want := range c.steps {
			p, m := from(c.problem([]int{4, 100}[i/2]), c.start...), []Method{NewtonMidpoint{}, NewtonThreeStep{}}[i%2]
			r := converge(t, p, m, until(StopStep, 1e-8))
			if !near(float64(r.Iterations), want, 2+want/5) || !near(r.F, *p.Minimum, 1e-12) || r.Hessians != r.Iterations {
				t.Errorf("%s, n = %d, from %v, %T: %d steps and %d Hessians to f = %v", p.Name, p.N, c.start, m, r.Iterations, r.Hessians, r.F)
			}
		}
	}
}

func TestSubgradientMethodsOnTheStandardProblems(t *testing.T) {
	for _, p := range []problems.Problem{problems.MaxQ(50), problems.ChainedLQ(50), problems.ChainedCB3I(50), problems.ChainedCB3II(50)} {
		converge(t, p, AMMI{}, Settings{})
		converge(t, p, MCSG{}, Settings{})
	}
}
