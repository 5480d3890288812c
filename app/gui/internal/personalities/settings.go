package personalities

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/internal/text"
	"keywright/personality"
	"keywright/personality/model"
	"keywright/personality/profile"
	"keywright/serialproto/native"
)

// edit changes a personality.
type edit = func(*model.Personality) error

// settingsForm edits what applies to the whole radio. Each control changes the draft at once.
type settingsForm struct {
	window  *ui.Window
	apply   func(edit)
	form    *widget.Form
	content fyne.CanvasObject
	// readers each set a control from the personality.
	readers []func(*model.Personality)
	// isReading is set while they do, so that a control does not take that for an edit.
	isReading bool
}

// option is a value as the YAML has it, and as a pick list shows it.
type option struct{ value, label string }

var (
	fillPorts = []option{
		{value: "", label: "Open (the default)"},
		{value: string(native.FillWrappedOnly), label: "Wrapped keys only"},
		{value: string(native.FillOff), label: "Off"},
	}
	switches = []option{
		{value: "", label: "As the radio is (the default)"},
		{value: string(model.On), label: "On"},
		{value: string(model.Off), label: "Off"},
	}
	bandLabels = map[model.Band]string{
		"vhf": "VHF 136–174", "uhf-low": "UHF 380–470", "uhf-high": "UHF 450–512", "700-800": "700/800 MHz",
	}
)

func purposeOf(name string) string {
	limits, _ := profile.Lookup(profile.Name(name)) // the check reports an unknown one
	return limits.Purpose
}

func newSettingsForm(w *ui.Window, apply func(edit), rename func()) *settingsForm {
	f := &settingsForm{window: w, apply: apply, form: widget.NewForm()}
	name := ui.Clipped(widget.NewLabel(""))
	purpose := ui.Clipped(ui.Quiet(""))
	f.readers = append(f.readers, func(p *model.Personality) {
		name.SetText(text.Printable(p.Name))
		purpose.SetText(purposeOf(string(p.Profile)))
	})
	var profiles []option
	for _, name := range profile.Names() {
		profiles = append(profiles, option{value: string(name), label: string(name)})
	}
	const erases = "A change erases the radio's keys."
	f.form.Items = ui.Items{
		ui.Item("Name", ui.Sides{Right: w.Button("Rename…", nil, rename)}.Around(name)),
		ui.Item("Profile", f.pickList("profile", profiles)),
		ui.Item("", purpose),
		ui.Item("Bands", f.bands()),
		explained("Hang time", f.seconds("hang_time", model.DefaultHangTime), "Seconds in which a reply stays secure."),
		explained("Time-out timer", f.seconds("timeout_timer", model.DefaultTimeoutTimer), "The longest call, in seconds."),
		ui.Item("Side buttons", f.sideButtons()),
		ui.Item("The user may", ui.Row(
			f.tickBox("user_selects_key", "Select a key from the keybank"),
			f.tickBox("user_edits_channels", "Edit channels outside protected zones"),
		)),
		explained("Fill port", f.pickList("fill_port", fillPorts), "Choose Off if only this laptop keys the radio."),
		explained("Erase on tamper", f.pickList("tamper", switches), erases),
		explained("Single key", f.pickList("single_key", switches), erases),
		explained("Rekeying", f.pickList("rekey", switches), "Whether it takes keys over the air."),
	}
	f.content = container.NewVScroll(ui.Inset(6, f.form))
	return f
}

func explained(label string, control fyne.CanvasObject, meaning string) *widget.FormItem {
	return ui.Item(label, container.New(ui.Shares{2, 3}, control, ui.Clipped(ui.Quiet(meaning))))
}

func (f *settingsForm) show(p *model.Personality) fyne.CanvasObject {
	f.isReading = true
	for _, read := range f.readers {
		read(p)
	}
	f.isReading = false
	return f.content
}

func (f *settingsForm) change(e edit) {
	if !f.isReading {
		f.window.Touch()
		f.apply(e)
	}
}

func (f *settingsForm) set(field, value string) {
	f.change(func(p *model.Personality) error { return personality.SetCell(p, field, value) })
}

// pickList shows the first option for a value that it lacks, such as a default that is written out.
func (f *settingsForm) pickList(field string, options []option) *ui.Select {
	list := ui.NewSelect(nil, nil)
	for _, o := range options {
		list.Options = append(list.Options, o.label)
	}
	list.OnChanged = func(string) { f.set(field, options[list.SelectedIndex()].value) }
	f.readers = append(f.readers, func(p *model.Personality) {
		value := personality.Cell(p, field)
		list.SetSelectedIndex(max(0, slices.IndexFunc(options, func(o option) bool { return o.value == value })))
	})
	return list
}

func (f *settingsForm) tickBox(field, label string) *ui.Check {
	box := ui.NewCheck(label, func(isTicked bool) { f.set(field, fmt.Sprint(isTicked)) })
	f.readers = append(f.readers, func(p *model.Personality) { box.SetChecked(personality.Cell(p, field) != "") })
	return box
}

func (f *settingsForm) seconds(field string, standard model.Seconds) *ui.Entry {
	box := f.window.Entry("", fmt.Sprint(standard, " (the default)"))
	isTyping := false
	box.OnChanged = func(typed string) {
		isTyping = true
		f.set(field, typed)
		isTyping = false
	}
	f.readers = append(f.readers, func(p *model.Personality) {
		if value := personality.Cell(p, field); !isTyping && value != box.Text {
			box.SetText(value)
		}
	})
	return box
}

func (f *settingsForm) bands() fyne.CanvasObject {
	boxes := ui.Row()
	for _, band := range model.Bands() {
		box := ui.NewCheck(bandLabels[band], func(isTicked bool) {
			f.change(func(p *model.Personality) error {
				p.Bands = slices.DeleteFunc(model.Bands(), func(other model.Band) bool {
					if other == band {
						return !isTicked
					}
					return !slices.Contains(p.Bands, other)
				})
				return nil
			})
		})
		f.readers = append(f.readers, func(p *model.Personality) { box.SetChecked(slices.Contains(p.Bands, band)) })
		boxes.Add(box)
	}
	return boxes
}

func (f *settingsForm) sideButtons() fyne.CanvasObject {
	const count = 3
	lists := container.NewGridWithColumns(count)
	for i := range count {
		list := ui.Choose(model.NoButton,
			model.NoButton, model.PrivateButton, model.KeyIndexButton, model.MonitorButton, model.ScanButton)
		list.OnChanged = func(chosen string) {
			f.change(func(p *model.Personality) error {
				p.SideButtons = withButton(p.SideButtons, i, model.Button(chosen))
				return nil
			})
		}
		f.readers = append(f.readers, func(p *model.Personality) {
			button := model.NoButton
			if i < len(p.SideButtons) {
				button = p.SideButtons[i]
			}
			list.SetSelected(string(button))
		})
		lists.Add(list)
	}
	return lists
}

// withButton sets the i'th, and leaves out the unused ones at the end.
func withButton(buttons []model.Button, i int, button model.Button) []model.Button {
	for len(buttons) <= i {
		buttons = append(buttons, model.NoButton)
	}
	buttons[i] = button
	for len(buttons) > 0 && buttons[len(buttons)-1] == model.NoButton {
		buttons = buttons[:len(buttons)-1]
	}
	return buttons
}

func (s *Screen) editSettings(e edit) { s.changed(s.draft.Change(false, e)) }
