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
	part int

	at     int // the step being written
	places map[value]operand.Op
	owned  map[value]bool // the value has a scratch register to itself
}

func (b *x86Body) write() {
	b.places, b.owned = map[value]operand.Op{}, map[value]bool{}
	for i, s := range b.program.steps {
		b.at = i
		b.writeStep(s)
		for _, a := range s.args {
			if b.expendable(a) {
				b.release(b.places[a].(reg.VecPhysical))
				b.owned[a] = false
			}
		}
	}
	if b.index != nil {
		b.VADDPD(b.constants[indexStep], b.index, b.index)
	}
}

func (b *x86Body) writeStep(s step) {
	result := value(b.at)
	switch s.op {
	case opScalar:
		b.places[result] = b.constants[s.name]
	case opIndex:
		b.places[result] = b.index
	case opLoad:
		b.VMOVUPD(b.element(s.name), b.fresh(result))
	case opStore:
		b.VMOVUPD(b.places[s.args[0]], b.element(s.name))
	case opAdd:
		x, y := b.factors(s)
		b.VADDPD(x, y, b.reuse(result, s.args))
	case opSub:
		x, y := b.places[s.args[0]], b.places[s.args[1]]
		b.VSUBPD(y, x, b.reuse(result, s.args))
	case opMul:
		x, y := b.factors(s)
		b.VMULPD(x, y, b.reuse(result, s.args))
	case opMulAdd:
		b.fused(s, b.VFMADD231PD, b.VFMADD213PD)
	case opMulSub:
		b.fused(s, b.VFNMADD231PD, b.VFNMADD213PD)
	case opSigned:
		b.signed(s)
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

// factors returns a step's first two operands, with the one that may be in memory first.
func (b *x86Body) factors(s step) (x, y operand.Op) {
	x, y = b.places[s.args[0]], b.places[s.args[1]]
	if operand.IsMem(y) {
		return y, x
	}
	return x, y
}

// expendable reports whether the step being written may overwrite v.
func (b *x86Body) expendable(v value) bool { return b.owned[v] && b.program.lastUse(v) == b.at }

func (b *x86Body) fresh(result value) operand.Op {
	b.places[result], b.owned[result] = b.take(), true
	return b.places[result]
}

// reuse gives result the register of an expendable candidate, or else a fresh one.
func (b *x86Body) reuse(result value, candidates []value) operand.Op {
	for _, v := range candidates {
		if b.expendable(v) {
			b.places[result], b.owned[result], b.owned[v] = b.places[v], true, false
			return b.places[result]
		}
	}
	return b.fresh(result)
}

// fused writes a multiply-add, which must overwrite either the addend or a factor.
func (b *x86Body) fused(s step, overAddend, overFactor func(...operand.Op)) {
	result, addend := value(b.at), b.places[s.args[2]]
	x, y := b.factors(s)
	if !b.expendable(s.args[2]) && b.expendable(s.args[1]) && !operand.IsMem(x) {
		overFactor(addend, x, b.reuse(result, s.args[1:2]))
		return
	}
	dst := b.reuse(result, s.args[2:])
	if dst != addend {
		b.VMOVUPD(addend, dst)
	}
	overAddend(x, y, dst)
}

func (b *x86Body) signed(s step) {
	size, sign, dst := b.places[s.args[0]], b.places[s.args[1]], b.fresh(value(b.at))
	if b.tier.width == 8 {
		b.VCMPPD(orderedNotEqual, b.constants[zero], sign, reg.K1)
		b.VMOVUPD(sign, dst)
		b.VPTERNLOGQ_Z(andOr, size, b.constants[signBit], reg.K1, dst)
		return
	}
	copied := size
	if !b.expendable(s.args[0]) {
		spare := b.take()
		defer b.release(spare)
		copied = spare
	}
	b.VANDPD(b.constants[signBit], sign, dst)
	b.VORPD(size, dst, copied)
	b.VCMPPD(orderedNotEqual, b.constants[zero], sign, dst)
	b.VANDPD(copied, dst, dst)
}
