package engine

import (
	"runtime"
	"sync/atomic"
	"time"
)

const (
	minSpin = 4 * time.Microsecond
	maxSpin = 128 * time.Microsecond
	// Each block of a worker's share earns it this much spinning, a small part of the block's own time.
	// Without it, a budget that has once shrunk below the gap between two long loops would never recover.
	spinPerBlock  = 150 * time.Nanosecond
	maxEarnedSpin = time.Millisecond
	// grace is how long a worker waits for others before it takes over their blocks. Moving a
	// block to another core's cache and back costs more than that when the cores are far apart.
	grace = 5 * time.Microsecond
	// pollsPerClockRead keeps reading the clock a small part of spinning.
	pollsPerClockRead = 128
)

// sleeper lets one goroutine wait for a condition by spinning and then parking.
type sleeper struct {
	parked atomic.Bool
	signal chan struct{}
	// crowded says that there are more workers than CPUs, so spinning delays others.
	crowded bool
	_       [cacheLine]byte
	// budget shrinks when spinning is in vain, as when another process has the cores.
	budget time.Duration
}

func (s *sleeper) init(crowded bool) {
	s.signal = make(chan struct{}, 1)
	s.crowded = crowded
	s.budget = maxSpin
}

// until returns once ready does. Whoever makes ready true must then call wake.
// blocks is how many the caller has just run.
func (s *sleeper) until(ready func() bool, blocks int) {
	for !ready() && !s.spin(ready, blocks) {
		s.parked.Store(true)
		if ready() && s.parked.CompareAndSwap(true, false) {
			return
		}
		<-s.signal
	}
}

// briefly reports whether ready came true within the grace period.
func (s *sleeper) briefly(ready func() bool) bool { return !s.crowded && s.poll(ready, grace) }

func (s *sleeper) spin(ready func() bool, blocks int) bool {
	if s.poll(ready, max(s.budget, min(time.Duration(blocks)*spinPerBlock, maxEarnedSpin))) {
		s.budget = min(2*s.budget, maxSpin)
		return true
	}
	s.budget = max(s.budget/2, minSpin)
	return false
}

func (s *sleeper) poll(ready func() bool, limit time.Duration) bool {
	var start time.Time
	for {
		for range pollsPerClockRead {
			if ready() {
				return true
			}
		}
		if start.IsZero() {
			start = time.Now()
		} else if time.Since(start) > limit {
			return false
		}
		if s.crowded {
			runtime.Gosched()
		}
	}
}

func (s *sleeper) wake() {
	if s.parked.Load() && s.parked.CompareAndSwap(true, false) {
		s.signal <- struct{}{}
	}
}
