package auth

import (
	"errors"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/table"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

func (s *Screen) typeIn() {
	subject := s.newSubject(suidExample)
	digits := s.Window.Masked("32 hex digits")
	verdict := ui.NewBadge(ui.Mark{})
	digits.OnChanged = func(typed string) { verdict.Set(review(typed)) }
	items := append(subject.items(), ui.Item("Key", ui.Column(digits, verdict)))
	s.Tasks.Form("Type in an authentication key", "Add", items, func() (task.Task, error) {
		suid, radio, err := subject.read()
		if err != nil {
			return task.Task{}, err
		}
		if suid == 0 {
			return task.Task{}, errors.New("give the SUID that the key is for")
		}
		material, err := keyloader.ParseHex([]byte(digits.Text))
		adding := task.New("Adding the key", func(j *task.Job) error {
			defer material.Wipe()
			key, err := j.AddAuthKey(j.Officer, radio, suid, material)
			j.Say(ui.Good, "SUID %v gets the key with check value %s at its next load", suid, key.CheckValue)
			return err
		})
		return adding.OnSuccess(func() { digits.Text = "" }), err
	})
}

// review shows how far the key has got, and never the key.
func review(typed string) ui.Mark {
	digits := keyloader.HexDigits(typed)
	if len(digits) != 2*p25.AES128.KeySize() {
		return ui.Neutral.Mark(text.Count(len(digits), "digit") + " of 32")
	}
	material, err := keyloader.ParseHex([]byte(digits))
	if err != nil {
		return ui.Bad.Mark(ui.Sentence(err.Error()))
	}
	defer material.Wipe()
	key := keyloader.Key{KeyInfo: p25.KeyInfo{Algorithm: p25.AES128}, Material: material}
	return ui.Good.Mark("Check value " + string(key.CheckValue()))
}

func (s *Screen) export() {
	const (
		byPassphrase = "A passphrase"
		byAddress    = "The center's age address"
		plain        = "Nothing: the file is not encrypted"
	)
	w := s.Window
	path, pathItem := w.SaveAs("authentication-keys.csv.age")
	radios := w.Entry("", "all, or names with commas between them")
	first := w.Masked("")
	again := w.Masked("")
	address := w.Entry("", "age1…")
	how := ui.Choose("", byPassphrase, byAddress, plain)
	how.OnChanged = func(chosen string) {
		ui.EnableBoxes(chosen == byPassphrase, first, again)
		ui.EnableBoxes(chosen == byAddress, address)
	}
	how.OnChanged(how.Selected)
	items := ui.Items{
		ui.Item("Protected by", how),
		ui.Item("Passphrase", first),
		ui.Item("Again", again),
		ui.Item("Address", address),
		ui.Item("Radios", radios),
		pathItem,
	}
	s.Tasks.Form("Export for the authentication center", "Export", items, func() (task.Task, error) {
		export := station.AuthExport{Radios: table.SplitList(radios.Text), Plain: how.Selected == plain}
		switch how.Selected {
		case byAddress:
			if address.Trimmed() == "" {
				return task.Task{}, errors.New("give the address that the center gave you")
			}
			export.Recipient = address.Trimmed()
		case byPassphrase:
			if first.Text == "" {
				return task.Task{}, errors.New("choose a passphrase for the file, and type it twice")
			}
			if err := ui.SamePassphrase(first, again); err != nil {
				return task.Task{}, err
			}
			export.Passphrase = first.Secret()
		}
		return exporting(path.Trimmed(), export), nil
	})
}

func exporting(path string, export station.AuthExport) task.Task {
	return task.New("Exporting authentication keys", func(j *task.Job) error {
		defer export.Passphrase.Wipe()
		if err := j.MayWrite(path); err != nil {
			return err
		}
		file, keys, err := j.ExportAuthKeys(j.Officer, export)
		if err != nil {
			return err
		}
		defer clear(file)
		j.Say(ui.Good, "Wrote %s to %s", text.Count(len(keys), "authentication key"), path)
		return files.WritePrivate(path, file)
	})
}

func (s *Screen) askToForget() {
	typed := s.Window.Entry("", suidExample)
	advice := ui.Aside("For a SUID that the system has given to another radio.")
	items := ui.Items{ui.Item("SUID", typed), ui.Item("", advice)}
	s.Tasks.Form("Forget a SUID", "Continue", items, func() (task.Task, error) {
		suid, err := p25.ParseSUID(typed.Trimmed())
		return forgetting(suid), err
	})
}

func forgetting(suid p25.SUID) task.Task {
	return task.New("Forgetting the SUID", func(j *task.Job) error {
		j.Say(ui.Good, "The vault has forgotten SUID %v", suid)
		return j.ForgetSUID(j.Officer, suid)
	})
}
