package cli

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/extremum/extremum/bench/internal/output"
	"github.com/extremum/extremum/bench/internal/reproduce"
	"github.com/extremum/extremum/bench/internal/table"
)

type reproduction struct {
	Full   bool              `json:"full"`
	Tables []reproducedTable `json:"tables"`
	failed bool
}

type reproducedTable struct {
	Name    string          `json:"name"`
	Title   string          `json:"title"`
	LeftOut int             `json:"left_out"`
	Rows    []reproducedRow `json:"rows"`
}

type reproducedRow struct {
	Label     string            `json:"label"`
	N         int               `json:"n"`
	Quantity  string            `json:"quantity"`
	Published output.Number     `json:"published"`
	Measured  output.Number     `json:"measured"`
	Min       output.Number     `json:"min"`
	Max       output.Number     `json:"max"`
	Starts    int               `json:"starts"`
	Failures  int               `json:"failures"`
	Seconds   float64           `json:"seconds"`
	Verdict   reproduce.Verdict `json:"verdict"`
	Band      float64           `json:"band,omitempty"`
	Reason    string            `json:"reason,omitempty"`
}

func (p *reproduction) add(index int, rows []reproduce.Row) {
	for _, r := range rows {
		p.failed = p.failed || r.Failed()
		p.Tables[index].Rows = append(p.Tables[index].Rows, reproducedRow{
			r.Label, r.N, r.Quantity, output.Number(r.Published), output.Number(r.Measured), output.Number(r.Least), output.Number(r.Most),
			r.Starts, r.Failures, r.Seconds, r.Verdict, r.Band, r.Reason,
		})
	}
}

func (p *reproduction) write(w io.Writer, f format) error {
	p.Tables = slices.DeleteFunc(p.Tables, func(t reproducedTable) bool { return t.Rows == nil })
	if f == formatJSON {
		return output.JSON(w, p)
	}
	var text bytes.Buffer
	verdicts, leftOut := map[reproduce.Verdict]int{}, 0
	for _, t := range p.Tables {
		t.writeText(&text)
		for _, r := range t.Rows {
			verdicts[r.Verdict]++
		}
		leftOut += t.LeftOut
	}
	fmt.Fprintf(&text, "%d exact, %d close, %d chaotic, %d differ.\n",
		verdicts[reproduce.Exact], verdicts[reproduce.Close], verdicts[reproduce.Chaotic], verdicts[reproduce.Differs])
	if leftOut > 0 {
		fmt.Fprintf(&text, "The %d slowest cells were left out; --full runs them.\n", leftOut)
	}
	_, err := text.WriteTo(w)
	return err
}

func (t reproducedTable) writeText(text *bytes.Buffer) {
	rows := table.New(table.Left("run"), table.Right("n"), table.Left(""), table.Right("published"), table.Right("measured"),
		table.Right("min … max"), table.Right("failed"), table.Right("time"), table.Left("verdict"))
	var reasons []string
	for i, r := range t.Rows {
		label, n, seconds, span, failed, verdict := r.Label, table.Count(r.N), table.Duration(r.Seconds), "", "", string(r.Verdict)
		if i > 0 && t.Rows[i-1].Label == r.Label && t.Rows[i-1].N == r.N {
			label, n, seconds = "", "", ""
		}
		if r.Starts > 1 {
			failed = fmt.Sprintf("%d of %d", r.Failures, r.Starts)
		}
		if r.Starts > 1 && r.Failures < r.Starts {
			span = figure(r.Min) + " … " + figure(r.Max)
		}
		if r.Band > 0 {
			verdict += table.Percent(" (within ", r.Band) + ")"
		}
		if r.Reason != "" {
			if !slices.Contains(reasons, r.Reason) {
				reasons = append(reasons, r.Reason)
			}
			verdict += fmt.Sprintf(" [%d]", 1+slices.Index(reasons, r.Reason))
		}
		rows.Add(label, n, r.Quantity, figure(r.Published), figure(r.Measured), span, failed, seconds, verdict)
	}
	fmt.Fprintf(text, "%s: %s\n\n", t.Name, t.Title)
	_ = rows.Write(text) // a buffer cannot fail
	for i, reason := range reasons {
		fmt.Fprintf(text, "[%d] %s\n", i+1, reason)
	}
	text.WriteByte('\n')
}

func figure(number output.Number) string {
	switch x := float64(number); {
	case math.IsNaN(x):
		return "none"
	case x >= 1:
		return table.Count(int(math.Round(x)))
	default:
		return fmt.Sprintf("%.8g", x)
	}
}
