package gui

import (
	"cmp"
	"fmt"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/app/station"
	"keywright/devicefw/otar"
	"keywright/internal/files"
	"keywright/keyloader/rekey"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func (s *radioScreen) rekeyActions() []action {
	return []action{
		s.do("Show its settings", theme.InfoIcon(), func(j *job) error { return s.rekeySettings(j, station.RekeyChange{}) }),
		{"Change an RSI…", theme.DocumentCreateIcon(), s.changeRSI},
		{"Change the KMF…", theme.DocumentCreateIcon(), s.changeKMF},
		{"Set up rekeying…", theme.SettingsIcon(), s.setUpRekeying},
		{"Rekey over the air…", glyph("waves"), func() { s.rekey(false) }},
		{"Store in a file…", theme.DocumentSaveIcon(), func() { s.rekey(true) }},
		{"Forward a file…", theme.MailForwardIcon(), func() { s.askFile("Forward rekey messages", "", s.forward) }},
		{"Record a file's answers…", theme.MailReplyIcon(), func() { s.askFile("Record a radio's answers", "", s.recordAnswers) }},
	}
}

func (s *radioScreen) rekeySettings(j *job, change station.RekeyChange) error {
	settings, err := j.RekeySettings(j.ctx, j.radio, change)
	j.then = func() {
		facts := []station.Fact{fact("KMF RSI", settings.KMF), fact("Message number period", settings.MNP)}
		for _, item := range settings.RSIs {
			facts = append(facts, fact(map[bool]string{true: "Group RSI", false: "Individual RSI"}[item.RSI.IsGroup()], fmt.Sprintf("%d, at message %d", item.RSI, item.Number)))
		}
		s.show("Rekey settings", container.NewVScroll(factSheet(facts...)))
	}
	return err
}

func (s *radioScreen) changeRSI() {
	old, next, count := s.entry("", "empty to add one"), s.entry("", "empty to delete the old"), s.entry("", "0")
	s.form("Change an RSI", "Change", func() (task, error) {
		var n numbers
		change := kmm.RSIChange{
			Old: number(&n, "the old RSI", old, 0, p25.LastGroupRSI), New: number(&n, "the new RSI", next, 0, p25.LastGroupRSI),
			Number: number[p25.MessageNumber](&n, "the message number", count, 0, 0xFFFF),
		}
		return onRadio("Changing the RSI", func(j *job) error { return s.rekeySettings(j, station.RekeyChange{RSI: &change}) }), n.err
	}, item("Old RSI", old), item("New RSI", next), item("Message number", count))
}

func (s *radioScreen) changeKMF() {
	rsi, period := s.entry("", "as it is"), s.entry("", "as it is")
	s.form("Change the KMF", "Change", func() (task, error) {
		var n numbers
		var change station.RekeyChange
		if rsi.trimmed() != "" {
			change.KMF = new(number(&n, "the KMF's RSI", rsi, 1, p25.DefaultKMFRSI))
		}
		if period.trimmed() != "" {
			change.MNP = new(number[p25.MNP](&n, "the period", period, 0, 0xFFFF))
		}
		return onRadio("Changing the KMF", func(j *job) error { return s.rekeySettings(j, change) }), n.err
	}, item("KMF RSI", rsi), item("Message number period", period))
}

func (s *radioScreen) setUpRekeying() {
	rsi := s.entry("", "its record's, or its unit ID")
	s.form("Set up rekeying", "Set up", func() (task, error) {
		var n numbers
		own := number(&n, "the RSI", rsi, 0, p25.LastIndividualRSI)
		return onRadio("Setting up rekeying", func(j *job) error {
			if _, err := j.SetUpRekeying(j.ctx, j.radio, own, 0); err != nil {
				return err
			}
			return s.rekeySettings(j, station.RekeyChange{})
		}), n.err
	}, item("RSI", rsi), item("", quiet(paragraph("The radio gets a KEK and a TEK that are its alone."))))
}

func (s *radioScreen) showRekey(j *job, results []station.RekeyResult, err error) error {
	type result = station.RekeyResult
	_ = listing(s, j, "Result of the rekeying", results, err, col("What", 2, func(r result) string { return sentence(r.What) }),
		col("Result", 1.3, func(r result) mark { return status(r.Words()) }), col("Detail", 4, func(r result) string { return sentence(r.Reason) }))
	return j.partly(len(results), "item", err)
}

func (s *radioScreen) rekey(toFile bool) {
	ready := s.records.radioNames(func(r fleetRadio) bool { return r.Rekey.KMF != 0 })
	if len(ready) == 0 {
		s.tell("No radio is set up for rekeying", paragraph("Attach the radio by cable once, and choose Set up rekeying."))
		return
	}
	radio, mac := choose("", ready...), choose("", "CMAC", "CBC-MAC")
	picker, picked := s.keyPicker("No keys")
	erase, keyset := s.entry("", "nothing"), s.entry("", "no changeover")
	eraseFrom := s.entry("", "the active one")
	zeroize, warm := widget.NewCheck("Zeroize the radio", nil), widget.NewCheck("Begin with a warm start", nil)
	path, last := s.saveAs("radio.rekey")
	if !toFile {
		last = item("", warm)
	}
	s.form("Rekey a radio", "Continue", func() (task, error) {
		var n numbers
		r := station.Rekey{
			Radio: radio.Selected, Load: station.Load{Selection: picked()}, Zeroize: zeroize.Checked, WarmStart: warm.Checked,
			Changeover: number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1), Format: []otar.MACFormat{otar.CMAC, otar.CBCMAC}[mac.SelectedIndex()],
		}
		if sln := number[p25.SLN](&n, "the SLN", erase, 0, 0xFFFF); sln != 0 {
			r.Erase = []p25.Slot{{Keyset: number(&n, "the keyset", eraseFrom, 0, p25.KEKKeyset), SLN: sln}}
		}
		if toFile {
			return saving("Storing rekey messages", path, func(j *job) ([]byte, error) {
				bundle, err := j.StoreRekey(j.officer, r)
				if err != nil {
					return nil, err
				}
				return bundle.Encode()
			}), n.err
		}
		return onRadio("Rekeying", func(j *job) error {
			results, err := j.SendRekey(j.ctx, j.radio, r)
			return s.showRekey(j, results, err)
		}), n.err
	}, item("Radio", radio), item("Keys", picker), item("Erase SLN", erase), item("From keyset", eraseFrom),
		item("Then use keyset", keyset), item("MAC", mac), item("", zeroize), last)
}

func (s *radioScreen) forward(path string, data []byte) {
	s.run(onRadio("Forwarding", func(j *job) error {
		bundle, err := rekey.ParseBundle(data)
		if err != nil {
			return err
		}
		err = j.Forward(j.ctx, j.radio, &bundle)
		answered, encodeErr := bundle.Encode()
		j.say(good, "The radio's answers are in %s. Record them in the vault that made it.", path)
		return cmp.Or(encodeErr, files.Write(path, answered), err)
	}))
}

func (s *radioScreen) recordAnswers(_ string, data []byte) {
	s.run(task{name: "Recording the answers", work: func(j *job) error {
		bundle, err := rekey.ParseBundle(data)
		if err != nil {
			return err
		}
		results, err := j.RecordRekey(bundle)
		return s.showRekey(j, results, err)
	}})
}
