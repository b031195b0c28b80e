package methods

import (
	"fmt"
	"math"
)

const (
	// runaway is the factor by which |f| must outgrow the start's to count as diverged.
	runaway = 1e30
	// astray is that factor for a run that has stopped making progress.
	astray = 1e6
	// minimumSlack is the relative error that a stated f* may have.
	minimumSlack = 1e-10
	// A run at kinks has settled once f has been within calmBand tolerances of its least for calmSteps.
	calmBand  = 100
	calmSteps = 20
	// A run stalls after this many steps without progress, plus a share of those it has taken.
	descentPatience   = 200
	wanderingPatience = 50_000
)

// watch follows a run for signs that it will never converge.
type watch struct {
	*task
	plan plan

	startF, bestF, bestGradient float64
	lastProgress                int
	// calm counts the latest steps in a row that ended near the least f.
	calm int
}

// observe takes in an iterate, and returns a status if the run must end there.
func (w *watch) observe(at iterate, iteration int) (Status, string) {
	if iteration == 0 {
		w.startF, w.bestF, w.bestGradient = at.f, at.f, at.gradientNorm
	}
	before := w.bestF
	if at.f < w.bestF {
		w.bestF, w.lastProgress = at.f, iteration
	}
	if w.settles {
		if w.calm++; !(max(at.f, before)-w.bestF <= calmBand*w.eps*(1+math.Abs(at.f))) {
			w.calm = 0
		}
	}
	// Near a smooth minimum the gradient shows progress long after f has stopped.
	if !w.Nonsmooth && at.gradientNorm < w.bestGradient {
		w.bestGradient, w.lastProgress = at.gradientNorm, iteration
	}
	switch growth := math.Abs(at.f) / max(1, math.Abs(w.startF)); {
	case !finite(at.f):
		return NotFinite, fmt.Sprintf("f is %v", at.f)
	case !finite(at.gradientNorm):
		return NotFinite, fmt.Sprintf("the gradient's norm is %v", at.gradientNorm)
	case growth > runaway || growth > astray && at.f > w.bestF && w.exhausted(iteration):
		return Diverged, fmt.Sprintf("f went from %.3g to %.3g", w.startF, at.f)
	case w.reliesOnMinimum() && w.belowMinimum():
		return Stalled, ""
	}
	return "", ""
}

// settled reports whether f agrees with a short step that the run is over.
func (w *watch) settled(at iterate) bool {
	return !w.settles || w.calm >= calmSteps || at.gradientNorm == 0
}

func (w *watch) exhausted(iteration int) bool {
	switch idle := iteration - w.lastProgress; {
	case w.rule == StopNoise:
		return false
	case w.plan.wanders:
		return idle > wanderingPatience+w.lastProgress
	default:
		return idle > descentPatience+w.lastProgress/4
	}
}

// slowness explains why a run has used up the default limit on steps, if its method knows.
func (w *watch) slowness(iterations int) string {
	if iterations < defaultMaxIterations || w.rule == StopNoise {
		return ""
	}
	return w.plan.slow
}

func (w *watch) reliesOnMinimum() bool { return w.rule == StopGap || w.plan.usesMinimum }

// slack is how far from f* a value may be before the two disagree.
func (w *watch) slack() float64 { return math.FMA(minimumSlack, math.Abs(*w.Minimum), w.eps) }

func (w *watch) belowMinimum() bool { return w.bestF < *w.Minimum-w.slack() }

// explain adds to the reason for a status any doubt that the run casts on f*.
func (w *watch) explain(status Status, reason string, iterations int) string {
	doubt := w.doubt(status, iterations)
	if reason != "" && doubt != "" {
		return reason + "; " + doubt
	}
	return reason + doubt
}

func (w *watch) doubt(status Status, iterations int) string {
	if w.Minimum == nil {
		return ""
	}
	fstar := *w.Minimum
	if w.belowMinimum() && w.Curvature != nil && w.Minimum == w.listedMinimum {
		return fmt.Sprintf("f fell to %g, below f* = %g: the matrix is not positive definite", w.bestF, fstar)
	}
	if w.belowMinimum() {
		return fmt.Sprintf("f* = %g is too high: f fell below it, to %g", fstar, w.bestF)
	}
	if listed := w.listedMinimum; listed != nil && math.Abs(fstar-*listed) > w.slack() {
		side := "low"
		if fstar > *listed {
			side = "high"
		}
		return fmt.Sprintf("f* = %g is too %s: the minimum of %s is %g", fstar, side, w.Name, *listed)
	}
	gaveUp := status == Stalled || status == Diverged || status != Converged && iterations > 2*w.lastProgress+descentPatience
	if gap := w.bestF - fstar; gaveUp && w.reliesOnMinimum() && gap > max(w.slack(), defaultTolerance) {
		return fmt.Sprintf("f stayed %.3g above f* = %g, which may be too low, or out of the method's reach from this start", gap, fstar)
	}
	return ""
}
