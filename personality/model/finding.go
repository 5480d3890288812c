package model

import (
	"errors"
	"fmt"
	"strconv"

	"keywright/internal/remedy"
)

// Path is a place in a personality, such as /systems/0/groups/2/key.
type Path string

// Field is the path of a field below p.
func (p Path) Field(name string) Path { return p + "/" + Path(name) }

// Item is the path of an item of a list below p.
func (p Path) Item(list string, index int) Path { return p.Field(list).Field(strconv.Itoa(index)) }

// Finding is a fault in a personality, or a warning.
type Finding struct {
	// Warning is set for what is valid but unwise.
	Warning bool `json:"warning"`
	Path    Path `json:"path"`
	// Line is 0 unless the personality came from text.
	Line int `json:"line,omitempty"`
	// Place is in the officer's terms, such as County/Dispatch.
	Place   string `json:"place,omitempty"`
	Problem string `json:"problem"`
	Remedy  string `json:"remedy"`
}

func (f Finding) String() string {
	text := f.Problem + "; " + f.Remedy
	if f.Place != "" {
		text = f.Place + ": " + text
	}
	if f.Warning {
		text = "warning: " + text
	}
	if f.Line > 0 {
		text = fmt.Sprintf("line %d: %s", f.Line, text)
	}
	return text
}

func (f Finding) Error() string { return f.String() }

// Unwrap returns the remedy, where it is one that each front words for itself.
func (f Finding) Unwrap() error {
	if f.Remedy == string(remedy.ConfigureModule) {
		return remedy.ConfigureModule
	}
	return nil
}

// Findings is all that a check found.
type Findings []Finding

// Err joins the faults, and is nil where there are only warnings.
func (fs Findings) Err() error {
	var faults []error
	for _, f := range fs {
		if !f.Warning {
			faults = append(faults, f)
		}
	}
	return errors.Join(faults...)
}
