// Package profiling captures pprof profiles and execution traces.
package profiling

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/pkg/profile"
)

// Kind names a profile.
type Kind string

// Kinds returns all kinds of profile.
func Kinds() []Kind { return []Kind{"cpu", "mem", "allocs", "block", "mutex", "trace"} }

func (k Kind) options() []func(*profile.Profile) {
	// Without a rate of their own, both memory profiles would sample nothing.
	rate := profile.MemProfileRate(profile.DefaultMemProfileRate)
	return map[Kind][]func(*profile.Profile){
		"cpu":    {profile.CPUProfile},
		"mem":    {rate, profile.MemProfileHeap},
		"allocs": {rate, profile.MemProfileAllocs},
		"block":  {profile.BlockProfile},
		"mutex":  {profile.MutexProfile},
		"trace":  {profile.TraceProfile},
	}[k]
}

// Capture is a profile being taken. A process can take one at a time.
type Capture struct {
	kind         Kind
	dir, staging string
	profiler     interface{ Stop() }
}

// stagingPrefix starts the name of the folder that holds a profile until it is complete.
const stagingPrefix = ".profile-"

// Start begins a profile that will be saved in dir, which it creates.
func Start(kind Kind, dir string) (*Capture, error) {
	// pkg/profile ends the process if it cannot write, and always uses the same file names.
	// A fresh folder proves the one and avoids the other.
	c := &Capture{kind: kind, dir: dir}
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		c.staging, err = os.MkdirTemp(dir, stagingPrefix)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot write profiles to %s: %w", dir, err)
	}
	if !profiler.TryLock() {
		return nil, errors.Join(errors.New("another profile is being taken in this process"), os.Remove(c.staging))
	}
	c.profiler = profile.Start(append(kind.options(), profile.ProfilePath(c.staging), profile.Quiet, profile.NoShutdownHook)...)
	return c, nil
}

// profiler guards the runtime's one profiler, since pkg/profile ends the process on a second start.
var profiler sync.Mutex

// Stop ends the profile and returns its path. It never replaces an earlier one.
func (c *Capture) Stop() (string, error) {
	if c.kind == "mem" || c.kind == "allocs" {
		runtime.GC() // the profile shows the state at the last collection
	}
	c.profiler.Stop()
	profiler.Unlock()
	written, err := os.ReadDir(c.staging)
	if err != nil || len(written) != 1 {
		return "", errors.Join(fmt.Errorf("no profile was written to %s", c.staging), err)
	}
	path, err := c.reserve()
	if err == nil {
		err = os.Rename(filepath.Join(c.staging, written[0].Name()), path)
	}
	if err != nil {
		return "", fmt.Errorf("the profile stays in %s: %w", c.staging, err)
	}
	return path, os.Remove(c.staging)
}

// reserve creates the first of cpu.pprof, cpu-2.pprof, … that does not exist.
func (c *Capture) reserve() (string, error) {
	extension := ".pprof"
	if c.kind == "trace" {
		extension = ".out"
	}
	for i := 1; ; i++ {
		path := filepath.Join(c.dir, string(c.kind)+strings.TrimSuffix(fmt.Sprint(-i), "-1")+extension)
		f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			return path, f.Close()
		}
		if !errors.Is(err, fs.ErrExist) {
			return "", err
		}
	}
}

// Viewer returns the command that opens this kind of profile.
func (k Kind) Viewer() string {
	if k == "trace" {
		return "go tool trace"
	}
	return "go tool pprof"
}
