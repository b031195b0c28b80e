package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	neonWidth     = 2
	neonRegisters = 32
	// The general registers: R0 counts the elements left, R1 is a temporary, and pointers start at R2.
	firstPointer = 2
)

// neonFunction writes one kernel for arm64. All its constants fit in registers.
type neonFunction struct {
	text    *bytes.Buffer
	failure error
	kernel  kernel
	program *program
	vectors *registers

	pointers  []string
	constants map[string]int
	index     int
	sums      map[string][]int // by name, lanes in order
}

func neonAssembly() ([]byte, error) {
	var text bytes.Buffer
	fmt.Fprintf(&text, "// %s\n\n//go:build !purego\n\n#include \"textflag.h\"\n", generatedNotice)
	for _, k := range allKernels() {
		f := &neonFunction{text: &text, kernel: k, program: k.program(), vectors: newRegisters(neonRegisters)}
		if f.write(); f.failure != nil || f.vectors.exhausted {
			return nil, fmt.Errorf("%s: %w", k.name, cmp.Or(f.failure, errOutOfRegisters))
		}
	}
	return text.Bytes(), nil
}

func (f *neonFunction) line(format string, args ...any) {
	fmt.Fprintf(f.text, "\t"+format+"\n", args...)
}

func (f *neonFunction) emit(i instruction, operands ...int) {
	word, err := i.word(operands...)
	f.failure = errors.Join(f.failure, err)
	f.line("%s", word)
}

// frame returns the offset of a scalar parameter or a result, or the frame's size for any other name.
func (f *neonFunction) frame(name string) int {
	words := slices.Concat(f.kernel.scalars, f.kernel.sums)
	at := slices.Index(words, name)
	if at < 0 {
		at = len(words)
	}
	return 24*len(f.kernel.slices) + 8*at
}

func (f *neonFunction) write() {
	name := f.kernel.name + "NEON"
	fmt.Fprintf(f.text, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", f.kernel.declaration("NEON"), name, f.frame(""))
	f.setUp()
	if f.kernel.lanes > group {
		f.loop("wide", f.kernel.lanes)
	}
	f.loop("group", group)
	for _, name := range f.kernel.sums {
		lanes := f.sums[name]
		for ; len(lanes) > 1; lanes = lanes[:len(lanes)/2] {
			for i := range len(lanes) / 2 {
				f.emit(fadd, lanes[i], lanes[i], lanes[i+len(lanes)/2])
			}
		}
		f.emit(faddp, lanes[0], lanes[0])
		f.line("FMOVD F%d, %s+%d(FP)", lanes[0], name, f.frame(name))
	}
	f.line("RET")
}

func (f *neonFunction) setUp() {
	f.line("MOVD %s_len+8(FP), R0", f.kernel.slices[0])
	f.pointers = f.program.names(opLoad, opStore)
	for i, name := range f.pointers {
		f.line("MOVD %s_base+%d(FP), R%d", name, 24*slices.Index(f.kernel.slices, name), firstPointer+i)
	}
	f.sums, f.constants = map[string][]int{}, map[string]int{}
	for _, name := range f.kernel.sums {
		for range f.kernel.lanes / neonWidth {
			r := f.vectors.take()
			f.line("VEOR V%d.B16, V%[1]d.B16, V%[1]d.B16", r)
			f.sums[name] = append(f.sums[name], r)
		}
	}
	for _, name := range f.program.names(opScalar) {
		f.constants[name] = f.spread(fmt.Sprintf("%s+%d(FP)", name, f.frame(name)))
	}
	if f.program.uses(opSigned) {
		f.constants[signBit] = f.spread("$0x8000000000000000")
	}
	if f.program.uses(opIndex) {
		f.index = f.spread(fmt.Sprintf("first+%d(FP)", f.frame("first")))
		lanes := f.spread(bitsOf(1))
		f.line("VMOV ZR, V%d.D[0]", lanes)
		f.emit(fadd, f.index, f.index, lanes)
		f.vectors.release(lanes)
		f.constants[indexStep] = f.spread(bitsOf(neonWidth))
	}
}

func bitsOf(x float64) string { return fmt.Sprintf("$%#x", math.Float64bits(x)) }

// spread returns a new register with the same 64 bits in both lanes.
func (f *neonFunction) spread(source string) int {
	r := f.vectors.take()
	f.line("MOVD %s, R1", source)
	f.line("VDUP R1, V%d.D2", r)
	return r
}

// loop runs rounds of the given number of elements while a whole one is left.
func (f *neonFunction) loop(label string, round int) {
	f.line("CMP $%d, R0", round)
	f.line("BLT %sDone", label)
	fmt.Fprintf(f.text, "\n%s:\n", label)
	for part := range round / neonWidth {
		(&neonBody{neonFunction: f, part: part}).write()
	}
	for i := range f.pointers {
		f.line("ADD $%d, R%d", 8*round, firstPointer+i)
	}
	f.line("SUB $%d, R0", round)
	f.line("CMP $%d, R0", round)
	f.line("BGE %s", label)
	fmt.Fprintf(f.text, "\n%sDone:\n", label)
}
