package main

import (
	"encoding/binary"
	"fmt"
	"strings"

	"golang.org/x/arch/arm64/arm64asm"
)

// instruction is a NEON operation that Go's assembler lacks, with its operands in GNU order.
type instruction struct {
	syntax string
	// bits is the encoding with all register numbers 0.
	bits uint32
}

var (
	fadd  = instruction{"fadd v%d.2d, v%d.2d, v%d.2d", 0x4e60d400}
	fsub  = instruction{"fsub v%d.2d, v%d.2d, v%d.2d", 0x4ee0d400}
	fmul  = instruction{"fmul v%d.2d, v%d.2d, v%d.2d", 0x6e60dc00}
	facgt = instruction{"facgt v%d.2d, v%d.2d, v%d.2d", 0x6ee0ec00}
	faddp = instruction{"faddp d%d, v%d.2d", 0x7e70d800}
)

// word returns the line that encodes the instruction, once an independent disassembler has read it back.
func (i instruction) word(operands ...int) (string, error) {
	bits, text := i.bits, i.syntax
	for k, r := range operands {
		bits |= uint32(r) << []int{0, 5, 16}[k]
		text = strings.Replace(text, "%d", fmt.Sprint(r), 1)
	}
	decoded, err := arm64asm.Decode(binary.LittleEndian.AppendUint32(nil, bits))
	if err != nil || arm64asm.GNUSyntax(decoded) != text {
		return "", fmt.Errorf("%#08x was meant as %q, but reads as %q (%w)", bits, text, arm64asm.GNUSyntax(decoded), err)
	}
	return fmt.Sprintf("WORD $%#08x // %s", bits, text), nil
}
