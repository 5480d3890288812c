package native

import (
	"cmp"
	"fmt"

	"keywright/internal/remedy"
)

// FaultCode is the number that a radio shows after its error word.
type FaultCode int

// The faults. Those up to 870 keep the Orion radio's numbers.
const (
	MemoryFault        FaultCode = 2
	FirmwareFault      FaultCode = 4
	FlashFault         FaultCode = 13
	NoPersonality      FaultCode = 500
	DamagedPersonality FaultCode = 501
	DamagedOptions     FaultCode = 552
	DamagedKeys        FaultCode = 808
	CipherFault        FaultCode = 860
	NotLicensed        FaultCode = 870
	RandomFault        FaultCode = 901
	BypassFault        FaultCode = 902
	UpdateRefused      FaultCode = 903
	Tampered           FaultCode = 904
	PasswordErasure    FaultCode = 905
)

const (
	serviceIt   = "switch the radio off and on; if that recurs, have it serviced"
	selectAgain = "select the channel again; if that recurs, have the radio serviced"
)

var faults = map[FaultCode]struct{ word, remedy string }{
	MemoryFault:        {word: "HARDWARE", remedy: serviceIt},
	FirmwareFault:      {word: "HARDWARE", remedy: "push a firmware package"},
	FlashFault:         {word: "HARDWARE", remedy: serviceIt},
	NoPersonality:      {word: "PERSDATA", remedy: "write a personality"},
	DamagedPersonality: {word: "PERSDATA", remedy: "write the personality again"},
	DamagedOptions:     {word: "FEAT ERR", remedy: "set the licensed options again"},
	DamagedKeys:        {word: "SOFTWARE", remedy: "audit the radio, and load its keys again"},
	CipherFault:        {word: "DSP ERR", remedy: serviceIt},
	NotLicensed:        {word: "FEAT ERR", remedy: "license the algorithm, or use a key of another"},
	RandomFault:        {word: "HARDWARE", remedy: serviceIt},
	BypassFault:        {word: "SOFTWARE", remedy: selectAgain},
	UpdateRefused:      {word: "SOFTWARE", remedy: string(remedy.VerifyFirmware) + ", and push it again"},
	Tampered:           {word: "TAMPER", remedy: "inspect the radio, then load its keys again"},
	PasswordErasure:    {word: "PASSWORD", remedy: "set a new module password, then load the keys again"},
}

// The details of the FirmwareFault with which a factory image says why the
// boot stage started it in place of firmware that is whole.
const (
	KeptStopping = "the firmware keeps stopping"
	Recalled     = "a laptop asked for the factory image at power-up"
)

// TrialFailed begins the detail of the UpdateRefused that a failed trial boot logs.
const TrialFailed = "the trial boot failed: "

// Fault is something wrong with a radio.
type Fault struct {
	Code   FaultCode `json:"code"`
	Detail string    `json:"detail"`
}

// Display is what the radio's own screen shows, such as PERSDATA 500.
func (f Fault) Display() string {
	return fmt.Sprintf("%s %d", cmp.Or(faults[f.Code].word, "ERROR"), f.Code)
}

// Remedy says what to do.
func (f Fault) Remedy() string { return cmp.Or(faults[f.Code].remedy, serviceIt) }

func (f Fault) Error() string { return fmt.Sprintf("%s: %s; %s", f.Display(), f.Detail, f.Remedy()) }

// Unwrap returns the part of the remedy that each front words for itself, if any.
func (f Fault) Unwrap() error {
	if f.Code == UpdateRefused {
		return remedy.VerifyFirmware
	}
	return nil
}

// LoggedFault is an entry of the error log.
type LoggedFault struct {
	Fault
	// Number counts entries, since a radio may have no calendar.
	Number int `json:"number"`
}

// TestResult is the outcome of one self-test.
type TestResult struct {
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
}
