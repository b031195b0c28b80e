package catalog

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/extremum/extremum/bench/internal/suggest"
)

// Param is a parameter of a method or a problem, bound to the field that it sets.
type Param struct {
	Name    string `json:"name"`
	Default string `json:"default"`
	Help    string `json:"help"`
	set     func(text string) error
}

func param[T any](field *T, parse func(string) (T, error), name, fallback, help string) Param {
	return Param{name, fallback, help, func(text string) (err error) {
		*field, err = parse(text)
		return err
	}}
}

// optional adapts a parser to a field in which nil selects the default.
func optional[T any](parse func(string) (T, error)) func(string) (*T, error) {
	return func(text string) (*T, error) {
		value, err := parse(text)
		return &value, err
	}
}

// ParseNumber reads a finite number.
func ParseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a finite number", text)
	}
	return x, nil
}

// ParseCount reads a whole number that is not negative, such as 1000000, 1e6 or 1_000_000.
func ParseCount(text string) (int, error) {
	x, err := ParseNumber(strings.ReplaceAll(text, "_", ""))
	switch {
	case err != nil || x != math.Trunc(x):
		return 0, fmt.Errorf("%q is not a whole number such as 1000000, 1e6 or 1_000_000", text)
	case x < 0:
		return 0, fmt.Errorf("%s is negative", text)
	case x >= math.MaxInt:
		return 0, fmt.Errorf("%s is too large: the most is %.1e", text, float64(math.MaxInt))
	}
	return int(x), nil
}

// positive is for fields in which 0 would silently select the default.
func positive[T int | float64](parse func(string) (T, error)) func(string) (T, error) {
	return func(text string) (T, error) {
		x, err := parse(text)
		if err == nil && x <= 0 {
			err = errors.New("it must be positive")
		}
		return x, err
	}
}

// ParseSize reads a count that is at least 1.
func ParseSize(text string) (int, error) { return positive(ParseCount)(text) }

func parsePositive(text string) (float64, error) { return positive(ParseNumber)(text) }

func parseNotNegative(text string) (float64, error) {
	x, err := ParseNumber(text)
	if x < 0 {
		err = errors.New("it must not be negative")
	}
	return x, err
}

func parseBool(text string) (bool, error) {
	value, err := strconv.ParseBool(text)
	if err != nil {
		return false, fmt.Errorf("%q is neither true nor false", text)
	}
	return value, nil
}

func oneOf[T ~string](choices ...T) func(string) (T, error) {
	return func(text string) (T, error) { return suggest.Choose("value", text, choices) }
}

// assign applies settings of the form KEY=VALUE, in order.
func assign(params []Param, settings []string) error {
	for _, setting := range settings {
		key, value, ok := strings.Cut(setting, "=")
		if !ok {
			return fmt.Errorf("--set %s: write KEY=VALUE", setting)
		}
		p, err := suggest.Find("parameter", strings.TrimSpace(key), params, func(p Param) string { return p.Name })
		if err == nil {
			err = p.set(strings.TrimSpace(value))
		}
		if err != nil {
			return fmt.Errorf("--set %s: %w", setting, err)
		}
	}
	return nil
}
