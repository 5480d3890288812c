package task

import (
	"context"
	"fmt"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/internal/text"
)

// AskWhichRadio takes a scan or a choice from the roster, and never a name that is not on it.
// Cancel answers "". An extra action closes the dialog too, and gives no answer.
func (r *Runner) AskWhichRadio(offered string, answer func(name string), extra ...ui.Action) *ui.Popup {
	w := r.Window
	var dialog *ui.Popup
	reply := func(name string) {
		dialog.Close()
		answer(name)
	}
	type radio = snapshot.Radio
	list := ui.NewList(w, "No radio on the roster matches.",
		ui.Col("Radio", 1.3, func(r radio) string { return r.Name }),
		ui.Col("Serial number", 1.2, func(r radio) string { return string(r.Serial) }),
		ui.Col(wording.RadioIDLabel, 0.8, func(r radio) string { return text.NonZero(r.ID) }),
		ui.Col("Asset tag", 0.9, func(r radio) string { return r.AssetTag }),
		ui.Col("Holder", 1.2, func(r radio) string { return r.Holder }),
	)
	var candidates []radio
	for _, candidate := range r.Records.Radios {
		if candidate.Identity == "" { // any other says who it is
			candidates = append(candidates, candidate)
		}
	}
	list.Set(candidates)
	list.Sort(0)
	list.OnSelected = func(chosen radio) { reply(chosen.Name) }

	problem := ui.NewBadge(ui.Mark{})
	box := list.SearchBox("serial number, asset tag, Radio ID or name")
	box.SetText(offered)
	// Only a whole name will do, or a scan of S2 would choose S20.
	box.OnSubmitted = func(string) {
		if found, ok := r.Records.RadioCalled(box.Trimmed()); ok {
			reply(found.Name)
			return
		}
		problem.Set(ui.Bad.Mark(fmt.Sprintf("No radio on the roster has the name or serial number %q", box.Trimmed())))
		box.SelectAll()
	}

	actions := []ui.Action{{Label: "Cancel", Do: func() { reply("") }}}
	actions = append(actions, ui.Closing(func() { dialog.Close() }, extra)...)
	accept := ui.Primary(w.Button("Continue", nil, func() { box.OnSubmitted(box.Text) }))
	advice := ui.Paragraph("It is not recognized. Scan its serial number, or choose it from the roster.")
	body := ui.Column(advice, box, ui.AtLeast(0, 260, list), problem)
	dialog = w.Popup("Which radio is this?", ui.MessageWidth, body, append(w.Buttons(actions...), accept)...)
	dialog.Dismiss = func() { reply("") }
	dialog.Show()
	w.Canvas().Focus(box)
	box.SelectAll()
	return dialog
}

// askForScan gives "" for no radio.
func (r *Runner) askForScan(ctx context.Context) string {
	return Await(ctx, r, func(answer func(name string)) *ui.Popup { return r.AskWhichRadio("", answer) })
}
