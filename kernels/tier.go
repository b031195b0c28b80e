package kernels

import (
	"fmt"

	"github.com/klauspost/cpuid/v2"

	"github.com/extremum/extremum/kernels/asm"
)

// Tier names an implementation of the kernels. All tiers give the same bits.
type Tier string

// The tiers. The zero value means Auto.
const (
	Auto   Tier = "auto"   // the fastest that this CPU and build have
	AVX512 Tier = "avx512" // amd64 with AVX-512 F, DQ and VL
	AVX2   Tier = "avx2"   // amd64 with AVX2 and FMA
	NEON   Tier = "neon"   // arm64
	Go     Tier = "go"     // portable Go, on any CPU
)

type implementation struct {
	tier  Tier
	table *asm.Table
}

// implementations returns what a CPU can run of this build, fastest first.
func implementations(cpu *cpuid.CPUInfo) []implementation {
	var usable []implementation
	offer := func(tier Tier, table *asm.Table, needs ...cpuid.FeatureID) {
		if table != nil && cpu.Supports(needs...) {
			usable = append(usable, implementation{tier, table})
		}
	}
	built := asm.Built()
	offer(AVX512, built.AVX512, cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512VL, cpuid.FMA3)
	offer(AVX2, built.AVX2, cpuid.AVX2, cpuid.FMA3)
	offer(NEON, built.NEON) // Go itself needs NEON on arm64
	offer(Go, portableTable())
	return usable
}

// Tiers returns the tiers that this CPU and build can run, fastest first.
func Tiers() []Tier {
	var tiers []Tier
	for _, impl := range implementations(&cpuid.CPU) {
		tiers = append(tiers, impl.tier)
	}
	return tiers
}

func choose(tier Tier) (implementation, error) {
	for _, impl := range implementations(&cpuid.CPU) {
		if impl.tier == tier || tier == Auto || tier == "" {
			return impl, nil
		}
	}
	return implementation{}, fmt.Errorf("tier %q is not available on this CPU and build, which have %v", tier, Tiers())
}
