package problems_test

import (
	"fmt"

	"github.com/extremum/extremum/problems"
)

func ExampleCheckDerivatives() {
	p := problems.Problem{N: 2, Objective: problems.Func(func(grad, x []float64) float64 {
		grad[0], grad[1] = 2*x[0], x[1] // the second lacks a factor
		return x[0]*x[0] + x[1]*x[1]
	})}
	fmt.Println(problems.CheckDerivatives(p, []float64{1, 3}))
	// Output: gradient[1] is 3, but differences of f give 6
}
