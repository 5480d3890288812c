package station

import "keywright/app/station/internal/message"

type (
	// Officer is how an operation talks to whoever runs it: progress, notices
	// and questions. Any part may be nil.
	Officer = message.Officer
	// Progress is how far an operation has got.
	Progress = message.Progress
	// Question asks leave to go on.
	Question = message.Question
)

// ErrDeclined means that the officer did not confirm, and nothing was done.
var ErrDeclined = message.ErrDeclined
