package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// x86Tier is an instruction set that avo can write.
type x86Tier struct {
	name      string
	width     int // elements in a register
	registers int
	spec      reg.Spec
}

// Names of the constants that loops need besides their scalar parameters.
const (
	indexStep = "index step"
	signBit   = "sign bit"
	zero      = "zero"
)

// x86Function writes one kernel for one tier.
type x86Function struct {
	*build.Context
	tier    x86Tier
	kernel  kernel
	program *program
	vectors *registers
	// scratch is the number of registers that constants leave to a loop's body.
	scratch int

	pointers  map[string]reg.Register
	position  reg.Register // elements done so far
	constants map[string]operand.Op
	index     reg.VecPhysical
	sums      map[string][]reg.VecPhysical // by name, lanes in order
}

// x86File writes all kernels for a tier.
func x86File(tier x86Tier) (*ir.File, error) {
	c := build.NewContext()
	c.ConstraintExpr("!purego")
	c.StaticGlobal("constants")
	c.DataAttributes(attr.RODATA | attr.NOPTR)
	for i := range tier.width + 1 {
		c.AppendDatum(operand.U64(math.Float64bits(float64(i))))
	}
	c.AppendDatum(operand.U64(1 << 63))
	for _, k := range allKernels() {
		// Dry runs find the fewest scratch registers that will do.
		scratch := 1
		for !writeX86(build.NewContext(), tier, k, scratch) {
			if scratch++; scratch > tier.registers {
				return nil, fmt.Errorf("%s: %w", k.name, errOutOfRegisters)
			}
		}
		writeX86(c, tier, k, scratch)
	}
	return c.Result()
}

// writeX86 reports whether the registers sufficed.
func writeX86(c *build.Context, tier x86Tier, k kernel, scratch int) bool {
	f := &x86Function{Context: c, tier: tier, kernel: k, program: k.program(), vectors: newRegisters(tier.registers), scratch: scratch}
	f.write()
	return !f.vectors.exhausted
}

// table addresses the file's constants: 0, 1, … width, and then the sign bit.
func (f *x86Function) table(i int) operand.Mem {
	return operand.NewDataAddr(operand.NewStaticSymbol("constants"), 8*i)
}

func view(r reg.Index, spec reg.Spec) reg.VecPhysical {
	return reg.Vector.Lookup(r, spec).(reg.VecPhysical)
}

func (f *x86Function) take() reg.VecPhysical {
	return view(reg.Index(f.vectors.take()), f.tier.spec)
}

func (f *x86Function) release(r reg.VecPhysical) { f.vectors.release(int(r.PhysicalIndex())) }

func (f *x86Function) write() {
	f.Function(f.kernel.name + f.tier.name)
	f.Attributes(attr.NOSPLIT)
	f.SignatureExpr(f.kernel.signature())
	f.setUp()
	length := f.Load(f.Param(f.kernel.slices[0]).Len(), f.GP64())
	if f.kernel.lanes > group {
		f.loop("wide", length, f.kernel.lanes)
	}
	f.loop("group", length, group)
	for _, name := range f.kernel.sums {
		f.VMOVSD(f.total(f.sums[name]), f.address(f.Return(name)))
	}
	f.VZEROUPPER()
	f.RET()
}

func (f *x86Function) setUp() {
	f.pointers = map[string]reg.Register{}
	for _, name := range f.program.names(opLoad, opStore) {
		f.pointers[name] = f.Load(f.Param(name).Base(), f.GP64())
	}
	f.position = f.GP64()
	f.XORQ(f.position, f.position)

	f.sums = map[string][]reg.VecPhysical{}
	for _, name := range f.kernel.sums {
		for range f.kernel.lanes / f.tier.width {
			r := f.take()
			f.VXORPD(r, r, r)
			f.sums[name] = append(f.sums[name], r)
		}
	}

	f.constants = map[string]operand.Op{}
	if f.program.uses(opIndex) {
		f.index = f.take()
		f.VBROADCASTSD(f.parameter("first"), f.index)
		f.VADDPD(f.table(0), f.index, f.index)
	}
	for _, name := range f.program.names(opScalar) {
		f.constant(name, f.parameter(name))
	}
	if f.program.uses(opSigned) {
		f.constant(signBit, f.table(f.tier.width+1))
	}
	if f.program.uses(opSigned) && f.tier.width == 8 {
		f.constant(zero, f.table(0))
	}
	if f.program.uses(opIndex) {
		f.constant(indexStep, f.table(f.tier.width))
	}
}

