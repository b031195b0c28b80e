// Package problems describes what the methods solve, and provides standard test problems.
//
// To solve a problem of your own, fill in a [Problem] with one of three kinds of
// objective, from the most general to the fastest:
//
//   - [Func] evaluates the whole vector at once;
//   - [Separable] evaluates one block at a time, on all workers;
//   - [Weighted] is a sum of weighted squares or absolute values, and runs in assembly.
//
// Formulas in this package count indices from 1, as the literature does.
package problems
