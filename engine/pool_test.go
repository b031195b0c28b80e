package engine_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/extremum/extremum/engine"
)

func newPool(t testing.TB, workers int) *engine.Pool {
	t.Helper()
	pool, err := engine.NewPool(workers)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

// wild returns numbers whose sum depends on the order of its terms.
func wild(n int) []float64 {
	random := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, n)
	for i := range x {
		x[i] = math.Ldexp(random.NormFloat64(), random.IntN(40))
	}
	return x
}

func sumBlock(x []float64, lo, hi int) (part engine.Partial) {
	for _, v := range x[lo:hi] {
		part.Sum[0] += v
		part.Max = max(part.Max, v)
	}
	part.Sum[6] = float64(hi - lo)
	return part
}

func TestReduceAddsBlocksInOrderWhateverTheWorkers(t *testing.T) {
	x := wild(600*engine.BlockLen + 17)
	for _, n := range []int{0, 1, engine.BlockLen, engine.BlockLen + 1, 5 * engine.BlockLen, 70_001, len(x)} {
		var want engine.Partial
		for lo := 0; lo < n; lo += engine.BlockLen {
			part := sumBlock(x, lo, min(n, lo+engine.BlockLen))
			want.Sum[0] += part.Sum[0]
			want.Max = max(want.Max, part.Max)
		}
		want.Sum[6] = float64(n)
		for _, workers := range []int{1, 2, 3, 8, 61, 256} {
			pool := newPool(t, workers)
			for range 4 {
				if got := engine.Reduce(pool, n, x, sumBlock); got != want {
					t.Fatalf("n = %d, %d workers: got %v, want %v", n, workers, got, want)
				}
			}
			pool.Close()
		}
	}
}

func TestEveryBlockRunsOnce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, workers := range []int{2, 5, 64} {
		pool := newPool(t, workers)
		for range 2000 {
			visits := make([]int, 1+random.IntN(300))
			engine.Reduce(pool, len(visits)*engine.BlockLen, visits, func(visits []int, lo, _ int) (none engine.Partial) {
				visits[lo/engine.BlockLen]++
				return none
			})
			for block, count := range visits {
				if count != 1 {
					t.Fatalf("%d workers: block %d of %d ran %d times", workers, block, len(visits), count)
				}
			}
		}
	}
}

func TestAllWorkersTakePart(t *testing.T) {
	const workers = 6
	var arrived atomic.Int32
	everyone := make(chan struct{})
	engine.Reduce(newPool(t, workers), 1000*engine.BlockLen, 0, func(int, int, int) (none engine.Partial) {
		if arrived.Add(1) == workers {
			close(everyone)
		}
		<-everyone // hangs unless that many blocks are in progress at once
		return none
	})
}

func TestBlocksOfAHeldUpWorkerAreTakenOver(t *testing.T) {
	const blocks = 2000
	var done atomic.Int32
	mostDone := make(chan struct{})
	engine.Reduce(newPool(t, 2), blocks*engine.BlockLen, 0, func(int, int, int) (none engine.Partial) {
		switch done.Add(1) {
		case 1:
			<-mostDone
		case blocks * 9 / 10:
			close(mostDone)
		}
		return none
	})
}

func TestNestedAndConcurrentLoopsShareAPool(t *testing.T) {
	pool, x := newPool(t, 3), wild(40*engine.BlockLen)
	want := engine.Reduce(nil, len(x), x, sumBlock)
	var callers sync.WaitGroup
	for range 4 {
		callers.Go(func() {
			engine.Reduce(pool, len(x), x, func(x []float64, _, _ int) (none engine.Partial) {
				if got := engine.Reduce(pool, len(x), x, sumBlock); got != want {
					t.Errorf("got %v, want %v", got, want)
				}
				return none
			})
		})
	}
	callers.Wait()
}

func TestPanicOnAWorkerReachesTheCaller(t *testing.T) {
	pool, cause := newPool(t, 4), errors.New("bad objective")
	const blocks = 256
	for _, bad := range []int{0, blocks / 2, blocks - 1} {
		func() {
			defer func() {
				err, _ := recover().(error)
				if !errors.Is(err, cause) || !strings.Contains(err.Error(), "pool_test.go") {
					t.Errorf("block %d: recovered %v, want the cause and its stack", bad, err)
				}
			}()
			engine.Reduce(pool, blocks*engine.BlockLen, bad, func(bad, lo, _ int) (none engine.Partial) {
				if lo/engine.BlockLen == bad {
					panic(cause)
				}
				return none
			})
		}()
	}
	x := wild(blocks * engine.BlockLen)
	if got, want := engine.Reduce(pool, len(x), x, sumBlock), engine.Reduce(nil, len(x), x, sumBlock); got != want {
		t.Errorf("after the panics: got %v, want %v", got, want)
	}
}

// awaitWorkers waits until the states of all resident workers' goroutines are acceptable.
func awaitWorkers(t *testing.T, acceptable func(states []string) bool) {
	t.Helper()
	var states []string
	for range 5000 {
		dump := make([]byte, 1<<20)
		states = nil
		for stack := range strings.SplitSeq(string(dump[:runtime.Stack(dump, true)]), "\n\n") {
			if strings.Contains(stack, "engine.(*Pool).serve") {
				header, _, _ := strings.Cut(stack, "\n")
				states = append(states, header)
			}
		}
		if acceptable(states) {
			return
		}
		time.Sleep(2 * time.Millisecond)
	}
	t.Fatalf("the workers are %q", states)
}

func TestIdleWorkersParkAndCloseEndsThem(t *testing.T) {
	pool, x := newPool(t, 8), wild(100*engine.BlockLen)
	want := engine.Reduce(pool, len(x), x, sumBlock)
	awaitWorkers(t, func(states []string) bool { return strings.Count(strings.Join(states, ""), "chan receive") == 7 })
	pool.Close()
	awaitWorkers(t, func(states []string) bool { return len(states) == 0 })
	if got := engine.Reduce(pool, len(x), x, sumBlock); got != want {
		t.Errorf("on a closed pool: got %v, want %v", got, want)
	}
}

func TestManyWorkersFinishOnOneCPU(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	pool, x := newPool(t, 8), wild(64*engine.BlockLen)
	for range 200 {
		if got := engine.Reduce(pool, len(x), x, sumBlock).Sum[6]; got != float64(len(x)) {
			t.Fatalf("%v of %d elements were seen", got, len(x))
		}
	}
}

func TestWorkerCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	if got := newPool(t, 0).Workers(); got != 5 {
		t.Errorf("the default is %d workers, want GOMAXPROCS", got)
	}
	for _, workers := range []int{-1, engine.MaxWorkers + 1} {
		if _, err := engine.NewPool(workers); err == nil {
			t.Errorf("%d workers were accepted", workers)
		}
	}
}

func TestReduceDoesNotAllocate(t *testing.T) {
	pool, x := newPool(t, 2), wild(100*engine.BlockLen)
	if allocs := testing.AllocsPerRun(50, func() { engine.Reduce(pool, len(x), x, sumBlock) }); allocs != 0 {
		t.Errorf("%v allocations per loop", allocs)
	}
}
