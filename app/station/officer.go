package station

import "keywright/app/station/internal/officer"

type (
	// Officer is how an operation talks to whoever runs it: progress, notices
	// and questions. Any part may be nil.
	Officer = officer.Officer
	// Progress is how far an operation has got.
	Progress = officer.Progress
	// Question asks leave to go on.
	Question = officer.Question
)

// ErrDeclined means that the officer did not confirm, and nothing was done.
var ErrDeclined = officer.ErrDeclined
