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
