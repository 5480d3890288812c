package keys

import (
	"cmp"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

// exporter makes a container of keys.
type exporter func(*task.Job, station.Selection, p25.Secret) (file []byte, names []string, err error)

func (s *Screen) exportContainer() {
	s.askToExport("Export for KFDtool", "keys.ekc", nil, func() (exporter, error) {
		return func(j *task.Job, keys station.Selection, passphrase p25.Secret) ([]byte, []string, error) {
			return j.ExportKeys(j.Officer, keys, passphrase)
		}, nil
	})
}

func (s *Screen) exportForHarris() {
	const advice = "A .dkf holds AES-256 and DES traffic keys, each in a keyset, with no names. " +
		"Its protection is weak, so choose a long passphrase."
	keyset := s.Window.Entry("", "1; for keys that have none of their own")
	items := ui.Items{ui.Item("Keyset", keyset), ui.Item("", ui.Aside(advice))}
	s.askToExport("Export for Harris's Key Loader", "keys.dkf", items, func() (exporter, error) {
		var n ui.Numbers
		active := cmp.Or(ui.Number(&n, "the keyset", keyset, 0, p25.KEKKeyset-1), 1)
		return func(j *task.Job, keys station.Selection, passphrase p25.Secret) ([]byte, []string, error) {
			return j.ExportHarrisKeys(j.Officer, keys, active, passphrase)
		}, n.Err
	})
}

// askToExport takes the rows that a format adds to the form, and the function that reads them.
func (s *Screen) askToExport(title, name string, extra ui.Items, prepare func() (exporter, error)) {
	picker, picked := views.TickedKeyPicker(s.Records, s.keys.Ticked())
	first := s.Window.Masked("a new one, which will open this file")
	again := s.Window.Masked("")
	path, pathItem := s.Window.SaveAs(name)
	items := ui.Items{ui.Item("Keys", picker), ui.Item("Passphrase", first), ui.Item("Again", again), pathItem}
	s.Tasks.Form(title, "Export", append(items, extra...), func() (task.Task, error) {
		if err := ui.SamePassphrase(first, again); err != nil {
			return task.Task{}, err
		}
		export, err := prepare()
		if err != nil {
			return task.Task{}, err
		}
		selection := picked()
		passphrase := first.Secret()
		return task.Saving("Exporting keys", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			defer passphrase.Wipe()
			file, _, err := export(j, selection, passphrase)
			return file, err
		}), nil
	})
}

func (s *Screen) transfer() {
	picker, picked := views.TickedKeyPicker(s.Records, s.keys.Ticked())
	address := s.Window.Entry("", "age1…, from the other vault's Vault menu")
	path, pathItem := s.Window.SaveAs("keys.age")
	items := ui.Items{ui.Item("Keys", picker), ui.Item("Its address", address), pathItem}
	s.Tasks.Form("Transfer to another vault", "Transfer", items, func() (task.Task, error) {
		selection := picked()
		recipient := address.Trimmed()
		return task.Saving("Transferring keys", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			file, _, err := j.TransferKeys(j.Officer, selection, recipient)
			return file, err
		}), nil
	})
}
