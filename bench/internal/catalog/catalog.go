// Package catalog gives the problems, the methods and their parameters the names that users type.
package catalog

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/extremum/extremum/bench"
	"github.com/extremum/extremum/bench/internal/suggest"
	"github.com/extremum/extremum/methods"
	"github.com/extremum/extremum/problems"
)

// Catalog holds the built-in entries, and those of a user's program. The zero value has none of the latter.
type Catalog struct {
	// OwnProblems and OwnMethods make an entry afresh, with its parameters at the defaults.
	OwnProblems []func() Problem
	OwnMethods  []func() Method
	OwnKernels  []bench.Kernel

	files files
}

// Request is a problem and a method as a user names them.
type Request struct {
	Problem string `json:"problem,omitempty"`
	// Method and N may be left to the problem's defaults.
	Method string `json:"method,omitempty"`
	N      int    `json:"n,omitempty"`
	// Data is the path of the problem's file.
	Data string `json:"data,omitempty"`
	// Start is a pattern that replaces the problem's start, unless it is empty.
	Start []float64 `json:"x0,omitempty"`
	// Set holds parameters of either, as KEY=VALUE.
	Set []string `json:"set,omitempty"`
}

// Job is a request, ready to solve.
type Job struct {
	Problem problems.Problem
	// N is the dimension asked for. A problem with two players has twice as many elements.
	N          int
	Method     methods.Method
	MethodName string
}

// Case returns the job as something to measure.
func (j Job) Case(s methods.Settings) bench.Case {
	return bench.SolveCase(j.Problem, j.MethodName, j.Method, s)
}

// Pair returns fresh entries for a problem and a method, which is the problem's own if it has no name.
func (c *Catalog) Pair(problem, method string) (p Problem, m Method, err error) {
	if p, err = suggest.Find("problem", problem, c.Problems(), problemName); err == nil {
		m, err = suggest.Find("method", cmp.Or(method, p.Method), c.Methods(), methodName)
	}
	return p, m, err
}

// Resolve looks up a request's names, applies its parameters, and reads its file.
func (c *Catalog) Resolve(r Request) (Job, error) {
	problem, method, err := c.Pair(r.Problem, r.Method)
	if err != nil {
		return Job{}, err
	}
	if err := assign(problem, method, r.Set); err != nil {
		return Job{}, err
	}
	job := Job{N: cmp.Or(r.N, problem.N), Method: method.Build(), MethodName: method.Name}
	switch {
	case r.Data != "" && problem.Data == "":
		return Job{}, fmt.Errorf("%s takes no data file", problem.Name)
	case r.Data != "":
		if job.Problem, err = problem.fromFile(&c.files, r.Data); err != nil {
			return Job{}, err
		}
		if job.N = job.Problem.N; r.N != 0 && r.N != job.N {
			return Job{}, fmt.Errorf("n = %d: %s gives n = %d", r.N, r.Data, job.N)
		}
	case problem.Build == nil:
		return Job{}, fmt.Errorf("%s needs a %s file: give it with --data", problem.Name, problem.Data)
	default:
		if job.Problem = problem.Build(job.N); job.Problem.N != job.N && job.Problem.Inequality == nil {
			return Job{}, fmt.Errorf("n = %d: %s has n = %d and no other", job.N, problem.Name, job.Problem.N)
		}
	}
	if len(r.Start) > job.Problem.N {
		return Job{}, fmt.Errorf("the start has %d numbers, but the point has %d", len(r.Start), job.Problem.N)
	}
	if len(r.Start) > 0 {
		job.Problem.Start = problems.Repeat(r.Start...)
	}
	return job, nil
}

// ProblemNames returns the names of the problems.
func (c *Catalog) ProblemNames() []string { return suggest.Names(c.Problems(), problemName) }

// MethodNames returns the names of the methods.
func (c *Catalog) MethodNames() []string { return suggest.Names(c.Methods(), methodName) }

// KernelNames returns the names of the kernels.
func (c *Catalog) KernelNames() []string {
	return suggest.Names(append(bench.Kernels(), c.OwnKernels...), func(k bench.Kernel) string { return k.Name })
}

// SuiteNames returns the names of the suites. The first is the default.
func (c *Catalog) SuiteNames() []string { return suggest.Names(c.Suites(), suiteName) }

// Suite returns the suite with that name.
func (c *Catalog) Suite(name string) (bench.Suite, error) {
	return suggest.Find("suite", name, c.Suites(), suiteName)
}

// Suites returns the built-in suites, after one of the program's own entries if it has any.
func (c *Catalog) Suites() []bench.Suite {
	own := bench.Suite{Name: "own", Summary: "this program's own kernels, problems and methods"}
	for _, k := range c.OwnKernels {
		own.Cases = append(own.Cases, k.Case(1_000_000))
	}
	ownMethods := c.MethodNames()[len(c.Methods())-len(c.OwnMethods):]
	var requests []Request
	for _, entry := range c.OwnProblems {
		p := entry()
		for _, method := range slices.Insert(slices.DeleteFunc(slices.Clone(ownMethods), func(m string) bool { return m == p.Method }), 0, p.Method) {
			requests = append(requests, Request{Problem: p.Name, Method: method})
		}
	}
	for _, method := range ownMethods {
		if c.OwnProblems == nil {
			requests = append(requests, Request{Problem: "f3", Method: method, N: 1000})
		}
	}
	for _, r := range requests {
		if job, err := c.Resolve(r); err == nil {
			if _, err := methods.Memory(job.Problem, job.Method, methods.Settings{}); err == nil || r.Method == requests[0].Method {
				own.Cases = append(own.Cases, job.Case(methods.Settings{}))
			}
		}
	}
	if own.Cases == nil {
		return bench.Suites()
	}
	return append([]bench.Suite{own}, bench.Suites()...)
}

func problemName(p Problem) string { return p.Name }

func methodName(m Method) string { return m.Name }

func suiteName(s bench.Suite) string { return s.Name }
