package methods_test

import (
	"errors"
	"testing"

	. "github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

func TestACustomMethodFollowsTheBuiltInOne(t *testing.T) {
	own := Custom{NeedsMinimum: true, Step: func(w *Workspace) error {
		w.Ops.Axpy(w.X, -1e-5, w.Gradient)
		return nil
	}}
	steps := Settings{MaxIterations: new(30)}
	got, err := Solve(t.Context(), problems.F3(100), own, steps)
	want, _ := Solve(t.Context(), problems.F3(100), Gradient{Rule: StepConstant, Alpha: 1e-5}, steps)
	if err != nil || got.Checksum() != want.Checksum() || got.Evaluations != want.Evaluations {
		t.Errorf("%+v, %v", got, err)
	}
}

func TestACustomMethodThatGivesUpReturnsAPointWithItsValue(t *testing.T) {
	r, err := Solve(t.Context(), problems.F2(1), Custom{Step: func(w *Workspace) error {
		w.X[0] = 7
		return errors.New("no luck")
	}}, Settings{})
	if err != nil || r.Status != Stalled || r.X[0] != 7 || r.F != 7 || r.FBest != 1 || r.Message[:7] != "no luck" {
		t.Errorf("%+v, %v", r, err)
	}
}
