package factor

import "math"

// negligible is the share of a diagonal entry below which its pivot is rounding error.
const negligible = 0x1p-50

// band is the upper part of a symmetric matrix, with entry (i, i+k) in a[i·stride+k] for k ≤ width.
// A square matrix stored row by row is a band with stride n+1.
//
// Factoring replaces it by the rows of DLᵀ. The pivot with the most negative
// curvature is marked by a minus sign, which is not part of its value.
type band struct {
	a                []float64
	n, stride, width int
}

func square(a []float64, n int) band { return band{a, n, n + 1, n - 1} }

func (b *band) row(i int) []float64 { return b.a[i*b.stride:][:min(b.width, b.n-1-i)+1] }

// factor returns the most negative pivot, or 0.
func (b *band) factor() (curvature float64) {
	marked := -1
	for j := range b.n {
		row := b.row(j)
		size := math.Abs(row[0])
		for i := max(0, j-b.width); i < j; i++ {
			above := b.row(i)
			l := above[j-i] / above[0]
			size += math.Abs(l * above[j-i])
			for k, v := range above[j-i:] {
				row[k] -= float64(l * v)
			}
		}
		if noise := negligible * size; !(row[0] > noise) {
			if row[0] < min(curvature, -16*noise) {
				curvature, marked = row[0], j
			}
			row[0] = safePivot(row, noise)
		}
	}
	if marked >= 0 {
		b.a[marked*b.stride] *= -1
	}
	return curvature
}

// safePivot returns a positive pivot that keeps the multipliers of its row within 1.
func safePivot(row []float64, least float64) float64 {
	for _, v := range row {
		least = max(least, math.Abs(v))
	}
	if least == 0 {
		return 1
	}
	return least
}

func (b *band) solve(dst, g []float64) {
	for j := range b.n {
		y := g[j]
		for i := max(0, j-b.width); i < j; i++ {
			y -= float64(b.a[i*b.stride+j-i] * dst[i])
		}
		dst[j] = y / math.Abs(b.a[j*b.stride])
	}
	b.substituteBack(dst)
}

// substituteBack multiplies x by L⁻ᵀ.
func (b *band) substituteBack(x []float64) {
	for i := b.n - 2; i >= 0; i-- {
		row, sum := b.row(i), 0.0
		for k := 1; k < len(row); k++ {
			sum += float64(row[k] * x[i+k])
		}
		x[i] -= sum / math.Abs(row[0])
	}
}

// downhill stores L⁻ᵀeⱼ for the marked pivot j, or zeros if there is none.
func (b *band) downhill(z []float64) {
	for j := range b.n {
		if z[j] = 0; b.a[j*b.stride] < 0 {
			z[j] = 1
		}
	}
	b.substituteBack(z)
}
