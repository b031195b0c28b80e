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

// Request is a problem and a method as a user names them.
type Request struct {
	Problem string
	// Method and N may be left to the problem's defaults.
	Method string
	N      int
	// Start is a pattern that replaces the problem's start, unless it is empty.
	Start []float64
	// Set holds parameters of either, as KEY=VALUE.
	Set []string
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

// Resolve looks up a request's names and applies its parameters.
func Resolve(r Request) (Job, error) {
	problem, err := suggest.Find("problem", r.Problem, Problems(), problemName)
	if err != nil {
		return Job{}, err
	}
	method, err := suggest.Find("method", cmp.Or(r.Method, problem.Method), Methods(), methodName)
	if err != nil {
		return Job{}, err
	}
	if err := assign(slices.Concat(method.Params, problem.Params), r.Set); err != nil {
		return Job{}, err
	}
	n := cmp.Or(r.N, problem.N)
	job := Job{Problem: problem.build(n), N: n, Method: method.value, MethodName: method.Name}
	if job.Problem.N != n && job.Problem.Inequality == nil {
		return Job{}, fmt.Errorf("n = %d: %s has n = %d and no other", n, problem.Name, problem.N)
	}
	if len(r.Start) > job.Problem.N {
		return Job{}, fmt.Errorf("the start has %d numbers, but the point has %d", len(r.Start), job.Problem.N)
	}
	if len(r.Start) > 0 {
		job.Problem.Start = problems.Repeat(r.Start...)
	}
	return job, nil
}

// ProblemNames returns the names of [Problems].
func ProblemNames() []string { return suggest.Names(Problems(), problemName) }

// MethodNames returns the names of [Methods].
func MethodNames() []string { return suggest.Names(Methods(), methodName) }

func problemName(p Problem) string { return p.Name }

func methodName(m Method) string { return m.Name }