func (f *x86Function) parameter(name string) operand.Mem { return f.address(f.Param(name)) }

func (f *x86Function) address(c gotypes.Component) operand.Mem {
	resolved, err := c.Resolve()
	if err != nil {
		panic(fmt.Sprintf("%s: %v", f.kernel.name, err))
	}
	return resolved.Addr
}

// constant spreads a number over a register, or over a stack slot if registers are short.
func (f *x86Function) constant(name string, from operand.Mem) {
	r := f.take()
	f.VBROADCASTSD(from, r)
	f.constants[name] = r
	if f.vectors.free() >= f.scratch {
		return
	}
	// The stack is only 8-aligned, and a slot across two cache lines is slow to read.
	size := 8 * f.tier.width
	slot := operand.Mem{Base: f.GP64()}
	f.LEAQ(f.AllocLocal(2*size).Offset(size), slot.Base)
	f.ANDQ(operand.I8(-size), slot.Base)
	f.VMOVUPD(r, slot)
	f.constants[name] = slot
	f.release(r)
}

// loop runs rounds of the given number of elements while a whole one is left.
func (f *x86Function) loop(label string, length reg.Register, round int) {
	end := f.GP64()
	f.MOVQ(length, end)
	f.ANDQ(operand.I8(-round), end)
	f.CMPQ(f.position, end)
	f.JGE(operand.LabelRef(label + "Done"))
	if round == f.kernel.lanes {
		f.Instruction(&ir.Instruction{Opcode: "PCALIGN", Operands: []operand.Op{operand.U8(32)}})
	}
	f.Label(label)
	var bodies []*x86Body
	for part := range round / f.tier.width {
		bodies = append(bodies, newX86Body(f, part))
	}
	for run := range slices.Chunk(bodies, 4) {
		// Zen 5 delivers a fifth more from L2 if a 256-bit loop reads two lines of one vector, then two of the other.
		if f.tier.width == 4 && (f.kernel.name == "dot" || f.kernel.name == "addScaled") {
			for _, b := range run {
				b.loadEarly("y")
			}
		}
		for _, b := range run {
			b.write()
		}
	}
	f.ADDQ(operand.I8(round), f.position)
	f.CMPQ(f.position, end)
	f.JLT(operand.LabelRef(label))
	f.Label(label + "Done")
}

// total adds the upper half of the lanes to the lower half until one is left.
func (f *x86Function) total(lanes []reg.VecPhysical) reg.Register {
	for ; len(lanes) > 1; lanes = lanes[:len(lanes)/2] {
		for i := range len(lanes) / 2 {
			f.VADDPD(lanes[i+len(lanes)/2], lanes[i], lanes[i])
		}
	}
	r, upper := lanes[0], f.take()
	defer f.release(upper)
	if f.tier.width == 8 {
		f.VEXTRACTF64X4(operand.U8(1), r, upper.AsY())
		f.VADDPD(upper.AsY(), r.AsY(), r.AsY())
		f.VEXTRACTF64X2(operand.U8(1), r.AsY(), upper.AsX())
	} else {
		f.VEXTRACTF128(operand.U8(1), r.AsY(), upper.AsX())
	}
	f.VADDPD(upper.AsX(), r.AsX(), r.AsX())
	f.VUNPCKHPD(r.AsX(), r.AsX(), upper.AsX())
	f.VADDSD(upper.AsX(), r.AsX(), r.AsX())
	return r.AsX()
}
