package rekey

import (
	"encoding/json"
	"fmt"

	"keywright/internal/remedy"
	"keywright/serialproto/p25"
)

// MaxBundleSize bounds a bundle's file.
const MaxBundleSize = 4 << 20

const bundleFormat = 1

// Bundle is a radio's packets in a file, for someone to forward over a cable
// and bring back with the answers.
type Bundle struct {
	Format  int      `json:"keywright_rekey"`
	RSI     p25.RSI  `json:"rsi"`
	Parcels []Parcel `json:"messages"`
}

// Parcel is one sealed packet, and the radio's answer once it has one.
type Parcel struct {
	Packet []byte `json:"packet"`
	Answer []byte `json:"answer,omitempty"`
}

// Encode writes the file.
func (b Bundle) Encode() ([]byte, error) {
	b.Format = bundleFormat
	return json.MarshalIndent(b, "", " ")
}

// ParseBundle reads the file.
func ParseBundle(data []byte) (Bundle, error) {
	var b Bundle
	if json.Unmarshal(data, &b) != nil || b.Format == 0 {
		return b, fmt.Errorf("it is not a file of rekey messages; %w", remedy.StoreRekeyMessages)
	}
	if b.Format != bundleFormat {
		return b, fmt.Errorf("it has format %d, from a newer release; update Keywright", b.Format)
	}
	return b, nil
}
