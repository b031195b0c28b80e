package main

import (
	"fmt"
	"slices"
)

// neonBody writes a kernel's program for one register's worth of a round.
type neonBody struct {
	*neonFunction
	part   int
	values scratchValues
	places map[value]int
}

func (b *neonBody) write() {
	b.values, b.places = newScratchValues(b.program, b.vectors), map[value]int{}
	b.values.each(b.writeStep)
	if b.program.uses(opIndex) {
		b.emit(fadd, b.index, b.index, b.constants[indexStep])
	}
}

func (b *neonBody) writeStep(result value, s step) {
	var in [3]int
	for i, a := range s.args {
		in[i] = b.places[a]
	}
	out := func(candidates ...value) int {
		b.places[result] = b.values.assign(result, candidates...)
		return b.places[result]
	}
	switch s.op {
	case opScalar:
		b.places[result] = b.constants[s.name]
	case opIndex:
		b.places[result] = b.index
	case opLoad:
		b.line("FMOVQ %s, F%d", b.element(s.name), out())
	case opStore:
		b.line("FMOVQ F%d, %s", in[0], b.element(s.name))
	case opAdd:
		b.emit(fadd, out(s.args...), in[0], in[1])
	case opSub:
		b.emit(fsub, out(s.args...), in[0], in[1])
	case opMul:
		b.emit(fmul, out(s.args...), in[0], in[1])
	case opMulAdd:
		b.fused("VFMLA", out(s.args[2]), in)
	case opMulSub:
		b.fused("VFMLS", out(s.args[2]), in)
	case opSigned:
		b.signed(out(), in[0], in[1])
	case opSum:
		b.emit(fadd, b.sums[s.name][b.part], b.sums[s.name][b.part], in[0])
	case opSumProduct:
		in[2] = b.sums[s.name][b.part]
		b.fused("VFMLA", in[2], in)
	}
}

func (b *neonBody) element(slice string) string {
	return fmt.Sprintf("%d(R%d)", 8*neonWidth*b.part, firstPointer+slices.Index(b.pointers, slice))
}

// fused writes a multiply-add, which overwrites a copy of its addend.
func (b *neonBody) fused(mnemonic string, dst int, in [3]int) {
	if dst != in[2] {
		b.line("VMOV V%d.B16, V%d.B16", in[2], dst)
	}
	b.line("%s V%d.D2, V%d.D2, V%d.D2", mnemonic, in[0], in[1], dst)
}

func (b *neonBody) signed(dst, size, sign int) {
	nonzero := b.vectors.take()
	defer b.vectors.release(nonzero)
	b.line("VAND V%d.B16, V%d.B16, V%d.B16", b.constants[signBit], sign, dst)
	b.emit(facgt, nonzero, sign, dst)
	b.line("VORR V%d.B16, V%d.B16, V%[2]d.B16", size, dst)
	b.line("VAND V%d.B16, V%d.B16, V%[2]d.B16", nonzero, dst)
}
