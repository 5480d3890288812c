package sim

import (
	"errors"

	"keywright/serialproto/port"
)

// Terminal would put a cable on a pseudo-terminal, which Windows lacks.
func (r *Radio) Terminal(port.Port) (string, error) {
	return "", errors.New("there are no pseudo-terminals on Windows; use a built-in radio instead")
}
