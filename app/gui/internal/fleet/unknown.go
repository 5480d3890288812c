package fleet

import (
	"fyne.io/fyne/v2"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/serialproto/p25"
)

func (s *Screen) newUnknownList() *ui.List[station.UnknownKey] {
	type key = station.UnknownKey
	list := ui.NewList(s.Window, "No radio has listed a key that this vault does not know.",
		ui.Col(wording.SLNLabel, 0.8, func(k key) p25.SLN { return k.SLN }),
		wording.KeyIDCol(1.2, func(k key) p25.KeyID { return k.KeyID }),
		ui.Col("Algorithm", 0.9, func(k key) p25.Algorithm { return k.Algorithm }),
		ui.Col("Radios", 0.7, func(k key) int { return len(k.Radios) }),
		ui.Col("Decision", 2.4, decisionMark),
		ui.Col("In", 2.6, func(k key) string { return text.Some(k.Radios) }),
	)
	list.OnSelected = func(k key) {
		list.Unselect()
		if s.Window.Allows(station.MayPlanFleet) {
			s.Tasks.DecideKeys([]key{k}, nil)
		}
	}
	return list
}

func decisionMark(key station.UnknownKey) ui.Mark {
	switch {
	case key.IsDecided():
		return ui.Good.Mark(ui.Sentence(key.Decision()))
	case key.Blocks != "":
		return ui.Bad.Mark("Undecided; blocks " + key.Blocks)
	}
	return ui.Doubtful.Mark("Undecided; kept for now")
}

func (s *Screen) unknownTab() fyne.CanvasObject {
	advice := ui.Clipped(ui.Quiet("Radios hold these keys, and this vault does not. Select one to keep or erase it."))
	decide := ui.Action{Label: "Keep or erase all…", Icon: ui.Glyph("key"), Do: s.decideAll, Needs: station.MayPlanFleet}
	return ui.Card(ui.Above(ui.Sides{Right: ui.Row(s.Window.Buttons(decide)...)}.Around(advice), s.unknown))
}

func (s *Screen) decideAll() {
	if keys := task.Undecided(s.Records.Unknown, ""); len(keys) > 0 {
		s.Tasks.DecideKeys(keys, nil)
	} else {
		s.Tasks.Bar.Say(ui.Neutral.Mark("No unknown key awaits a decision"))
	}
}
