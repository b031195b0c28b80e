package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/extremum/extremum/engine"
)

// vectors are the operands of any kernel. The weights w are not negative.
type vectors struct{ a, b, c, d, w []float64 }

func (v vectors) all() [][]float64 { return [][]float64{v.a, v.b, v.c, v.d, v.w} }

// copyTo returns a copy of v in the slices that place provides.
func (v vectors) copyTo(place func(index, n int) []float64) vectors {
	s := v.all()
	for i, from := range s {
		s[i] = place(i, len(from))
		copy(s[i], from)
	}
	return vectors{s[0], s[1], s[2], s[3], s[4]}
}

func (v vectors) clone() vectors {
	return v.copyTo(func(_, n int) []float64 { return make([]float64, n) })
}

func randomVectors(seed uint64, n int) vectors {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	fill := func() []float64 {
		x := make([]float64, n)
		for i := range x {
			x[i] = math.Ldexp(random.NormFloat64(), random.IntN(8))
		}
		return x
	}
	v := vectors{fill(), fill(), fill(), fill(), fill()}
	for i := range v.w {
		v.w[i] = math.Abs(v.w[i])
	}
	return v
}

// call runs one operation, which reads v.a and more, and returns its scalar results.
type call struct {
	name string
	run  func(o *Ops, v vectors) []float64
}

func scalars(s ...float64) []float64 { return s }

func (p Products) list() []float64 { return scalars(p.GP, p.GG, p.PP, p.Cross) }

func weightedKinds(w []float64) map[string]Weighted {
	return map[string]Weighted{
		"Squares": Squares(w), "Abs": Abs(w), "RampSquares": RampSquares(1, 0.013), "RampAbs": RampAbs(1, 0.013),
	}
}

func allCalls() []call {
	calls := []call{
		{"Dot", func(o *Ops, v vectors) []float64 { return scalars(o.Dot(v.a, v.b)) }},
		{"Sum", func(o *Ops, v vectors) []float64 { return scalars(o.Sum(v.a)) }},
		{"Norm", func(o *Ops, v vectors) []float64 { return scalars(o.Norm(v.a)) }},
		{"ScaledNorm", func(o *Ops, v vectors) []float64 { o.Scale(v.a, 1e200, v.a); return scalars(o.Norm(v.a)) }},
		{"Distance", func(o *Ops, v vectors) []float64 { return scalars(o.Distance(v.a, v.b)) }},
		{"MaxAbs", func(o *Ops, v vectors) []float64 { return scalars(o.MaxAbs(v.a)) }},
		{"Axpy", func(o *Ops, v vectors) []float64 { o.Axpy(v.b, 0.3, v.a); return nil }},
		{"ZeroAxpy", func(o *Ops, v vectors) []float64 { o.Axpy(v.b, 0, v.a); return nil }},
		{"AddScaled", func(o *Ops, v vectors) []float64 { o.AddScaled(v.b, v.c, -1.7, v.a); return nil }},
		{"Scale", func(o *Ops, v vectors) []float64 { o.Scale(v.b, 0.3, v.a); return nil }},
		{"ZeroScale", func(o *Ops, v vectors) []float64 { o.Scale(v.b, 0, v.a); return nil }},
		{"Combine", func(o *Ops, v vectors) []float64 { o.Combine(v.b, 0.3, v.a, 0.9, v.c); return nil }},
		{"Swap", func(o *Ops, v vectors) []float64 { o.Swap(v.a, v.b); return nil }},
		{"Copy", func(o *Ops, v vectors) []float64 { o.Copy(v.b, v.a); return nil }},
		{"Step", func(o *Ops, v vectors) []float64 { o.Step(v.b, v.a, v.c, v.d, 0.7, 0.01); return nil }},
		{"Products", func(o *Ops, v vectors) []float64 { return o.Products(v.a, v.b, v.c).list() }},
	}
	for _, kind := range []string{"Squares", "Abs", "RampSquares", "RampAbs"} {
		weighted := func(name string, run func(o *Ops, w Weighted, v vectors) []float64) {
			calls = append(calls, call{name + kind, func(o *Ops, v vectors) []float64 { return run(o, weightedKinds(v.w)[kind], v) }})
		}
		weighted("Value", func(o *Ops, w Weighted, v vectors) []float64 { return scalars(o.Value(w, v.a)) })
		weighted("Gradient", func(o *Ops, w Weighted, v vectors) []float64 { return scalars(o.Gradient(v.b, w, v.a)) })
		weighted("Probe", func(o *Ops, w Weighted, v vectors) []float64 { return scalars(o.Probe(w, v.a, v.b, 0.7, 0.01)) })
		weighted("Advance", func(o *Ops, w Weighted, v vectors) []float64 {
			f, products := o.Advance(w, v.a, v.b, 0.7, 0.01)
			return append(products.list(), f)
		})
		if strings.HasSuffix(kind, "Squares") {
			weighted("AdvanceCurved", func(o *Ops, w Weighted, v vectors) []float64 {
				f, c := o.AdvanceCurved(w, v.a, v.b, 0.7, 0.01)
				return scalars(f, c.GP, c.GG, c.GHG, c.GHP)
			})
		}
	}
	return calls
}

// outcome is everything that a call returns or leaves in its operands.
func (c call) outcome(o *Ops, v vectors) []float64 {
	return slices.Concat(append([][]float64{c.run(o, v)}, v.all()...)...)
}

func sameBits(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(x, y float64) bool {
		return math.Float64bits(canonical(x)) == math.Float64bits(canonical(y))
	})
}

func newOps(t testing.TB, tier Tier, workers int) *Ops {
	t.Helper()
	pool, err := engine.NewPool(workers)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	o, err := New(pool, tier)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func forEachTier(t *testing.T, test func(t *testing.T, o *Ops)) {
	for _, tier := range Tiers() {
		t.Run(string(tier), func(t *testing.T) { test(t, newOps(t, tier, 2)) })
	}
}
