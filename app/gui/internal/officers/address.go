package officers

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/internal/files"
)

// ShowAddress shows what another vault needs to send this one keys or a kit.
func (s *Screen) ShowAddress() {
	s.Tasks.Run(task.New("Reading the address", func(j *task.Job) error {
		address, fingerprint, err := j.Address()
		j.Then = func() {
			advice := ui.Paragraph("Another vault can send keys or a kit to this address. It is not secret.")
			copyIt := func() { fyne.CurrentApp().Clipboard().SetContent(address) }
			code := ui.Code(address)
			code.TextStyle.Monospace = false // which Fyne draws without the tail that tells g from q
			signer := ui.Aside("The kits that it issues have the fingerprint " + fingerprint + ".")
			s.Window.Present("This vault's address", ui.MessageWidth, ui.Column(advice, code, signer),
				ui.Action{Label: "Copy", Icon: theme.ContentCopyIcon(), Do: copyIt},
				ui.Action{Label: "Save in a file…", Icon: theme.DocumentSaveIcon(), Do: func() { s.saveAddress(address) }},
			)
		}
		return err
	}))
}

// saveAddress spares the officer of another offline laptop from typing it.
func (s *Screen) saveAddress(address string) {
	path, pathItem := s.Window.SaveAs("vault-address.txt")
	s.Tasks.Form("Save the address", "Save", ui.Items{pathItem}, func() (task.Task, error) {
		contents := func(*task.Job) ([]byte, error) { return []byte(address + "\n"), nil }
		return task.Saving("Saving the address", path.Trimmed(), contents), nil
	})
}

// addressIn reads the file of that name, if there is one.
func addressIn(typed string) string {
	const longest = 1000
	contents, err := files.Read(typed, longest)
	if err != nil {
		return typed
	}
	return strings.TrimSpace(string(contents))
}
