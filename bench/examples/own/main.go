// Own is bench with a problem and a method of its own. Try "go run . run", or "go run . profile --problem cosh".
package main

import (
	"math"
	"os"

	"github.com/extremum/extremum/bench/cli"
	"github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

func cosh(n int, v cli.Values) problems.Problem {
	centre := v.Get("centre")
	return problems.Problem{N: n, Objective: problems.Separable(func(grad, x []float64, _ int) (f float64) {
		for i := range x {
			f, grad[i] = f+math.Cosh(x[i]-centre), math.Sinh(x[i]-centre)
		}
		return f
	})}
}

func heavyBall(cli.Values) methods.Method {
	return methods.Custom{Vectors: 1, NeedsSmooth: true, Step: func(w *methods.Workspace) error {
		w.Ops.Combine(w.Vectors[0], 0.1, w.Vectors[0], -0.5, w.Gradient)
		w.Ops.Axpy(w.X, 1, w.Vectors[0])
		return nil
	}}
}

func main() {
	os.Exit(cli.Main(
		cli.Problem{Name: "cosh", N: 100_000, Params: []cli.Param{{Name: "centre", Default: 1}}, Build: cosh},
		cli.Method{Name: "heavy-ball", Build: heavyBall}))
}
