package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/extremum/extremum/bench"
	"github.com/extremum/extremum/bench/internal/catalog"
	"github.com/extremum/extremum/bench/internal/output"
	"github.com/extremum/extremum/bench/internal/profiling"
	"github.com/extremum/extremum/bench/internal/report"
	"github.com/extremum/extremum/bench/internal/safefile"
	"github.com/extremum/extremum/bench/internal/suggest"
	"github.com/extremum/extremum/kernels"
)

type runCommand struct {
	engine  engineFlags
	profile profileFlags
	options bench.Options
	filter  *regexp.Regexp
	out     string
	report  outputFile
	format  format
}

func newRunCommand() *cobra.Command {
	c := new(runCommand)
	cmd := &cobra.Command{
		Use:   "run [SUITE]",
		Short: "Measure a suite: quick (the default), kernels or large",
		Long: `Measure a suite: quick (the default), kernels or large.

Time is the median over samples on fresh allocations, with its 95% confidence interval.
"of limit" compares it with bare sweeps over as much memory, and "vs gonum" with the same
work built from gonum calls. Both are timed in alternation with ours.`,
		Example: `  bench run
  bench run kernels --filter 'Dot/n=1000000$' --out dot.txt
  bench run --workers 1,2,4 --filter Solve`,
		Args: cobra.MaximumNArgs(1),
		RunE: c.run,
	}
	for _, suite := range bench.Suites() {
		cmd.ValidArgs = append(cmd.ValidArgs, suite.Name)
	}
	addReportFlag(cmd, &c.report)
	c.engine.add(cmd, true)
	c.profile.add(cmd)
	addFormat(cmd, &c.format, formatBench, formatCSV)
	addFlag(cmd, &c.filter, regexp.Compile, "filter", "REGEXP", "measure only the cases whose names match")
	addFlag(cmd, &c.options.Samples, catalog.ParseSize, "count", "N", "samples per case (default 10, or 6 for a slow case)")
	addFlag(cmd, &c.options.SampleTime, parseDuration, "benchtime", "DURATION", "length of a sample (default 100ms)")
	cmd.Flags().BoolVar(&c.options.SkipReferences, "no-reference", false, "do not time gonum and the bare sweeps; implied by --profile")
	cmd.Flags().StringVar(&c.out, "out", "", "save the results to `FILE` in the Go benchmark format")
	return cmd
}

func (c *runCommand) run(cmd *cobra.Command, args []string) error {
	c.options.SkipReferences = c.options.SkipReferences || c.profile.kinds != nil
	c.options.Trace = c.report.path != ""
	suite, err := chooseSuite(args, c.filter)
	if err != nil {
		return err
	}
	for _, k := range suite.Cases {
		if err := k.Check(c.options); err != nil {
			return err
		}
	}
	if err := checkOutputs(outputFile{"--out", c.out}, c.report); err != nil {
		return err
	}
	each, stop, err := c.engine.start(c.profile.labelled())
	if err != nil {
		return err
	}
	defer stop()

	run := &output.Run{Suite: suite.Name, Machine: bench.ThisMachine(), Tier: each[0].Tier(), Commit: commit(cmd.Context()), Time: time.Now(), Command: commandLine(cmd.Context())}
	for _, ops := range each {
		run.Workers = append(run.Workers, ops.Pool().Workers())
	}
	err = c.profile.during(cmd, func() (profiling.Notes, error) {
		run.Cases = nil
		return profiling.Notes{}, c.measure(cmd.Context(), cmd.ErrOrStderr(), suite, each, run)
	})
	run.Interrupted = cmd.Context().Err() != nil
	if run.Empty() && !run.Interrupted {
		return err
	}
	if run.Interrupted {
		err = nil
	}
	if err = errors.Join(err, c.save(run), c.writeReport(run), c.print(cmd.OutOrStdout(), run)); err == nil && anyFailed(run) {
		return errNo
	}
	return err
}

// chooseSuite returns a built-in suite with the cases that pass the filter.
func chooseSuite(args []string, filter *regexp.Regexp) (bench.Suite, error) {
	suites := bench.Suites()
	suite, err := suggest.Find("suite", append(args, suites[0].Name)[0], suites, func(s bench.Suite) string { return s.Name })
	if err != nil {
		return suite, err
	}
	var names []string
	suite.Cases = slices.DeleteFunc(suite.Cases, func(k bench.Case) bool {
		names = append(names, k.Name())
		return !matchesName(filter, k.Name())
	})
	if len(suite.Cases) == 0 {
		return suite, fmt.Errorf("--filter %s matches no case of %s, which has:\n  %s", filter, suite.Name, strings.Join(names, "\n  "))
	}
	return suite, nil
}

func (c *runCommand) measure(ctx context.Context, stderr io.Writer, suite bench.Suite, each []*kernels.Ops, run *output.Run) error {
	shown := newProgress(stderr, len(suite.Cases))
	defer shown.end()
	c.options.Progress = shown.advance
	for _, k := range suite.Cases {
		shown.begin(k.Name())
		results, err := bench.MeasureEach(ctx, k, c.options, each...)
		run.Add(results)
		if err != nil {
			return err
		}
		if !safefile.IsStream(c.out) {
			_ = c.save(run) // in case the process is killed; the last save reports any error
		}
	}
	return nil
}

func (c *runCommand) save(run *output.Run) error {
	if c.out == "" || run.Empty() {
		return nil
	}
	return safefile.Write(c.out, run.WriteBench)
}

func (c *runCommand) writeReport(run *output.Run) error {
	if c.report.path == "" || run.Empty() {
		return nil
	}
	var in report.Input
	err := in.AddRun(run.Suite, run)
	for _, path := range c.profile.saved {
		err = errors.Join(err, in.AddProfile(path))
	}
	return errors.Join(err, c.report.write(in.Write))
}

func (c *runCommand) print(w io.Writer, run *output.Run) error {
	switch c.format {
	case formatJSON:
		return run.WriteJSON(w)
	case formatBench:
		return run.WriteBench(w)
	case formatCSV:
		return run.WriteCSV(w)
	default:
		return run.WriteText(w)
	}
}

func anyFailed(run *output.Run) bool {
	return slices.ContainsFunc(slices.Concat(run.Cases...), func(r output.Entry) bool { return r.Outcome != nil && r.Outcome.Failed })
}
