// Package flagonce keeps a flag that holds one value from dropping another in
// silence. Go's flag packages let the last of several win.
package flagonce

import (
	"flag"
	"fmt"
)

// Value is a flag that may be repeated only with the same value.
type Value struct {
	inner flag.Value
	given bool
	first string
}

// Wrap guards a flag whose String tells different values apart.
func Wrap(inner flag.Value) *Value { return &Value{inner: inner} }

// Set compares values after they are parsed, so 16 and 0x10 are the same.
func (v *Value) Set(text string) error {
	before := v.inner.String()
	if err := v.inner.Set(text); err != nil {
		return err
	}
	if !v.given {
		v.given = true
		v.first = text
		return nil
	}
	if v.inner.String() != before {
		return fmt.Errorf("it takes one value, and was already given %q", v.first)
	}
	return nil
}

// String also works on the zero Value, which package flag makes for its help.
func (v *Value) String() string {
	if v.inner == nil {
		return ""
	}
	return v.inner.String()
}

// IsBoolFlag tells package flag that a switch still needs no value.
func (v *Value) IsBoolFlag() bool {
	inner, ok := v.inner.(interface{ IsBoolFlag() bool })
	return ok && inner.IsBoolFlag()
}
