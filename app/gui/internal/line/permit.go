package line

import (
	"context"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
)

// permit is the answer to a keying line's one question. Its zero value does not start the line.
type permit struct {
	starts  bool
	choices []station.Choice
}

// askAtStart has three answers, since the line runs after a no, which Cancel must not lead to.
func (r *run) askAtStart(ctx context.Context, q station.Question, cancel func()) []station.Choice {
	given := task.Await(ctx, r.Tasks, func(answer func(permit)) *ui.Popup { return r.showPermit(q.Items, answer) })
	if !given.starts {
		cancel()
	}
	return given.choices
}

func (s *Screen) showPermit(lines []station.Item, answer func(permit)) *ui.Popup {
	const withoutScrolling = 4
	w := s.Window
	rows := ui.Column()
	ticks := map[string]*ui.Check{}
	for _, item := range lines {
		line := item.Text
		wasAllowed, wasAsked := s.answers[line]
		ticks[line] = ui.NewCheck("", nil)
		ticks[line].Checked = wasAllowed || !wasAsked
		words := ui.Sentence(wording.TheirWords(line))
		if !wasAsked && len(s.answers) > 0 {
			words = "NEW: " + words
		}
		rows.Add(ui.Sides{Left: ui.Column(ticks[line])}.Around(ui.Paragraph(words)))
	}
	if len(lines) > withoutScrolling {
		rows = ui.AtLeast(0, 320, container.NewVScroll(rows))
	}

	var dialog *ui.Popup
	reply := func(with permit) {
		dialog.Close()
		answer(with)
	}
	allow := w.Button("Allow", nil, func() {
		given := permit{starts: true}
		for _, item := range lines {
			s.answers[item.Text] = ticks[item.Text].Checked
			choice := station.Refuse
			if ticks[item.Text].Checked {
				choice = station.Allow
			}
			given.choices = append(given.choices, choice)
		}
		reply(given)
	})
	allow.Importance = widget.DangerImportance // it erases keys, so Enter does not press it
	cancel := func() { reply(permit{}) }
	advice := ui.Paragraph("Some radios may need what follows. What is ticked is done without a stop. " +
		"A radio that needs the rest is set aside for you to review.")
	dialog = w.Popup("May Keywright do this for any radio?", ui.MessageWidth, ui.Column(advice, rows),
		w.Button("Cancel", nil, cancel),
		w.Button("No, set such radios aside", nil, func() { reply(permit{starts: true}) }),
		allow,
	)
	dialog.Dismiss = cancel
	dialog.Show()
	return dialog
}
