package kmm

import "context"

// A Carrier takes key management messages to one radio and brings back its
// replies. Three-wire, UDP and the native link are carriers; fill logic is
// written once above them.
type Carrier interface {
	// Begin opens an exchange. After End it may be called again.
	Begin(ctx context.Context) (Peer, error)
	// Exchange sends one encoded message and returns the encoded reply.
	Exchange(ctx context.Context, message []byte) ([]byte, error)
	// End closes the exchange, and leaves the port open.
	End(ctx context.Context) error
}

// Peer describes the far end of an exchange.
type Peer struct {
	// KeyLoader is set for another key loader, which has no inventory.
	KeyLoader bool
	// MaxMessage is the largest encoded message that it takes, in bytes.
	MaxMessage int
	// PageSize is the most keys to ask for in one inventory message.
	PageSize int
}

// A Handler is the radio's end of a carrier: it answers one encoded message.
type Handler func(message []byte) (reply []byte)
