// Package results reads the Go benchmark format, whoever wrote it, into series of samples.
package results

import (
	"cmp"
	"slices"
	"strings"
	"time"
)

// Run is what one file says about one machine.
type Run struct {
	// Commit and Time are zero unless the file gives them.
	Commit  string    `json:"commit,omitempty"`
	Time    time.Time `json:"time,omitzero"`
	Machine Machine   `json:"machine"`
	// Units holds the units that the file describes.
	Units  map[string]Unit `json:"units,omitempty"`
	Series []Series        `json:"series"`
	// Outcomes holds how each of our solves ended, by name.
	Outcomes map[string]Outcome `json:"outcomes,omitempty"`
	// Failures lists the benchmarks that gave no result.
	Failures []Failure `json:"failures,omitempty"`
	// Command reproduces the run, if it is ours.
	Command string `json:"command,omitempty"`
}

// Key identifies a series within a run. Name has no "Benchmark" in front, and Unit is normalised.
type Key struct {
	Package string `json:"package,omitempty"`
	Name    string `json:"name"`
	Unit    string `json:"unit"`
}

// Series is the samples of one metric of one benchmark, in the order in which they were taken.
type Series struct {
	Key
	Values []float64 `json:"values"`
}

// Outcome is how a solve ended.
type Outcome struct {
	Status   string `json:"status"`
	Checksum string `json:"checksum"`
}

// Failure is a benchmark that failed, or, without a name, a package that did.
type Failure struct {
	Package string `json:"package,omitempty"`
	Name    string `json:"name"`
	Reason  string `json:"reason"`
}

// Covers reports whether the failure is of a series' benchmark, of one above it, or of its package.
func (f Failure) Covers(k Key) bool {
	samePackage := f.Package == k.Package || f.Package == "" || k.Package == ""
	return samePackage && (f.Name == "" || f.Name == k.Name || f.Name == WithoutProcs(k.Name) || strings.HasPrefix(k.Name, f.Name+"/"))
}

// Machine is where a run was measured. What the file does not say is empty.
type Machine struct {
	// Label is the user's name for a machine, which tells it from others like it.
	Label   string `json:"label,omitempty"`
	OS      string `json:"os,omitempty"`
	Arch    string `json:"arch,omitempty"`
	CPU     string `json:"cpu,omitempty"`
	CPUID   string `json:"cpuid,omitempty"`
	Tier    string `json:"tier,omitempty"`
	Workers string `json:"workers,omitempty"`
}

func (m *Machine) fields() []*string {
	return []*string{&m.Label, &m.CPU, &m.CPUID, &m.OS, &m.Arch, &m.Tier, &m.Workers}
}

// String describes the machine in one line.
func (m Machine) String() string {
	if m.Workers != "" {
		m.Workers = "workers " + m.Workers
	}
	var known []string
	for _, field := range m.fields() {
		if *field != "" {
			known = append(known, *field)
		}
	}
	return cmp.Or(strings.Join(known, ", "), "an unnamed machine")
}

// Hardware returns the machine without the settings that a run chooses.
func (m Machine) Hardware() Machine {
	m.Tier, m.Workers = "", ""
	return m
}

// Contradicts reports whether both machines state a fact, and differently.
func (m Machine) Contradicts(other Machine) bool {
	return !slices.EqualFunc(m.fields(), other.fields(), func(a, b *string) bool { return *a == "" || *b == "" || *a == *b })
}

// complete fills in what only the other one states.
func (m *Machine) complete(other Machine) {
	for i, field := range other.fields() {
		*m.fields()[i] = cmp.Or(*m.fields()[i], *field)
	}
}

// Index returns the samples by key.
func (r *Run) Index() map[Key][]float64 {
	index := make(map[Key][]float64, len(r.Series))
	for _, s := range r.Series {
		index[s.Key] = s.Values
	}
	return index
}

// WithoutProcs returns a name without the "-8" that go test adds for GOMAXPROCS.
func WithoutProcs(name string) string {
	if rest := strings.TrimRight(name, "0123456789"); rest != name && strings.HasSuffix(rest, "-") {
		return rest[:len(rest)-1]
	}
	return name
}
