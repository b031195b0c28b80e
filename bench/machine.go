package bench

import (
	"cmp"
	"fmt"
	"runtime"
	"strings"

	"github.com/klauspost/cpuid/v2"
	"github.com/pbnjay/memory"
)

// Machine is what a timing depends on, besides the code.
type Machine struct {
	OS, Arch string
	// CPU is the processor's name.
	CPU string
	// CPUID is its vendor, family and model. Virtual machines give many processors one name.
	CPUID string
	// CPUs is the number of logical processors that this process may use.
	CPUs int
	// The sizes are in bytes, and 0 where unknown.
	L1, L2, L3 int
	Memory     uint64
	GoVersion  string
}

// ThisMachine describes the machine that the program runs on.
func ThisMachine() Machine {
	cpu := &cpuid.CPU
	return Machine{
		OS: runtime.GOOS, Arch: runtime.GOARCH,
		CPU:   cmp.Or(strings.Join(strings.Fields(cpu.BrandName), " "), "unknown "+runtime.GOARCH),
		CPUID: fmt.Sprintf("%s-%d-%d", cpu.VendorID, cpu.Family, cpu.Model),
		CPUs:  runtime.NumCPU(),
		L1:    max(cpu.Cache.L1D, 0), L2: max(cpu.Cache.L2, 0), L3: max(cpu.Cache.L3, 0),
		Memory: memory.TotalMemory(), GoVersion: runtime.Version(),
	}
}
