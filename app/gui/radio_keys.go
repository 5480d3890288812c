package gui

import (
	"cmp"

	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

func (s *radioScreen) keyActions() []action {
	return []action{
		{"Load keys…", glyph("key"), s.loadKeys},
		s.do("Inventory", theme.ListIcon(), s.inventory),
		s.do("Keysets", theme.FolderIcon(), s.keysets),
		{"Change over…", theme.MediaSkipNextIcon(), s.changeover},
		{"Erase a key…", theme.ContentRemoveIcon(), s.erase},
		s.do("Zeroize…", theme.DeleteIcon(), func(j *job) error {
			j.say(good, "Erased all keys")
			j.then = func() { s.show("Zeroized", column(note(good, "The radio says that it has erased all its keys."))) }
			return j.Zeroize(j.ctx, j.radio)
		}),
	}
}

func (s *radioScreen) inventory(j *job) error {
	type key = p25.KeyInfo
	keys, err := j.Inventory(j.ctx, j.radio)
	return listing(s, j, "The radio lists "+text.Count(len(keys), "key"), keys, err,
		col("Keyset", 1, func(k key) p25.Keyset { return k.Keyset }), col("SLN", 1, func(k key) p25.SLN { return k.SLN }),
		col("Key ID", 1, func(k key) p25.KeyID { return k.KeyID }), col("Algorithm", 2, func(k key) p25.Algorithm { return k.Algorithm }))
}

func (s *radioScreen) keysets(j *job) error {
	type keyset = station.Keyset
	keysets, err := j.Keysets(j.ctx, j.radio)
	return listing(s, j, "Keysets", keysets, err, col("Keyset", 1, func(k keyset) p25.Keyset { return k.Keyset }),
		col("Name", 2, func(k keyset) string { return k.Name }), col("In use", 2, func(k keyset) mark { return status(map[bool]string{true: "active"}[k.Active]) }))
}

func (s *radioScreen) loadKeys() {
	const bank = "A keybank of the radio's personality"
	picker, picked := s.keyPicker(bank)
	bankName := s.entry("", "its number or name")
	bankName.Disable()
	picker.OnChanged = func(choice string) {
		if bankName.Disable(); choice == bank {
			bankName.Enable()
		}
	}
	kek, chosenKEK := optional("", s.records.keyNames(func(k store.Key) bool { return k.KEK && k.Status == store.Active })...)
	changed, override := widget.NewCheck("Only keys that the radio lacks", nil), widget.NewCheck("Allow a compromised key (this is logged)", nil)
	s.form("Load keys", "Load", func() (task, error) {
		load := station.Load{Selection: picked(), WrapWith: *chosenKEK(), Changed: changed.Checked, AllowCompromised: override.Checked}
		if picker.Selected == bank {
			load.Bank = cmp.Or(bankName.trimmed(), "1")
		}
		return onRadio("Loading keys", func(j *job) error {
			type result = station.KeyResult
			results, err := j.LoadKeys(j.ctx, j.radio, load)
			_ = listing(s, j, "Result of the load", results, err, col("Key", 1.6, func(r result) string { return r.Name }),
				col("Result", 1.2, func(r result) mark { return status(r.Result) }), col("Keyset", 0.8, func(r result) p25.Keyset { return r.Keyset }),
				col("SLN", 0.7, func(r result) p25.SLN { return r.SLN }), col("Detail", 4, func(r result) string { return sentence(cmp.Or(r.Reason, string(r.Checked))) }))
			return j.partly(len(results), "key", err)
		}), nil
	}, item("Keys", picker), item("Keybank", bankName), item("Wrap under", kek), item("", changed), item("", override))
}

// partly reports a failure in the status bar where there are results to
// read, so that no dialog covers them.
func (j *job) partly(results int, noun string, err error) error {
	if j.say(good, "The radio has confirmed %s", text.Count(results, noun)); err != nil && results > 0 {
		j.say(bad, "%v", err)
		j.officer.Notice(err.Error())
		return nil
	}
	return err
}

func (s *radioScreen) erase() {
	sln, keyset := s.entry("", ""), s.entry("", "the active one")
	s.form("Erase a key", "Continue", func() (task, error) {
		var n numbers
		slot := p25.Slot{SLN: number[p25.SLN](&n, "the SLN", sln, 1, 0xFFFF), Keyset: number(&n, "the keyset", keyset, 0, p25.KEKKeyset)}
		return onRadio("Erasing", func(j *job) error {
			erased, held, err := j.Erase(j.ctx, j.radio, slot)
			if err != nil {
				return err
			}
			j.say(good, map[bool]string{true: "Erased %v", false: "The radio had no key in %v"}[held], erased)
			return s.inventory(j)
		}), n.err
	}, item("SLN", sln), item("Keyset", keyset))
}

func (s *radioScreen) changeover() {
	keyset := s.entry("2", "")
	s.form("Change over to another keyset", "Continue", func() (task, error) {
		var n numbers
		to := number(&n, "the keyset", keyset, 1, p25.KEKKeyset-1)
		return onRadio("Changing over", func(j *job) error {
			if err := j.Changeover(j.ctx, j.radio, to); err != nil {
				return err
			}
			j.say(good, "Keyset %d is active", to)
			return s.keysets(j)
		}), n.err
	}, item("Keyset", keyset))
}
