package output

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/extremum/extremum/bench/internal/table"
)

// WriteText writes the table for people.
func (r *Run) WriteText(w io.Writer) error {
	t := table.New(table.Left("case"), table.Right("n"), table.Right("workers"), table.Right("time"), table.Right(""),
		table.Right("GB/s"), table.Right("of limit"), table.Right("vs gonum"), table.Right("speed-up"), table.Right("efficiency"),
		table.Right("iterations"), table.Left("status"))
	var notes strings.Builder
	for _, row := range r.rows() {
		var workers, iterations, status string
		if len(r.Workers) > 1 {
			workers = strconv.Itoa(row.Workers)
		}
		if o := row.Outcome; o != nil {
			iterations, status = table.Count(o.Iterations), string(o.Status)
			if o.Message != "" {
				fmt.Fprintf(&notes, "%s: %s\n", row.Name, o.Message)
			}
		}
		t.Add(shortName(row.Name), table.Size(row.N), workers, table.Duration(row.Seconds()), table.Percent("±", row.Spread()),
			table.Digits(row.BytesPerSecond()/1e9, ""), table.Percent("", row.ShareOfLimit()), table.Digits(row.OverGonum(), "×"),
			table.Digits(row.speedUp, "×"), table.Percent("", row.efficiency), iterations, status)
	}
	workers := joinCounts(r.Workers) + " workers"
	if len(r.Workers) == 1 {
		workers = table.Plural(r.Workers[0], "worker")
	}
	if _, err := fmt.Fprintf(w, "%s · %s · %s · %s\n\n", r.Machine.CPU, r.Tier, workers, r.Machine.GoVersion); err != nil {
		return err
	}
	if err := t.Write(w); err != nil {
		return err
	}
	_, err := io.WriteString(w, notes.String())
	return err
}

// shortName leaves out of a name what has a column of its own: "Solve f3 ammi".
func shortName(name string) string {
	var words []string
	for part := range strings.SplitSeq(name, "/") {
		switch key, value, _ := strings.Cut(part, "="); key {
		case "n", "workers", "max-iter":
		case "problem", "method":
			words = append(words, value)
		default:
			words = append(words, part)
		}
	}
	return strings.Join(words, " ")
}
