package views

import (
	"cmp"
	"slices"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

// LoadResults lists what became of each key, with those that did not load first.
func LoadResults(w *ui.Window, results []station.KeyResult) *ui.List[station.KeyResult] {
	type result = station.KeyResult
	list := ui.NewList(w, "None.",
		ui.Col("Key", 1.5, func(r result) string { return r.Name }),
		ui.Col("Result", 1.25, func(r result) ui.Mark { return wording.Status(r.Result) }),
		ui.Col("Keyset", 0.75, func(r result) p25.Keyset { return r.Keyset }),
		ui.Col(wording.SLNLabel, 0.9, func(r result) p25.SLN { return r.SLN }),
		wording.KeyIDCol(1.35, func(r result) p25.KeyID { return r.KeyID }),
		ui.Col("Detail", 3.2, loadDetail),
	)
	list.OnSelected = func(r result) {
		list.Unselect()
		w.Tell("Key "+r.Name, ui.Note(wording.Status(r.Result).Mood, loadDetail(r)))
	}
	rank := func(r result) int {
		return slices.Index([]ui.Mood{ui.Bad, ui.Doubtful, ui.Good}, wording.Status(r.Result).Mood)
	}
	list.Set(slices.SortedStableFunc(slices.Values(results), func(a, b result) int { return rank(a) - rank(b) }))
	return list
}

func loadDetail(r station.KeyResult) string {
	if r.Reason == "" && r.Checked == station.Acknowledged {
		return "Acknowledged; the radio did not list it"
	}
	return cmp.Or(ui.Sentence(r.Reason), wording.Status(r.Checked).Words)
}
