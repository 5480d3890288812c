package line

import (
	"context"
	"maps"
	"slices"

	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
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

// askAgain starts the line anew, with its question.
func (s *Screen) askAgain() {
	s.isToAsk = true
	s.stopThen(s.Start)
}

// remembered is what the officer has already said to each of the lines. It does not start if any is new.
func (s *Screen) remembered(lines []station.Item) permit {
	given := permit{starts: true}
	for _, item := range lines {
		wasAllowed, wasAsked := s.answers[item.Text]
		choice := station.Refuse
		if wasAllowed {
			choice = station.Allow
		}
		given.starts = given.starts && wasAsked
		given.choices = append(given.choices, choice)
	}
	return given
}

// showPermit returns nil where it has all its answers already.
func (s *Screen) showPermit(lines []station.Item, answer func(permit)) *ui.Popup {
	if given := s.remembered(lines); given.starts && !s.isToAsk {
		answer(given)
		return nil
	}
	w := s.Window
	rows := ui.Column()
	ticks := map[string]*ui.Check{}
	// After a no to everything, the officer has come back to allow something.
	wasAllRefused := !slices.Contains(slices.Collect(maps.Values(s.answers)), true)
	for _, item := range lines {
		line := item.Text
		wasAllowed, wasAsked := s.answers[line]
		ticks[line] = ui.NewCheck("", nil)
		ticks[line].Checked = wasAllowed || !wasAsked || wasAllRefused
		words := ui.Sentence(line)
		if !wasAsked && len(s.answers) > 0 {
			words = "NEW: " + words
		}
		rows.Add(ui.Sides{Left: ui.Column(ticks[line])}.Around(ui.Paragraph(words)))
	}

	var dialog *ui.Popup
	reply := func(isAllowed bool) {
		for line, tick := range ticks {
			s.answers[line] = isAllowed && tick.Checked
		}
		s.isToAsk = false
		dialog.Close()
		s.redraw()
		answer(s.remembered(lines))
	}
	allow := w.Button("Allow", nil, func() { reply(true) })
	allow.Importance = widget.DangerImportance // it erases keys, so Enter does not press it
	cancel := func() {
		dialog.Close()
		answer(permit{})
	}
	advice := ui.Paragraph("Keywright will do each checked step for any radio that needs it, without asking again. " +
		"A radio that needs an unchecked step is set aside for you to review. " +
		"An unknown key is kept, unless you have chosen to erase it.")
	dialog = w.Popup("May Keywright do this for any radio?", ui.MessageWidth, ui.Column(advice, rows),
		w.Button("Cancel", nil, cancel),
		w.Button("No, set such radios aside", nil, func() { reply(false) }),
		allow,
	)
	dialog.Dismiss = cancel
	dialog.Show()
	return dialog
}
