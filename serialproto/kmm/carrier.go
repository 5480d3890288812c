package kmm

import (
	"context"
	"errors"
)

// ErrReplyLost wraps a carrier's error where a reply was damaged or never
// came. The radio may have obeyed, and a new exchange may work.
var ErrReplyLost = errors.New("the radio's reply was lost or damaged")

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
	// Keywright is set for a radio known to run our module, which also takes
	// key names and wrapped DES keys.
	Keywright bool
	// MaxMessage is the largest encoded message that it takes, in bytes.
	MaxMessage int
	// PageSize is the most keys to ask for in one inventory message.
	PageSize int
}

// A Handler is the radio's end of a carrier.
type Handler interface {
	// Fill answers one encoded message. Nil is silence.
	Fill(message []byte) (reply []byte)
	// EndFill says that the key loader has closed its exchange.
	EndFill()
}
