package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Immediate operands.
const (
	orderedNotEqual = operand.U8(0x0c)
	// andOr is the truth table of (a & b) | c, with a the destination.
	andOr = operand.U8(0xea)
)

// x86Body writes a kernel's program for one register's worth of a round.
type x86Body struct {
	*x86Function
	part   int
	values scratchValues
	places map[value]operand.Op
}

func newX86Body(f *x86Function, part int) *x86Body {
	return &x86Body{f, part, newScratchValues(f.program, f.vectors), map[value]operand.Op{}}
}

// loadEarly reads a slice's element into a register ahead of write.
func (b *x86Body) loadEarly(slice string) {
	for i, s := range b.program.steps {
		if s.op == opLoad && s.name == slice {
			b.places[value(i)] = b.element(slice)
			b.inRegister(value(i))
		}
	}
}

func (b *x86Body) write() {
	b.values.each(b.writeStep)
	if b.index != nil {
		b.VADDPD(b.constants[indexStep], b.index, b.index)
	}
}

func (b *x86Body) writeStep(result value, s step) {
	switch s.op {
	case opScalar:
		b.places[result] = b.constants[s.name]
	case opIndex:
		b.places[result] = b.index
	case opLoad:
		if b.places[result] != nil {
			return
		}
		if b.places[result] = b.element(s.name); !b.program.foldable(result) {
			b.inRegister(result)
		}
	case opStore:
		b.VMOVUPD(b.inRegister(s.args[0]), b.element(s.name))
	case opAdd:
		x, y := b.factors(s)
		b.VADDPD(x, y, b.assign(result, s.args...))
	case opSub:
		x, y := b.inRegister(s.args[0]), b.places[s.args[1]]
		b.VSUBPD(y, x, b.assign(result, s.args...))
	case opMul:
		x, y := b.factors(s)
		b.VMULPD(x, y, b.assign(result, s.args...))
	case opMulAdd:
		b.fused(result, s, b.VFMADD231PD, b.VFMADD213PD)
	case opMulSub:
		b.fused(result, s, b.VFNMADD231PD, b.VFNMADD213PD)
	case opSigned:
		b.signed(result, s)
	case opSum:
		b.VADDPD(b.places[s.args[0]], b.sums[s.name][b.part], b.sums[s.name][b.part])
	case opSumProduct:
		x, y := b.factors(s)
		b.VFMADD231PD(x, y, b.sums[s.name][b.part])
	}
}

func (b *x86Body) element(slice string) operand.Mem {
	return operand.Mem{Base: b.pointers[slice], Index: b.position, Scale: 8, Disp: 8 * b.part * b.tier.width}
}

func (b *x86Body) assign(result value, candidates ...value) operand.Op {
	b.places[result] = view(reg.Index(b.values.assign(result, candidates...)), b.tier.spec)
	return b.places[result]
}

func (b *x86Body) inRegister(v value) operand.Op {
	if from := b.places[v]; operand.IsMem(from) {
		b.VMOVUPD(from, b.assign(v))
	}
	return b.places[v]
}

// factors returns a step's first two operands, of which only the first may be in memory.
func (b *x86Body) factors(s step) (x, y operand.Op) {
	if x, y = b.places[s.args[0]], b.places[s.args[1]]; !operand.IsMem(x) {
		return y, x
	}
	y = b.inRegister(s.args[1])
	return b.places[s.args[0]], y
}

// fused writes a multiply-add, which must overwrite either the addend or a factor.
func (b *x86Body) fused(result value, s step, overAddend, overFactor func(...operand.Op)) {
	x, y := b.factors(s)
	addend, first := b.places[s.args[2]], b.places[s.args[0]]
	if !b.values.expendable(s.args[2]) && b.values.expendable(s.args[1]) && !operand.IsMem(first) {
		overFactor(addend, first, b.assign(result, s.args[1]))
		return
	}
	dst := b.assign(result, s.args[2])
	if dst != addend {
		b.VMOVUPD(addend, dst)
	}
	overAddend(x, y, dst)
}

func (b *x86Body) signed(result value, s step) {
	size, sign := b.inRegister(s.args[0]), b.inRegister(s.args[1])
	dst := b.assign(result)
	if b.tier.width == 8 {
		b.VCMPPD(orderedNotEqual, b.constants[zero], sign, reg.K1)
		b.VMOVUPD(sign, dst)
		b.VPTERNLOGQ_Z(andOr, size, b.constants[signBit], reg.K1, dst)
		return
	}
	copied := size
	if !b.values.expendable(s.args[0]) {
		spare := b.take()
		defer b.release(spare)
		copied = spare
	}
	// The sign bit alone is a zero, which saves a register for the comparison.
	b.VANDPD(b.constants[signBit], sign, dst)
	b.VORPD(size, dst, copied)
	b.VCMPPD(orderedNotEqual, dst, sign, dst)
	b.VANDPD(copied, dst, dst)
}
