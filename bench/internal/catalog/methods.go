package catalog

import "github.com/extremum/extremum/methods"

// Method is an entry in the list of methods.
type Method struct {
	Name, Summary string
	// value points to the struct that Params write.
	value  methods.Method
	Params []Param
}

// Methods returns all methods, with their parameters at the defaults.
func Methods() []Method {
	return []Method{polyak(), ammi(), cg()}
}

func gamma(field *float64) Param {
	return param(field, parsePositive, "gamma", "the problem's degree", "factor of the step length")
}

func search(field *methods.Search) Param {
	return param(field, oneOf(methods.Exact, methods.Wolfe), "search", "exact on quadratics, else wolfe", "line search: exact or wolfe")
}

func polyak() Method {
	m := new(methods.Polyak)
	return Method{"polyak", "subgradient steps of Polyak's length; needs f*", m, []Param{gamma(&m.Gamma)}}
}

func ammi() Method {
	m := new(methods.AMMI)
	return Method{"ammi", "analogue of the minimal iterations method; needs f*", m, []Param{
		param(&m.Alpha, optional(ParseNumber), "alpha", "1", "weight of the old direction, from 0 to 2"),
		gamma(&m.Gamma),
		param(&m.Restart, optional(ParseCount), "restart", "500 if nonsmooth, else 0", "steps between restarts; 0 for never"),
		param(&m.Smooth, parseBool, "smooth", "false", "answer with a weighted average of the iterates"),
	}}
}

func cg() Method {
	m := new(methods.CG)
	return Method{"cg", "conjugate gradients; for smooth problems", m, []Param{
		param(&m.Beta, oneOf(methods.FletcherReeves, methods.PolakRibiere), "beta", "prp", "formula: fr or prp"),
		search(&m.Search),
	}}
}
