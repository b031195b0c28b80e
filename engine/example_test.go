package engine_test

import (
	"fmt"
	"log"

	"github.com/extremum/extremum/engine"
)

func ExampleReduce() {
	pool, err := engine.NewPool(0)
	if err != nil {
		log.Fatal(err)
	}
	defer pool.Close()

	x := pool.Vector(1_000_000)
	total := engine.Reduce(pool, len(x), x, func(x []float64, lo, hi int) (part engine.Partial) {
		for i := lo; i < hi; i++ {
			x[i] = float64(i + 1)
			part.Sum[0] += x[i]
		}
		return part
	})
	fmt.Printf("%.0f\n", total.Sum[0])
	// Output: 500000500000
}
