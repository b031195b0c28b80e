package output

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
)

// WriteCSV writes one record for each result, under the keys that JSON uses.
func (r *Run) WriteCSV(w io.Writer) error {
	records := [][]string{strings.Fields(`name n tier workers samples seconds spread gb_per_second share_of_limit over_gonum
		speed_up efficiency status iterations evaluations f checksum node disturbed`)}
	for _, row := range r.rows() {
		record := []string{row.Name, strconv.Itoa(row.N), string(row.Host.Tier), strconv.Itoa(row.Workers), strconv.Itoa(len(row.Samples))}
		for _, x := range []float64{row.Seconds(), row.Spread(), row.BytesPerSecond() / 1e9, row.ShareOfLimit(), row.OverGonum(), row.speedUp, row.efficiency} {
			record = append(record, field(x, 6))
		}
		outcome := make([]string, 5)
		if o := row.Outcome; o != nil {
			outcome = []string{string(o.Status), strconv.Itoa(o.Iterations), strconv.Itoa(o.Evaluations), field(o.F, -1), Checksum(o.Checksum)}
		}
		if row.Failure != nil {
			outcome[0] = row.Failure.Status
		}
		records = append(records, append(append(record, outcome...), row.Host.Node, strconv.FormatBool(row.Disturbed)))
	}
	return csv.NewWriter(w).WriteAll(records)
}

// field leaves what is unknown empty.
func field(x float64, digits int) string {
	if math.IsNaN(x) {
		return ""
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}
