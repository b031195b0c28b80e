//go:build !linux

package engine

func useHugePages([]float64) {}

func systemRooms() []room { return nil }
