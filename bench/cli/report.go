package cli

import (
	"fmt"
	"math"
	"os"

	"github.com/spf13/cobra"

	"github.com/extremum/extremum/bench/internal/report"
)

func addReportFlag(cmd *cobra.Command, file *outputFile) {
	file.flag = "--report"
	cmd.Flags().StringVar(&file.path, "report", "", "write an HTML report to `FILE`")
}

func newReportCommand() *cobra.Command {
	out := outputFile{flag: "--out"}
	cmd := &cobra.Command{
		Use:   "report FILE_OR_DIR...",
		Short: "Write one HTML file from results, run folders, traces, profiles or a history",
		Long: `Write one self-contained HTML file, which works offline.

It takes result files, run folders, histories, traces from "solve --trace", pprof files, and the JSON
of compare, ab, history check and reproduce. Of several result files, the last is compared with the first.`,
		Example: "  bench report old.txt new.txt perf cpu.pprof --out report.html",
		Args:    takes(1, math.MaxInt),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := checkOutputs(out); err != nil {
				return err
			}
			var in report.Input
			for _, path := range paths {
				if sameFile(path, out.path) {
					return fmt.Errorf("--out: %s is one of the inputs", path)
				}
				if err := in.Add(cmd.Context(), path); err != nil {
					return err
				}
			}
			in.Judge(compareRule(), historyRule())
			warn(cmd, in.Warnings)
			if err := out.write(in.Write); err != nil {
				return err
			}
			cmd.PrintErrln("wrote", out.path)
			return nil
		},
	}
	cmd.Flags().StringVar(&out.path, "out", "report.html", "the `FILE` to write")
	return cmd
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, failure := os.Stat(b)
	return err == nil && failure == nil && os.SameFile(first, second)
}
