package kernels_test

import (
	"fmt"
	"log"

	"github.com/extremum/extremum/engine"
	"github.com/extremum/extremum/kernels"
)

func ExampleNew() {
	pool, err := engine.NewPool(0)
	if err != nil {
		log.Fatal(err)
	}
	defer pool.Close()
	ops, err := kernels.New(pool, kernels.Auto)
	if err != nil {
		log.Fatal(err)
	}

	x, y := []float64{3, 4}, []float64{1, 1}
	ops.Axpy(y, 2, x)
	fmt.Println(y, ops.Dot(x, y), ops.Norm(x))
	// Output: [7 9] 57 5
}
