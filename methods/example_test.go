package methods_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

func ExampleSolve() {
	result, err := methods.Solve(context.Background(), problems.F3(5000), methods.AMMI{Alpha: new(1.02)}, methods.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, "in", result.Iterations, "steps")
	// Output: converged in 724 steps
}

// An objective in block form runs on all workers.
func ExampleSolve_ownObjective() {
	problem := problems.Problem{
		N: 100_000,
		Objective: problems.Separable(func(grad, x []float64, _ int) (f float64) {
			for i := range x {
				e := math.Exp(x[i])
				f += e - 2*x[i]
				grad[i] = e - 2
			}
			return f
		}),
	}
	result, err := methods.Solve(context.Background(), problem, methods.CG{}, methods.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.6f\n", result.Status, result.X[0])
	// Output: converged at 0.693147
}
