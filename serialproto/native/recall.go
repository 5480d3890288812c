package native

import (
	"context"

	"keywright/serialproto/native/internal/link"
	"keywright/serialproto/port"
)

// Recall asks a radio that is about to be switched on to run its factory
// image, whatever its slots hold. It returns once the boot stage has answered,
// or ctx has ended; after an error, close the port.
func Recall(ctx context.Context, p port.Port) error { return link.Recall(ctx, p) }

// AnswerRecall is for a boot stage at power-up. It listens for half a second,
// and reports whether a laptop asked for the factory image.
func AnswerRecall(p port.Port) (bool, error) { return link.AnswerRecall(p) }
