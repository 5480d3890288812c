// Package passcost holds the Argon2id cost of a new vault's passphrase. Each vault records the cost
// that it was made with.
package passcost

// Cost is Argon2id's parameters.
type Cost struct {
	Passes, MemoryKiB uint32
	Lanes             uint8
}

// Current is the second recommendation of RFC 9106 section 4. Only tests,
// which unlock hundreds of times, change it.
var Current = Cost{Passes: 3, MemoryKiB: 64 << 10, Lanes: 4}

// Trivial is the cost for tests.
var Trivial = Cost{Passes: 1, MemoryKiB: 64, Lanes: 1}
