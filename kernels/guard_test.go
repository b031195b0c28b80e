//go:build linux || darwin

package kernels

import (
	"os"
	"runtime/debug"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"
)

// guarded returns a page of numbers between two unreadable pages.
func guarded(t *testing.T) []float64 {
	page := os.Getpagesize()
	memory, err := unix.Mmap(-1, 0, 3*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	if err := unix.Mprotect(memory[page:2*page], unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&memory[page])), page/8)
}

func TestNoTierTouchesMemoryOutsideItsSlices(t *testing.T) {
	pages := [][]float64{guarded(t), guarded(t), guarded(t), guarded(t), guarded(t)}
	atStart := func(i, n int) []float64 { return pages[i][:n] }
	atEnd := func(i, n int) []float64 { return pages[i][len(pages[i])-n:] }
	portable := newOps(t, Go, 1)
	forEachTier(t, func(t *testing.T, o *Ops) {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		for n := range 301 {
			v := randomVectors(1, n)
			for _, c := range allCalls() {
				want := c.outcome(portable, v.clone())
				if !sameBits(c.outcome(o, v.copyTo(atStart)), want) || !sameBits(c.outcome(o, v.copyTo(atEnd)), want) {
					t.Fatalf("%s differs from the portable tier at n = %d", c.name, n)
				}
			}
		}
	})
}
