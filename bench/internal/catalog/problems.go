package catalog

import "github.com/extremum/extremum/problems"

// Problem is an entry in the list of problems.
type Problem struct {
	Name, Summary string
	// N and Method are the defaults.
	N      int
	Method string
	Params []Param
	build  func(n int) problems.Problem
}

// Problems returns all problems, with their parameters at the defaults.
func Problems() []Problem {
	return []Problem{
		{"f1", "Σ i⁴xᵢ², condition number n⁴", 100, "ammi", nil, problems.F1},
		{"f2", "Σ i·|xᵢ|", 100, "ammi", nil, problems.F2},
		{"f3", "Σ aᵢ²xᵢ², with aᵢ from 1 to 100", 1_000_000, "ammi", nil, problems.F3},
		{"f4", "Σ aᵢ·|xᵢ|, with aᵢ from 1 to 100", 1_000_000, "ammi", nil, problems.F4},
	}
}
