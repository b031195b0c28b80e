package main

import "strings"

// wide is the number of lanes of kernels that do so little per element that
// one chain of additions would hold them back.
const wide = 32

func list(names string) []string { return strings.Fields(names) }

// vectorKernels are the operations on plain vectors.
func vectorKernels() []kernel {
	return []kernel{
		{"dot", list("x y"), nil, list("sum"), wide, func(p *program) {
			p.sumProduct("sum", p.load("x"), p.load("y"))
		}},
		{"sum", list("x"), nil, list("sum"), wide, func(p *program) {
			p.sum("sum", p.load("x"))
		}},
		{"sumSquares", list("x"), nil, list("sum"), wide, func(p *program) {
			x := p.load("x")
			p.sumProduct("sum", x, x)
		}},
		{"scaledSquares", list("x"), list("a"), list("sum"), wide, func(p *program) {
			x := p.mul(p.scalar("a"), p.load("x"))
			p.sumProduct("sum", x, x)
		}},
		{"separation", list("x y"), list("a"), list("sum"), wide, func(p *program) {
			d := p.mul(p.scalar("a"), p.sub(p.load("x"), p.load("y")))
			p.sumProduct("sum", d, d)
		}},
		{"scale", list("dst x"), list("a"), nil, wide, func(p *program) {
			p.store("dst", p.mul(p.scalar("a"), p.load("x")))
		}},
		{"addScaled", list("dst y x"), list("a"), nil, wide, func(p *program) {
			p.store("dst", p.mulAdd(p.scalar("a"), p.load("x"), p.load("y")))
		}},
		{"combine", list("dst x y"), list("a b"), nil, wide, func(p *program) {
			p.store("dst", p.mulAdd(p.scalar("a"), p.load("x"), p.mul(p.scalar("b"), p.load("y"))))
		}},
		{"swap", list("x y"), nil, nil, wide, func(p *program) {
			x, y := p.load("x"), p.load("y")
			p.store("x", y)
			p.store("y", x)
		}},
		{"step", list("dst x p grad"), list("beta t"), nil, wide, func(p *program) {
			d := p.mulAdd(p.scalar("beta"), p.load("p"), p.load("grad"))
			x := p.mulSub(p.scalar("t"), d, p.load("x"))
			p.store("p", d)
			p.store("dst", x)
		}},
		{"products", list("grad old p"), nil, list("gp gg pp cross"), group, func(p *program) {
			g, d := p.load("grad"), p.load("p")
			p.sumProduct("gp", g, d)
			p.sumProduct("gg", g, g)
			p.sumProduct("pp", d, d)
			p.sumProduct("cross", g, p.load("old"))
		}},
	}
}

// A family is one kind of weighted objective. Its kernels sum g·x, which is
// f for absolute values and 2f for squares.
type family struct {
	name      string
	quadratic bool
	// weight is the factor that gradient needs.
	weight   func(*program) value
	gradient func(p *program, weight, x value) value
}

func families() []family {
	ramp := func(p *program) value { return p.mulAdd(p.index(), p.scalar("slope"), p.scalar("base")) }
	return []family{
		{"SquaresRamp", true, func(p *program) value { a := ramp(p); return p.mul(p.add(a, a), a) }, (*program).mul},
		{"SquaresSlice", true, func(p *program) value { w := p.load("w"); return p.add(w, w) }, (*program).mul},
		{"AbsRamp", false, ramp, (*program).signed},
		{"AbsSlice", false, func(p *program) value { return p.load("w") }, (*program).signed},
	}
}

// kernels returns the family's passes. All families share their signatures, so
// each ignores either w or first, base and slope.
func (f family) kernels() []kernel {
	const weights = "first base slope"
	// move computes the weight, the next direction d, the point x − t·d, and the gradient there.
	move := func(p *program) (w, d, x, g value) {
		w, x = f.weight(p), p.load("x")
		d = p.mulAdd(p.scalar("beta"), p.load("p"), f.gradient(p, w, x))
		x = p.mulSub(p.scalar("t"), d, x)
		g = f.gradient(p, w, x)
		p.sumProduct("gx", g, x)
		p.sumProduct("gp", g, d)
		return w, d, x, g
	}
	advance := func(p *program) (w, d, g value) {
		w, d, x, g := move(p)
		p.store("p", d)
		p.store("x", x)
		p.sumProduct("gg", g, g)
		return w, d, g
	}
	passes := []kernel{
		{"value" + f.name, list("x w"), list(weights), list("gx gg"), group, func(p *program) {
			x := p.load("x")
			g := f.gradient(p, f.weight(p), x)
			p.sumProduct("gx", g, x)
			p.sumProduct("gg", g, g)
		}},
		{"gradient" + f.name, list("x dst w"), list(weights), list("gx"), group, func(p *program) {
			x := p.load("x")
			g := f.gradient(p, f.weight(p), x)
			p.store("dst", g)
			p.sumProduct("gx", g, x)
		}},
		{"advance" + f.name, list("x p w"), list(weights + " beta t"), list("gx gp gg pp"), group, func(p *program) {
			_, d, _ := advance(p)
			p.sumProduct("pp", d, d)
		}},
		{"probe" + f.name, list("x p w"), list(weights + " beta t"), list("gx gp pp"), group, func(p *program) {
			_, d, _, _ := move(p)
			p.sumProduct("pp", d, d)
		}},
	}
	if !f.quadratic {
		return passes
	}
	return append(passes, kernel{"curve" + f.name, list("x p w"), list(weights + " beta t"), list("gx gp gg ghg ghp"), group, func(p *program) {
		w, d, g := advance(p)
		hg := p.mul(w, g)
		p.sumProduct("ghg", hg, g)
		p.sumProduct("ghp", hg, d)
	}})
}

func allKernels() []kernel {
	all := vectorKernels()
	for _, f := range families() {
		all = append(all, f.kernels()...)
	}
	return all
}
