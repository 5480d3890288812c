package views

import (
	"cmp"
	"slices"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/serialproto/p25"
)

// LoadResults lists what became of each key, with those that did not load first.
func LoadResults(w *kit.Window, results []station.KeyResult) *kit.List[station.KeyResult] {
	type result = station.KeyResult
	list := kit.NewList(w, "None.",
		kit.Col("Key", 1.5, func(r result) string { return r.Name }),
		kit.Col("Result", 1.25, func(r result) kit.Mark { return wording.Status(r.Result) }),
		kit.Col("Keyset", 0.75, func(r result) p25.Keyset { return r.Keyset }),
		kit.Col(wording.SLNLabel, 0.9, func(r result) p25.SLN { return r.SLN }),
		wording.KeyIDCol(1.35, func(r result) p25.KeyID { return r.KeyID }),
		kit.Col("Detail", 3.2, loadDetail),
	)
	list.OnSelected = func(r result) {
		list.Unselect()
		w.Tell("Key "+r.Name, kit.Note(wording.Status(r.Result).Mood, loadDetail(r)))
	}
	rank := func(r result) int {
		return slices.Index([]kit.Mood{kit.Bad, kit.Doubtful, kit.Good}, wording.Status(r.Result).Mood)
	}
	list.Set(slices.SortedStableFunc(slices.Values(results), func(a, b result) int { return rank(a) - rank(b) }))
	return list
}

func loadDetail(r station.KeyResult) string {
	if r.Reason == "" && r.Checked == station.Acknowledged {
		return "Acknowledged; the radio did not list it"
	}
	return cmp.Or(kit.Sentence(r.Reason), wording.Status(r.Checked).Words)
}
