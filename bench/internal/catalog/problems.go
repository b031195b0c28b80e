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
		{"f2", "Σ i·|xᵢ|", 50, "ammi", nil, problems.F2},
		{"f3", "Σ aᵢ²xᵢ², with aᵢ from 1 to 100", 1_000_000, "ammi", nil, problems.F3},
		{"f4", "Σ aᵢ·|xᵢ|, with aᵢ from 1 to 100", 1_000_000, "ammi", nil, problems.F4},
		fixedSize("the meeting points of a circle and a cubic; n = 2", "gradient", problems.CircleCubic()),
		fixedSize("a curved valley; n = 3", "pterm", problems.Valley3()),
		{"powell", "Powell's singular function; n is a multiple of 4", 4, "pterm", nil, problems.Powell},
		{"rosenbrock", "Rosenbrock's function over a chain", 20, "pterm", nil, problems.Rosenbrock},
		{"rosenbrock-pairs", "Rosenbrock's function over disjoint pairs", 20, "pterm", nil, problems.RosenbrockPairs},
		{"beale", "Beale's function over disjoint pairs", 100, "pterm", nil, problems.Beale},
		{"manevich", "Σ (1−xᵢ)²/2ⁱ", 200, "pterm", nil, problems.Manevich},
		{"penalty", "Σ (xᵢ−1)² over i < n, plus (Σxᵢ² − ¼)²", 100, "newton-three-step", nil, problems.Penalty},
		{"penalty1", "10⁻⁵·Σ(xᵢ−1)² + (Σxᵢ² − ¼)², which has a saddle", 100, "newton-three-step", nil, problems.Penalty1},
		{"white-holst", "100(b − a³)² + (1−a)² over disjoint pairs", 100, "newton-three-step", nil, problems.WhiteHolst},
		{"maxq", "the largest xᵢ²", 100, "ammi", nil, problems.MaxQ},
		{"chained-lq", "a chain of maxima of a linear and a quadratic term", 100, "ammi", nil, problems.ChainedLQ},
		{"chained-cb3-1", "a chain of maxima of three terms", 100, "ammi", nil, problems.ChainedCB3I},
		{"chained-cb3-2", "the maximum of three chains", 100, "ammi", nil, problems.ChainedCB3II},
		inequality("rotation", "F = (b, −a) over disjoint pairs", 1000, problems.Rotation),
		inequality("flat", "every Fᵢ = mean(x) − 1, which has many solutions", 4, problems.Flat),
		inequality("game", "rock–paper–scissors with n strategies; x = (y, λ) has length 2n", 3, problems.Game),
		inequality("equilibrium", "Φ(v,w) = (Cv + q, w) on [0,1]ⁿ; x = (w, v) has length 2n", 100, problems.Equilibrium),
	}
}

func fixedSize(summary, method string, p problems.Problem) Problem {
	return Problem{p.Name, summary, p.N, method, nil, func(int) problems.Problem { return p }}
}

func inequality(name, summary string, n int, build func(int) problems.Problem) Problem {
	var noise float64
	return Problem{
		name, summary, n, "extragradient",
		[]Param{param(&noise, parseNotNegative, "noise", "0", "size δ of an error added to F; extragradient-reg stops in time for it")},
		func(n int) problems.Problem { return problems.WithNoise(build(n), noise) },
	}
}
