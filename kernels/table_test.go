package kernels

import (
	"reflect"

	"github.com/extremum/extremum/kernels/asm"
)

type kernelFunc func(args []reflect.Value) []reflect.Value

// rebuild returns a table in which each kernel of t is replaced. Names are as in "AdvanceAbsRamp".
func rebuild(t *asm.Table, replace func(name string, old reflect.Value) kernelFunc) *asm.Table {
	var walk func(to, from reflect.Value, suffix string)
	walk = func(to, from reflect.Value, suffix string) {
		for i := range from.NumField() {
			name, old := from.Type().Field(i).Name, from.Field(i)
			if old.Kind() == reflect.Struct {
				walk(to.Field(i), old, name)
			} else {
				to.Field(i).Set(reflect.MakeFunc(old.Type(), replace(name+suffix, old)))
			}
		}
	}
	rebuilt := new(asm.Table)
	walk(reflect.ValueOf(rebuilt).Elem(), reflect.ValueOf(*t), "")
	return rebuilt
}

// spy returns a table that reports the length of each call.
func spy(t *asm.Table, report func(n int)) *asm.Table {
	return rebuild(t, func(_ string, old reflect.Value) kernelFunc {
		return func(args []reflect.Value) []reflect.Value {
			report(args[0].Len())
			return old.Call(args)
		}
	})
}
