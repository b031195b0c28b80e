package methods

import (
	"fmt"
	"math"
	"slices"
)

// Rule is a stopping rule with a tolerance ε. Below, x₊ is the iterate after x.
// Rules that compare the two also hold where the gradient is exactly zero.
type Rule string

// The stopping rules.
const (
	StopGap        Rule = "gap"        // f − f* ≤ ε
	StopGradient   Rule = "gradient"   // ‖g‖₂ ≤ ε
	StopStep       Rule = "step"       // ‖x₊ − x‖₂ ≤ ε
	StopCoordinate Rule = "coordinate" // ‖x₊ − x‖∞ < ε
	StopDecrease   Rule = "decrease"   // |f₊ − f| ≤ ε·t·‖g‖₂, with t the step's multiplier
	// StopCombined holds when f − f₊ < ε(1+|f₊|), ‖x₊ − x‖₂ < √ε(1+‖x₊‖₂) and ‖g₊‖₂ ≤ ∛ε(1+|f₊|).
	StopCombined Rule = "combined"
)

// Rules returns all stopping rules.
func Rules() []Rule {
	return []Rule{StopGap, StopGradient, StopStep, StopCoordinate, StopDecrease, StopCombined}
}

func (t *task) defaultRule() Rule {
	switch {
	case t.Minimum != nil:
		return StopGap
	case t.Nonsmooth:
		return StopStep
	default:
		return StopGradient
	}
}

func (t *task) checkRule() error {
	if !slices.Contains(Rules(), t.rule) {
		return fmt.Errorf("unknown stopping rule %q: the rules are %v", t.rule, Rules())
	}
	if t.rule == StopGap {
		return t.needMinimum("the stopping rule gap")
	}
	return nil
}

func (r Rule) measuresSteps() bool {
	return r == StopStep || r == StopCoordinate || r == StopCombined
}

// ruleCheck tests the stopping rule. It keeps its own copy of the last iterate,
// so the step that it measures is the one taken, whatever the method.
type ruleCheck struct {
	*run
	last  iterate
	lastX []float64
}

func newRuleCheck(r *run) ruleCheck {
	c := ruleCheck{run: r}
	if r.rule.measuresSteps() {
		c.lastX = r.vector()
	}
	return c
}

// holds must see every iterate, in order.
func (c *ruleCheck) holds(at iterate, iteration int) bool {
	switch c.rule {
	case StopGap:
		return at.f-*c.Minimum <= c.eps
	case StopGradient:
		return at.gradientNorm <= c.eps
	}
	holds := at.gradientNorm == 0 || iteration > 0 && c.holdsForStep(at)
	c.last = at
	if c.lastX != nil {
		c.ops.Copy(c.lastX, at.x)
	}
	return holds
}

func (c *ruleCheck) holdsForStep(at iterate) bool {
	switch c.rule {
	case StopStep:
		return c.ops.Norm(c.stepTo(at)) <= c.eps
	case StopCoordinate:
		return c.ops.MaxAbs(c.stepTo(at)) < c.eps
	case StopDecrease:
		return math.Abs(at.f-c.last.f) <= c.eps*at.t*c.last.gradientNorm
	default:
		scale := 1 + math.Abs(at.f)
		// Cubing the left side avoids math.Cbrt, whose bits vary with the architecture.
		slope := at.gradientNorm / scale
		return c.last.f-at.f < c.eps*scale && slope*slope*slope <= c.eps &&
			c.ops.Norm(c.stepTo(at)) < math.Sqrt(c.eps)*(1+c.ops.Norm(at.x))
	}
}

// stepTo returns x₊ − x, in the place of x.
func (c *ruleCheck) stepTo(at iterate) []float64 {
	c.ops.AddScaled(c.lastX, at.x, -1, c.lastX)
	return c.lastX
}
