// Package kernels provides vector operations that run on all workers of a pool,
// in assembly where the CPU allows, and give the same bits everywhere.
//
// # Reproducibility
//
// A result depends on its inputs alone: not on the [Tier], the number of
// workers, the alignment of a slice, the architecture or GOAMD64. Only the sign
// and payload of a NaN inside a vector may differ. Subnormal numbers are never
// flushed to zero.
//
// A sum is formed block by block, and the blocks are added in order. Within a
// block, each kernel deals the elements to a fixed number of lanes and then adds
// the upper half of the lanes to the lower half until one is left. The last
// len%8 elements are summed apart and added last. Every multiply-add is fused.
//
// # Slices
//
// The slices of one call must have equal lengths, or it panics before touching
// any. An output may be the same slice as an input. Slices that overlap in any
// other way cause a panic too.
package kernels
