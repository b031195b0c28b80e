package main

import (
	"bytes"
	"fmt"
	"go/format"
	"strings"
)

// declarations returns the Go file that declares the kernels of the given tiers
// and collects each tier's in a Table.
func declarations(tiers ...string) ([]byte, error) {
	var b bytes.Buffer
	fmt.Fprintf(&b, "// %s\n\n//go:build !purego\n\npackage asm\n", generatedNotice)
	b.WriteString("\n// Built returns the tiers in this build, whether or not the CPU can run them.\n")
	b.WriteString("func Built() Tables {\nreturn Tables{")
	for _, tier := range tiers {
		fmt.Fprintf(&b, "%s: table%[1]s(),", tier)
	}
	b.WriteString("}\n}\n")
	for _, tier := range tiers {
		fmt.Fprintf(&b, "\nfunc table%s() *Table {\nreturn &Table{\n", tier)
		for _, k := range vectorKernels() {
			fmt.Fprintf(&b, "%s: %s%s,\n", capitalised(k.name), k.name, tier)
		}
		for _, f := range families() {
			fmt.Fprintf(&b, "%s: Passes{\n", f.name)
			for _, k := range f.kernels() {
				fmt.Fprintf(&b, "%s: %s%s,\n", capitalised(strings.TrimSuffix(k.name, f.name)), k.name, tier)
			}
			b.WriteString("},\n")
		}
		b.WriteString("}\n}\n")
		for _, k := range allKernels() {
			fmt.Fprintf(&b, "\n//go:noescape\n%s\n", k.declaration(tier))
		}
	}
	return format.Source(b.Bytes())
}

func capitalised(name string) string { return strings.ToUpper(name[:1]) + name[1:] }
