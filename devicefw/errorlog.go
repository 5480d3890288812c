package devicefw

import (
	"slices"

	"keywright/devicefw/flash"
	"keywright/devicefw/internal/record"
	"keywright/serialproto/native"
)

const logFormat record.Format = 1

const maxLogEntries = 40

// errorLog keeps the latest faults across restarts.
type errorLog struct {
	stored  *record.Record
	entries []native.LoggedFault
	// saved is what flash holds. It lags entries while the log is held.
	saved []native.LoggedFault
	held  bool
}

// open starts an empty log in place of one that it cannot read.
func (l *errorLog) open(area flash.Device) error {
	stored, value, err := record.OpenOrDiscard(area)
	l.stored = stored
	if !value.Decode(logFormat, &l.saved) {
		l.saved = nil
	}
	l.entries = slices.Clone(l.saved)
	return err
}

// add skips a repeat, so that a standing fault neither fills the log nor
// wears the flash.
func (l *errorLog) add(fault native.Fault) {
	entry := native.LoggedFault{Fault: fault, Number: 1}
	if n := len(l.entries); n > 0 {
		if l.entries[n-1].Fault == fault {
			return
		}
		entry.Number = l.entries[n-1].Number + 1
	}
	oldest := max(0, len(l.entries)-maxLogEntries+1)
	l.entries = append(l.entries[oldest:], entry)
	_ = l.save() // the fault being logged may be the flash's own
}

func (l *errorLog) save() error {
	if l.stored == nil || l.held {
		return nil
	}
	l.saved = slices.Clone(l.entries)
	return l.stored.SaveJSON(logFormat, l.entries)
}

func (l *errorLog) savedHas(code native.FaultCode) bool {
	return slices.ContainsFunc(l.saved, func(entry native.LoggedFault) bool { return entry.Code == code })
}

func (l *errorLog) release() {
	l.held = false
	if !slices.Equal(l.entries, l.saved) {
		_ = l.save() // as in add
	}
}

func (l *errorLog) discardUnsaved() {
	l.held = false
	l.entries = slices.Clone(l.saved)
}

// ErrorLog returns the latest faults, oldest first.
func (m *Module) ErrorLog() (entries []native.LoggedFault, err error) {
	err = m.serve(showStatus, user, func() error {
		entries = append([]native.LoggedFault{}, m.log.entries...)
		return nil
	})
	return entries, err
}

// ClearErrorLog empties the log.
func (m *Module) ClearErrorLog() error { return m.serve(clearLog, user, m.clearErrorLog) }

func (m *Module) clearErrorLog() error {
	m.log.entries = nil
	return m.log.save()
}
