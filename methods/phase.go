package methods

import "github.com/extremum/extremum/engine"

// The phases that label a CPU profile of a solve on an observed pool.
var (
	objectivePhase  = engine.NewPhase("objective")
	stepPhase       = engine.NewPhase("direction and step")
	fusedPhase      = engine.NewPhase("objective and step, fused")
	searchPhase     = engine.NewPhase("line search")
	projectionPhase = engine.NewPhase("projection")
	hessianPhase    = engine.NewPhase("Hessian")
	rulePhase       = engine.NewPhase("stopping rule")
)

func (r *run) enter(phase *engine.Phase) (previous *engine.Phase) { return r.ops.Pool().Enter(phase) }

// beforeObjective is what leaveObjective needs to know.
type beforeObjective struct {
	phase  *engine.Phase
	sweeps int
}

func (r *run) enterObjective() beforeObjective {
	return beforeObjective{r.enter(objectivePhase), r.ops.Pool().Sweeps()}
}

// leaveObjective counts one sweep for an objective that ran none on the pool.
func (r *run) leaveObjective(before beforeObjective) {
	if r.ops.Pool().Sweeps() == before.sweeps {
		r.ops.Pool().Count(r.N, 1, 1)
	}
	r.enter(before.phase)
}
