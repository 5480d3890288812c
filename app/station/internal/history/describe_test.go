package history

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"keywright/serialproto/p25"
)

// describe words the vault's keys, and the radios that a breach names, for whoever has to find its cause.
func (w *world) describe(b breach) (lines []string) {
	add := func(format string, args ...any) { lines = append(lines, "## "+fmt.Sprintf(format, args...)) }
	keys, _ := w.s.Keys() // the breach may have left the vault closed
	for _, key := range keys {
		if key.Radio == 0 {
			add("%s: %v, ID %d, %s, exposed %t, %s, changed over %t, %v",
				key.Name, key.Slot(), key.KeyID, key.Status, key.Exposed, key.Rotation.Method, key.Rotation.ChangedOver, key.Groups)
		}
	}
	jobs, _ := w.s.Jobs()
	for _, j := range jobs {
		add("%s: %s, %v to %v, left %v, stuck %v, %q", j.ID, j.Stage, j.Old, j.New, j.Left, j.Stuck, j.Waiting)
	}
	words := strings.FieldsFunc(string(b), func(r rune) bool { return strings.ContainsRune(" ,[]", r) })
	for _, r := range w.radios {
		if !slices.Contains(words, r.name) {
			continue
		}
		add("%s is on %v; its last sync was %q", r.name, r.active, r.lastSteps)
		for _, slot := range slices.SortedFunc(maps.Keys(r.keys), p25.Slot.Compare) {
			add("  has ID %d in %v, ours %t", r.keys[slot].KeyID, slot, r.keys[slot].isOurs)
		}
		record, _ := w.s.Radio(r.name)
		audit, _ := w.s.AuditRecord(r.name)
		add("  on record: %v, %+v, keyset %d, %q %q", record.Plan.Groups, record.Abilities, audit.ActiveKeyset,
			audit.Cannot, audit.CannotHear)
		for _, f := range audit.Keys {
			add("  %s, ID %d, in %v", f.Describe(), f.KeyID, f.Slot())
		}
	}
	return lines
}
