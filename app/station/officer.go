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
	// Item is a notice, or one line of a question, as a value.
	Item = message.Item
	// ItemKind says what a question or an item is about.
	ItemKind = message.Kind
	// Severity says how much attention an item needs.
	Severity = message.Severity
	// Choice is one answer to an item.
	Choice = message.Choice
)

// ErrDeclined means that the officer did not confirm, and nothing was done.
var ErrDeclined = message.ErrDeclined

// The severities, from the least.
const (
	SeverityInfo    = message.Info
	SeverityCaution = message.Caution
	SeverityDanger  = message.Danger
)

// The kinds that a front treats apart. There are others, and more may come.
const (
	KindWaiting        = message.Waiting
	KindStartsJob      = message.StartsJob
	KindSyncsRadio     = message.SyncsRadio
	KindAdvancesJob    = message.AdvancesJob
	KindDoubtsIdentity = message.DoubtsIdentity
	KindOutsidePlan    = message.OutsidePlan
)

// The choices.
const (
	Allow  = message.Allow
	Refuse = message.Refuse
)
