package radio

import (
	"path/filepath"

	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/devicefw/otar"
	"keywright/internal/files"
	"keywright/keyloader/rekey"
	"keywright/serialproto/p25"
)

// askRekey shows the form of what to tell a radio, with one more row, and runs the task that start makes.
func (s *Screen) askRekey(last *widget.FormItem, start func(station.Rekey) task.Task) {
	const cmac, cbcMAC = "CMAC", "CBC-MAC"
	ready := s.Records.RadioNames(func(r snapshot.Radio) bool { return r.Rekey.KMF != 0 })
	if len(ready) == 0 {
		advice := ui.Paragraph("Attach the radio by cable once, and choose Set up rekeying.")
		s.Window.Tell("No radio is set up for rekeying", advice)
		return
	}
	radio := ui.Choose("", ready...)
	picker, picked := views.KeyPicker(s.Records, "No keys")
	erase := s.Window.Entry("", "none, or "+severalSLNs)
	eraseFrom := s.Window.Entry("", "the active one")
	keyset := s.Window.Entry("", "no changeover")
	mac := ui.Choose("", cmac, cbcMAC)
	zeroize := ui.NewCheck("Zeroize the radio", nil)
	items := ui.Items{
		ui.Item("Radio", radio),
		ui.Item("Keys", picker),
		ui.Item("Erase "+wording.SLNLabel, erase),
		ui.Item("From keyset", eraseFrom),
		ui.Item("Then use keyset", keyset),
		ui.Item("MAC", mac),
		ui.Item("", zeroize),
		last,
	}
	s.Tasks.Form("Rekey a radio", "Continue", items, func() (task.Task, error) {
		var n ui.Numbers
		r := station.Rekey{
			Radio:      radio.Selected,
			Erase:      readSlots(&n, erase, eraseFrom),
			Load:       station.Load{Selection: picked()},
			Changeover: ui.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1),
			Zeroize:    zeroize.Checked,
			Format:     otar.CMAC,
		}
		if mac.Selected == cbcMAC {
			r.Format = otar.CBCMAC
		}
		return start(r), n.Err
	})
}

func (s *Screen) rekeyOverTheAir() {
	warmStart := ui.NewCheck("Begin with a warm start", nil)
	s.askRekey(ui.Item("", warmStart), func(r station.Rekey) task.Task {
		r.WarmStart = warmStart.Checked
		return s.onRadio("Rekeying", func(j *task.Job) error {
			results, err := j.SendRekey(j.Ctx, j.Target, r)
			return s.showRekey(j, results, err)
		})
	})
}

func (s *Screen) rekeyToFile() {
	path, pathItem := s.Window.SaveAs("radio.rekey")
	s.askRekey(pathItem, func(r station.Rekey) task.Task {
		r.File, _ = filepath.Abs(path.Trimmed()) // without it, a recall names only the messages
		return task.Saving("Storing rekey messages", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			bundle, err := j.StoreRekey(j.Officer, r)
			if err != nil {
				return nil, err
			}
			return bundle.Encode()
		})
	})
}

var rekeyFields = []ui.Field[station.RekeyResult]{
	ui.Col("What", 2, func(r station.RekeyResult) string { return ui.Sentence(r.What) }),
	ui.Col("Result", 1.3, func(r station.RekeyResult) ui.Mark { return wording.Status(r.Words()) }),
	ui.Col("Detail", 4, func(r station.RekeyResult) string { return ui.Sentence(r.Reason) }),
}

func (s *Screen) showRekey(j *task.Job, results []station.RekeyResult, err error) error {
	showList(s, j, "Result of the rekeying", results, err, rekeyFields)
	return sayResults(j, len(results), "item", err)
}

func (s *Screen) forward(path string, data []byte) {
	s.Tasks.Run(s.onRadio("Forwarding", func(j *task.Job) error {
		bundle, err := rekey.ParseBundle(data)
		if err != nil {
			return err
		}
		// The answers that did come are kept, even if the rest failed.
		forwardErr := j.Forward(j.Ctx, j.Target, &bundle)
		answered, err := bundle.Encode()
		if err != nil {
			return err
		}
		if err := files.Write(path, answered); err != nil {
			return err
		}
		j.Say(ui.Good, "The radio's answers are in %s. Record them in the vault that made it.", path)
		return forwardErr
	}))
}

// RecordAnswers takes a file of rekey messages that has been to its radio.
func (s *Screen) RecordAnswers(_ string, data []byte) {
	s.Tasks.Run(task.New("Recording the answers", func(j *task.Job) error {
		bundle, err := rekey.ParseBundle(data)
		if err != nil {
			return err
		}
		results, err := j.RecordRekey(bundle)
		return s.showRekey(j, results, err)
	}))
}
