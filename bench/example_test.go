package bench_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/extremum/extremum/bench"
	"github.com/extremum/extremum/kernels"
	"github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

func ExampleMeasure() {
	ops, err := kernels.New(nil, kernels.Auto)
	if err != nil {
		log.Fatal(err)
	}
	solve := bench.SolveCase(problems.F3(5000), "cg", methods.CG{}, methods.Settings{})
	result, err := bench.Measure(context.Background(), solve, bench.Options{Ops: ops, Samples: 6, SampleTime: time.Millisecond})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Name, len(result.Samples), result.Outcome.Iterations)
	// Output: Solve/problem=f3/method=cg/n=5000 6 641
}
