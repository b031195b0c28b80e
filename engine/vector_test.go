package engine_test

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/extremum/extremum/engine"
)

func TestVectorsAreAlignedZerosAlsoWhenMemoryIsReused(t *testing.T) {
	for _, pool := range []*engine.Pool{nil, newPool(t, 3)} {
		for _, n := range []int{0, 1, 7, 1000, 65_536, 262_144, 262_144, 1_000_003, 1_000_003} {
			v := pool.Vector(n)
			if len(v) != n || cap(v) != n || slices.ContainsFunc(v, func(x float64) bool { return x != 0 }) {
				t.Fatalf("n = %d: length %d, capacity %d, or not all zero", n, len(v), cap(v))
			}
			if n > 0 && uintptr(unsafe.Pointer(&v[0]))%64 != 0 {
				t.Errorf("n = %d: starts at %p", n, v)
			}
			for i := range v {
				v[i] = 1
			}
			runtime.GC()
		}
	}
}

func TestCheckMemory(t *testing.T) {
	if err := engine.CheckMemory(32e6); err != nil {
		t.Errorf("32 MB: %v", err)
	}
	err := engine.CheckMemory(16e15)
	if _, ok := errors.AsType[*engine.MemoryError](err); !ok || !strings.Contains(err.Error(), "needs 16 PB") {
		t.Errorf("16 PB: got %v", err)
	}
}
