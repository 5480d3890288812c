package task

import (
	"context"
	"fmt"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/records"
	"keywright/app/gui/internal/wording"
	"keywright/internal/text"
)

// AskWhichRadio takes a scan or a choice from the roster, and never a name that is not on it.
// Cancel answers "". An extra action closes the dialog too, and gives no answer.
func (r *Runner) AskWhichRadio(offered string, answer func(name string), extra ...kit.Action) *kit.Popup {
	w := r.Window
	var dialog *kit.Popup
	reply := func(name string) {
		dialog.Close()
		answer(name)
	}
	type radio = records.Radio
	list := kit.NewList(w, "No radio on the roster matches.",
		kit.Col("Radio", 1.3, func(r radio) string { return r.Name }),
		kit.Col("Serial number", 1.2, func(r radio) string { return string(r.Serial) }),
		kit.Col(wording.RadioIDLabel, 0.8, func(r radio) string { return text.NonZero(r.ID) }),
		kit.Col("Holder", 1.2, func(r radio) string { return r.Holder }),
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

	problem := kit.NewBadge(kit.Mark{})
	box := list.SearchBox("serial number or name")
	box.SetText(offered)
	// Only a whole name will do, or a scan of S2 would choose S20.
	box.OnSubmitted = func(string) {
		if found, ok := r.Records.RadioCalled(box.Trimmed()); ok {
			reply(found.Name)
			return
		}
		problem.Set(kit.Bad.Mark(fmt.Sprintf("No radio on the roster has the name or serial number %q", box.Trimmed())))
		box.SelectAll()
	}

	actions := []kit.Action{{Label: "Cancel", Do: func() { reply("") }}}
	actions = append(actions, kit.Closing(func() { dialog.Close() }, extra)...)
	accept := kit.Primary(w.Button("Continue", nil, func() { box.OnSubmitted(box.Text) }))
	advice := kit.Paragraph("It is not recognised. Scan its serial number, or choose it from the roster.")
	body := kit.Column(advice, box, kit.AtLeast(0, 260, list), problem)
	dialog = w.Popup("Which radio is this?", kit.MessageWidth, body, append(w.Buttons(actions...), accept)...)
	dialog.Dismiss = func() { reply("") }
	dialog.Show()
	w.Canvas().Focus(box)
	box.SelectAll()
	return dialog
}

// askForScan gives "" for no radio.
func (r *Runner) askForScan(ctx context.Context) string {
	return Await(ctx, r, func(answer func(name string)) *kit.Popup { return r.AskWhichRadio("", answer) })
}
