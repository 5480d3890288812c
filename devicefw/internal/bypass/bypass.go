// Package bypass is the gate that unencrypted traffic must pass.
//
// It takes two words that are set apart from each other: one by the
// personality, and one by the user. Each opens the gate only at one exact
// value, so no single fault can.
package bypass

// Word is a flag that damage cannot plausibly set. Its zero value refuses.
type Word [4]byte

// The words that open the gate.
var (
	Permitted = Word{0x5A, 0xC3, 0x96, 0x3C}
	Chosen    = Word{0xA5, 0x69, 0x33, 0xCC}
)

// Open reports whether traffic may leave unencrypted.
func Open(permit, choice Word) bool { return permit == Permitted && choice == Chosen }
