//go:build !purego

package asm

// DotAVX512 is that tier's [Table.Dot], without the indirect call.
func DotAVX512(x, y []float64) float64 { return dotAVX512(x, y) }

// AddScaledAVX512 is that tier's [Table.AddScaled], without the indirect call.
func AddScaledAVX512(dst, y, x []float64, a float64) { addScaledAVX512(dst, y, x, a) }
