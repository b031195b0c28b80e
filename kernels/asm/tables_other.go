//go:build purego || !(amd64 || arm64)

package asm

// Built returns the tiers in this build, whether or not the CPU can run them.
func Built() Tables { return Tables{} }
