// Package output writes the results of a run as a table, JSON, CSV or the Go benchmark format.
package output

import (
	"fmt"
	"math"
	"time"

	"github.com/extremum/extremum/bench"
	"github.com/extremum/extremum/bench/internal/results"
	"github.com/extremum/extremum/kernels"
)

// formatVersion is that of the result file and of the JSON document.
const formatVersion = results.FormatVersion

// Run is the measurement of a suite.
type Run struct {
	Suite   string
	Machine bench.Machine
	Tier    kernels.Tier
	Workers []int
	Commit  string
	Time    time.Time
	// Cases holds for each case one result per worker count.
	Cases       [][]bench.Result
	Interrupted bool
}

// row is one result, seen beside the case's result with the first worker count.
type row struct {
	bench.Result
	// speedUp and efficiency are NaN in a run with one worker count.
	speedUp, efficiency float64
}

func (r *Run) rows() []row {
	var rows []row
	for _, each := range r.Cases {
		for _, result := range each {
			if len(result.Samples) == 0 {
				continue
			}
			next := row{result, math.NaN(), math.NaN()}
			if len(r.Workers) > 1 {
				next.Name += fmt.Sprintf("/workers=%d", result.Workers)
				next.speedUp = result.Over(each[0])
				next.efficiency = next.speedUp * float64(each[0].Workers) / float64(result.Workers)
			}
			rows = append(rows, next)
		}
	}
	return rows
}

// Empty reports whether no sample was finished.
func (r *Run) Empty() bool { return len(r.rows()) == 0 }

// Checksum writes the hash of a point as all outputs show it.
func Checksum(sum uint64) string { return fmt.Sprintf("%016x", sum) }
