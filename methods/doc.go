// Package methods solves the problems of package problems.
//
// [Solve] is the one driver: it counts, stops, traces and cancels, whatever the
// [Method]. A run's iterates depend on its inputs alone, not on the CPU or the
// number of workers, as long as the objective's values do not. Our own methods
// do not allocate in their iterations.
//
// An option for which 0 is a meaningful value is a pointer, and nil selects its
// default: write AMMI{Alpha: new(1.02)}.
package methods
