//go:build purego || !amd64

package asm

const noAVX512 = "asm: this build has no AVX-512 kernels"

// DotAVX512 is not in this build, and must not be called.
func DotAVX512(_, _ []float64) float64 { panic(noAVX512) }

// AddScaledAVX512 is not in this build, and must not be called.
func AddScaledAVX512(_, _, _ []float64, _ float64) { panic(noAVX512) }
