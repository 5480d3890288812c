package message

import "fmt"

// Kind says what a notice, a question or one line of a question is about.
type Kind string

// The kinds.
const (
	// Note is something worth knowing.
	Note Kind = "note"
	// Waiting says that the operation now waits for the officer to do something.
	Waiting Kind = "waiting"
	// Loads, ChangesOver and Programs are steps that take nothing away.
	Loads       Kind = "loads"
	ChangesOver Kind = "changes-over"
	Programs    Kind = "programs"
	// SyncsRadio, StartsJob and AdvancesJob are questions whose items say the rest.
	StartsJob   Kind = "starts-job"
	SyncsRadio  Kind = "syncs-radio"
	AdvancesJob Kind = "advances-job"

	// Warning is anything amiss that has no kind of its own.
	Warning Kind = "warning"
	// Unchecked is something that the radio would not show.
	Unchecked Kind = "unchecked"
	// LeftOut is a key that was chosen or planned, and is not used.
	LeftOut Kind = "left-out"
	// DoubtsIdentity is a radio that may be another than its record's.
	DoubtsIdentity Kind = "doubts-identity"
	// OutsidePlan is a key that a radio's plan does not call for.
	OutsidePlan Kind = "outside-plan"
	// Erases takes something out of a radio or the vault.
	Erases Kind = "erases"

	// Overwrites replaces a key that someone may still need.
	Overwrites Kind = "overwrites"
	// Weakens makes calls or keys less safe.
	Weakens Kind = "weakens"
	// CutsOff leaves some radios unable to hear others.
	CutsOff Kind = "cuts-off"
	// Mutes leaves a radio with no key to talk with.
	Mutes Kind = "mutes"
	// Compromises marks keys as exposed, for good.
	Compromises Kind = "compromises"
	// Incident is a key that was found where it should never have been.
	Incident Kind = "incident"
)

// Severity says how much attention an item needs.
type Severity int

// The severities, from the least.
const (
	Info Severity = iota
	Caution
	Danger
)

// Severity is that of every item of the kind.
func (k Kind) Severity() Severity {
	switch k {
	case Note, Waiting, Loads, ChangesOver, Programs, SyncsRadio, StartsJob, AdvancesJob:
		return Info
	case Overwrites, Weakens, CutsOff, Mutes, Compromises, Incident:
		return Danger
	}
	return Caution
}

// Item is a notice, or one line of a question. Programs go by its other
// fields, and only people read its Text.
type Item struct {
	Kind     Kind
	Severity Severity
	// Radio and Key name what it concerns. Either may be empty.
	Radio, Key string
	Text       string
	// Nested is set where it says more of the item before it.
	Nested bool
	// Choices, if any, are the officer's to pick from. The first is the default.
	Choices []Choice
}

// Choice is one answer to an item.
type Choice string

// The choices.
const (
	Allow  Choice = "allow"
	Refuse Choice = "refuse"
)

// Itemf makes an item with its kind's severity.
func Itemf(kind Kind, format string, args ...any) Item {
	return Item{Kind: kind, Severity: kind.Severity(), Text: fmt.Sprintf(format, args...)}
}

// Items makes one of a kind for each text.
func Items(kind Kind, texts ...string) (items []Item) {
	for _, text := range texts {
		items = append(items, Itemf(kind, "%s", text))
	}
	return items
}

// OfKey returns the item, as one that concerns a key.
func OfKey(name string, item Item) Item {
	item.Key = name
	return item
}

// String is the text, indented if it is nested.
func (i Item) String() string {
	if i.Nested {
		return "  " + i.Text
	}
	return i.Text
}

// Texts words items, a line each.
func Texts(items []Item) (lines []string) {
	for _, item := range items {
		lines = append(lines, item.String())
	}
	return lines
}
