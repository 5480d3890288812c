package keys

import (
	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/secret"
	"keywright/keyloader/keyfile"
	"keywright/serialproto/p25"
)

// Import previews a file of keys, and imports it once the officer agrees.
func (s *Screen) Import(path string, data []byte) {
	fixParity := kit.NewCheck("Fix parity of DES keys, instead of refusing them", nil)
	passphrase := s.Window.Masked("")
	issuer := s.Window.Entry("", issuerHint)
	items := kit.Items{kit.Item("File", kit.Paragraph(path)), kit.Item("", fixParity)}
	if keyfile.IsContainer(data) {
		items = append(items, kit.Item("Its passphrase", passphrase))
	}
	items = append(items, kit.Item("Issued by", issuer))
	s.Tasks.Form("Import keys", "Preview", items, func() (task.Task, error) {
		typed := passphrase.Text
		options := station.KeyImport{
			FixParity:  fixParity.Checked,
			Issuer:     issuer.Trimmed(),
			Passphrase: func() (p25.Secret, error) { return secret.FromString(typed), nil },
		}
		return task.Importing("key", path, func(j *task.Job, dryRun bool) (station.Imported, error) {
			options.DryRun = dryRun
			return j.ImportKeys(data, options)
		}), nil
	})
}

func (s *Screen) export() {
	picker, picked := views.KeyPicker(s.Records)
	first := s.Window.Masked("")
	again := s.Window.Masked("")
	path, pathItem := s.Window.SaveAs("keys.ekc")
	items := kit.Items{kit.Item("Keys", picker), kit.Item("Passphrase", first), kit.Item("Again", again), pathItem}
	s.Tasks.Form("Export to a KFDtool container", "Export", items, func() (task.Task, error) {
		if err := kit.SamePassphrase(first, again); err != nil {
			return task.Task{}, err
		}
		selection := picked()
		passphrase := first.Secret()
		return task.Saving("Exporting keys", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			defer passphrase.Wipe()
			file, _, err := j.ExportKeys(j.Officer, selection, passphrase)
			return file, err
		}), nil
	})
}

func (s *Screen) transfer() {
	picker, picked := views.KeyPicker(s.Records)
	address := s.Window.Entry("", "age1…, from the other vault's Vault menu")
	path, pathItem := s.Window.SaveAs("keys.age")
	items := kit.Items{kit.Item("Keys", picker), kit.Item("Its address", address), pathItem}
	s.Tasks.Form("Transfer to another vault", "Transfer", items, func() (task.Task, error) {
		selection := picked()
		recipient := address.Trimmed()
		return task.Saving("Transferring keys", path.Trimmed(), func(j *task.Job) ([]byte, error) {
			file, _, err := j.TransferKeys(j.Officer, selection, recipient)
			return file, err
		}), nil
	})
}
