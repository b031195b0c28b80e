package kernels

import (
	"fmt"
	"math"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/extremum/extremum/engine"
)

// Many machines lack AVX-512, and so does QEMU. This file interprets the generated text,
// so that a change to the generator is checked on those machines too.

func TestAVX512TextGivesThePortableBits(t *testing.T) {
	if testing.Short() {
		t.Skip("no build changes the text")
	}
	text, err := os.ReadFile("asm/avx512_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	functions, constants := parseAssembly(string(text))
	portable, emulated := newOps(t, Go, 1), newOps(t, Go, 1)
	emulated.table = rebuild(portableTable(), func(name string, old reflect.Value) kernelFunc {
		return func(args []reflect.Value) []reflect.Value {
			return emulate(functions[strings.ToLower(name)], constants, args, old.Type().NumOut())
		}
	})
	emulated.fromL2 = emulated.table
	for _, n := range []int{0, 8, 24, 32, 40, 107, engine.BlockLen + 40} {
		for _, c := range allCalls() {
			if v := randomVectors(15, n); !sameBits(c.outcome(emulated, v.clone()), c.outcome(portable, v)) {
				t.Errorf("%s differs at n = %d", c.name, n)
			}
		}
	}
	agreesOnSpecialValues(t, emulated)
}

// statement is a mnemonic or label, and operands with the destination last.
type statement struct {
	op       string
	operands []place
}

// place is an operand: a register or label by name, an immediate, or memory at base + 8·index + offset.
type place struct {
	name, base, index string
	offset            int64
}

func parseAssembly(text string) (functions map[string][]statement, constants []float64) {
	functions = map[string][]statement{}
	memory := regexp.MustCompile(`(\d*)\((\w+)\)(?:\((\w+)\*8\))?$`)
	var current string
	for line := range strings.Lines(text) {
		words := strings.Fields(strings.ReplaceAll(line, ",", " "))
		switch {
		case len(words) == 0 || words[0] == "//":
		case words[0] == "DATA":
			bits, _ := strconv.ParseUint(words[2][1:], 0, 64)
			constants = append(constants, math.Float64frombits(bits))
		case words[0] == "TEXT":
			current = strings.ToLower(strings.TrimSuffix(strings.TrimPrefix(words[1], "·"), "AVX512(SB)"))
		default:
			s := statement{op: words[0]}
			for _, word := range words[1:] {
				p := place{name: word}
				if m := memory.FindStringSubmatch(word); m != nil {
					p = place{base: m[2], index: m[3]}
					p.offset, _ = strconv.ParseInt(m[1], 10, 64)
				} else if word[0] == '$' {
					p.offset, _ = strconv.ParseInt(word[1:], 0, 64)
				}
				s.operands = append(s.operands, p)
			}
			functions[current] = append(functions[current], s)
		}
	}
	return functions, constants
}

// processor gives each slice an address range of its own, so an access outside one panics.
type processor struct {
	segments [][]float64
	integers map[string]int64
	vectors  map[string][8]float64
	mask     [8]bool
	less     bool
}

const segmentShift = 40

func (c *processor) mapped(x []float64) int64 {
	c.segments = append(c.segments, x)
	return int64(len(c.segments)-1) << segmentShift
}

func emulate(code []statement, constants []float64, args []reflect.Value, results int) []reflect.Value {
	c := &processor{integers: map[string]int64{}, vectors: map[string][8]float64{}}
	word := func(n int64) float64 { return math.Float64frombits(uint64(n)) }
	var frame []float64
	for _, a := range args {
		if x, ok := reflect.TypeAssert[[]float64](a); ok {
			frame = append(frame, word(c.mapped(x)), word(int64(len(x))), 0)
		} else {
			frame = append(frame, a.Float())
		}
	}
	frame = append(frame, make([]float64, results)...)
	c.integers["FP"], c.integers["SB"] = c.mapped(frame), c.mapped(constants)

	for at := 0; code[at].op != "RET"; at++ {
		if s := code[at]; s.op == "JLT" && c.less || s.op == "JGE" && !c.less {
			at = slices.IndexFunc(code, func(label statement) bool { return label.op == s.operands[0].name+":" })
		} else {
			c.execute(s)
		}
	}
	var out []reflect.Value
	for _, x := range frame[len(frame)-results:] {
		out = append(out, reflect.ValueOf(x))
	}
	return out
}

func (c *processor) memory(p place, numbers int) []float64 {
	address := c.integers[p.base] + 8*c.integers[p.index] + p.offset
	segment := c.segments[address>>segmentShift]
	return slices.Clip(segment)[address%(1<<segmentShift)/8:][:numbers]
}

func (c *processor) integer(p place) int64 {
	if p.base != "" {
		return int64(math.Float64bits(c.memory(p, 1)[0]))
	}
	return c.integers[p.name] + p.offset
}

// register returns the number in a name such as Y4.
func (p place) register() string { return p.name[1:] }

func (c *processor) vector(p place) [8]float64 {
	if p.base != "" {
		return [8]float64(c.memory(p, 8))
	}
	return c.vectors[p.register()]
}

// set computes each lane that the destination has, and zeroes the rest of its register.
func (c *processor) set(dst place, lane func(i int) float64) {
	var v [8]float64
	if dst.base != "" {
		for i := range 8 {
			c.memory(dst, 8)[i] = lane(i)
		}
		return
	}
	for i := range 2 << strings.IndexByte("XYZ", dst.name[0]) {
		v[i] = lane(i)
	}
	c.vectors[dst.register()] = v
}

func (c *processor) execute(s statement) {
	o := s.operands
	switch s.op {
	case "MOVQ":
		c.integers[o[1].name] = c.integer(o[0])
	case "XORQ":
		c.integers[o[1].name] ^= c.integer(o[0])
	case "ANDQ":
		c.integers[o[1].name] &= c.integer(o[0])
	case "ADDQ":
		c.integers[o[1].name] += c.integer(o[0])
	case "CMPQ":
		c.less = c.integer(o[0]) < c.integer(o[1])
	case "VMOVSD":
		c.memory(o[1], 1)[0] = c.vector(o[0])[0]
	case "VBROADCASTSD":
		c.set(o[1], func(int) float64 { return c.memory(o[0], 1)[0] })
	case "VEXTRACTF64X4", "VEXTRACTF64X2":
		c.set(o[2], func(i int) float64 { return c.vector(o[1])[int(o[0].offset)*int(s.op[12]-'0')+i] })
	case "VCMPPD":
		for i := range c.mask {
			a, b := c.vector(o[2])[i], c.vector(o[1])[i]
			c.mask[i] = map[int64]bool{0x0c: a < b || a > b}[o[0].offset]
		}
	case "VPTERNLOGQ.Z":
		c.set(o[4], func(i int) float64 {
			if !c.mask[i] {
				return 0
			}
			return ternary(o[0].offset, c.vector(o[4])[i], c.vector(o[2])[i], c.vector(o[1])[i])
		})
	case "JLT", "JGE", "PCALIGN", "VZEROUPPER":
	default:
		if !strings.HasSuffix(s.op, ":") {
			c.arithmetic(s)
		}
	}
}

func (c *processor) arithmetic(s statement) {
	dst := s.operands[len(s.operands)-1]
	last := c.vector(s.operands[0])
	if s.op == "VMOVUPD" {
		c.set(dst, func(i int) float64 { return last[i] })
		return
	}
	// These are the operands in Intel's order, by which 213 and 231 are named.
	first, second := c.vector(dst), c.vector(s.operands[1])
	c.set(dst, func(i int) float64 {
		switch a, b, c := first[i], second[i], last[i]; s.op {
		case "VXORPD":
			return math.Float64frombits(math.Float64bits(b) ^ math.Float64bits(c))
		case "VADDPD", "VADDSD":
			return b + c
		case "VSUBPD":
			return b - c
		case "VMULPD":
			return b * c
		case "VUNPCKHPD":
			return []float64{second[1], last[1]}[i]
		case "VFMADD231PD":
			return math.FMA(b, c, a)
		case "VFNMADD231PD":
			return math.FMA(-b, c, a)
		case "VFMADD213PD":
			return math.FMA(b, a, c)
		case "VFNMADD213PD":
			return math.FMA(-b, a, c)
		}
		panic(fmt.Sprintf("the emulator does not know %s", s.op))
	})
}

func ternary(truthTable int64, x, y, z float64) float64 {
	a, b, c := math.Float64bits(x), math.Float64bits(y), math.Float64bits(z)
	var bits uint64
	for i := range 64 {
		bits |= uint64(truthTable>>(a>>i&1<<2|b>>i&1<<1|c>>i&1)&1) << i
	}
	return math.Float64frombits(bits)
}
