package main

import (
	"slices"
	"strings"
)

// group is the number of elements that every kernel's length is a multiple of.
const group = 8

// A kernel is a loop over equal-length slices, written once for every tier.
type kernel struct {
	name    string   // of the function, before the tier's suffix
	slices  []string // the first gives the length
	scalars []string
	sums    []string // the results
	// lanes is the number of elements in one round of the loop. Element i of a round
	// goes to lane i of each sum, so for a kernel with sums this fixes the result's bits.
	lanes int
	body  func(*program)
}

func (k kernel) signature() string {
	s := "func(" + strings.Join(k.slices, ", ") + " []float64"
	if len(k.scalars) > 0 {
		s += ", " + strings.Join(k.scalars, ", ") + " float64"
	}
	s += ")"
	if len(k.sums) > 0 {
		s += " (" + strings.Join(k.sums, ", ") + " float64)"
	}
	return s
}

func (k kernel) declaration(tier string) string {
	return "func " + k.name + tier + strings.TrimPrefix(k.signature(), "func")
}

type opcode int

const (
	opScalar     opcode = iota // a parameter, in every lane
	opIndex                    // the parameter "first" plus the element's index
	opLoad                     // an element of a slice
	opStore                    // slice element = a
	opAdd                      // a + b
	opSub                      // a − b
	opMul                      // a·b
	opMulAdd                   // a·b + c, rounded once
	opMulSub                   // c − a·b, rounded once
	opSigned                   // a with the sign of b; 0 where b is 0 or NaN. a is not negative
	opSum                      // sum += a
	opSumProduct               // sum += a·b, rounded once
)

// A value is the result of the step with that index.
type value int

type step struct {
	op   opcode
	name string // the parameter or sum that the step works on
	args []value
}

// A program is what a kernel does to one element, in single-assignment form.
type program struct {
	steps []step
}

func (k kernel) program() *program {
	p := new(program)
	k.body(p)
	return p
}

func (p *program) emit(op opcode, name string, args ...value) value {
	p.steps = append(p.steps, step{op, name, args})
	return value(len(p.steps) - 1)
}

func (p *program) scalar(name string) value          { return p.emit(opScalar, name) }
func (p *program) index() value                      { return p.emit(opIndex, "first") }
func (p *program) load(slice string) value           { return p.emit(opLoad, slice) }
func (p *program) store(slice string, a value)       { p.emit(opStore, slice, a) }
func (p *program) add(a, b value) value              { return p.emit(opAdd, "", a, b) }
func (p *program) sub(a, b value) value              { return p.emit(opSub, "", a, b) }
func (p *program) mul(a, b value) value              { return p.emit(opMul, "", a, b) }
func (p *program) mulAdd(a, b, c value) value        { return p.emit(opMulAdd, "", a, b, c) }
func (p *program) mulSub(a, b, c value) value        { return p.emit(opMulSub, "", a, b, c) }
func (p *program) signed(a, b value) value           { return p.emit(opSigned, "", a, b) }
func (p *program) sum(sum string, a value)           { p.emit(opSum, sum, a) }
func (p *program) sumProduct(sum string, a, b value) { p.emit(opSumProduct, sum, a, b) }

// lastUse returns the index of the last step that reads v.
func (p *program) lastUse(v value) int {
	last := int(v)
	for i, s := range p.steps {
		for _, a := range s.args {
			if a == v {
				last = i
			}
		}
	}
	return last
}

// foldable reports whether a load can wait until its value is needed: once, and before any store.
func (p *program) foldable(load value) bool {
	uses := 0
	for _, s := range p.steps[load : p.lastUse(load)+1] {
		if s.op == opStore {
			return false
		}
		for _, a := range s.args {
			if a == load {
				uses++
			}
		}
	}
	return uses == 1
}

// names returns the names that steps of the given kinds work on, each once, in order.
func (p *program) names(ops ...opcode) []string {
	var names []string
	for _, s := range p.steps {
		if slices.Contains(ops, s.op) && !slices.Contains(names, s.name) {
			names = append(names, s.name)
		}
	}
	return names
}

func (p *program) uses(op opcode) bool { return len(p.names(op)) > 0 }
