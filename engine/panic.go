package engine

import (
	"fmt"
	"runtime/debug"
)

// PanicError carries a panic from the worker that met it to the caller of [Reduce].
type PanicError struct {
	// Value is what was passed to panic.
	Value any
	// Stack is the worker's stack at that moment.
	Stack []byte
}

func newPanicError(value any) *PanicError {
	if value == nil {
		value = "runtime.Goexit was called"
	}
	return &PanicError{Value: value, Stack: debug.Stack()}
}

// Error gives the panic's value and the stack where it happened.
func (e *PanicError) Error() string {
	return fmt.Sprintf("%v\n\nraised on a worker:\n%s", e.Value, e.Stack)
}

// Unwrap returns the panic's value if that is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}
