//go:build !linux

package board

import "errors"

// Run is the board's program, which needs Linux.
func Run(string) error { return errors.New("the board runs Linux") }
