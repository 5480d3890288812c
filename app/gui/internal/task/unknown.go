package task

import (
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
)

// What can become of an unknown key.
const (
	keepForNow   = "Keep it, and decide later"
	keepForOwner = "Keep it, as this owner's:"
	eraseIt      = "Erase it wherever it is found"
)

// Undecided picks from a list of the fleet's unknown keys those that a radio holds, and that await a decision.
func Undecided(all []station.UnknownKey, radio string) []station.UnknownKey {
	return slices.DeleteFunc(slices.Clone(all), func(key station.UnknownKey) bool {
		return key.IsDecided() || radio != "" && !slices.Contains(key.Radios, radio)
	})
}

// DecideKeys asks what becomes of each unknown key, records that, and then calls then.
func (r *Runner) DecideKeys(keys []station.UnknownKey, then func()) {
	r.askDecisions(keys, func(decisions []station.KeyDecision) {
		if len(decisions) == 0 {
			return
		}
		r.Run(New("Deciding about keys", func(j *Job) error {
			j.Say(ui.Good, "Decided about %s, for the whole fleet", text.Count(len(decisions), "key"))
			j.Then = then
			return j.DecideKeys(j.Officer, decisions...)
		}))
	})
}

// askDecisions answers with those that are changed, and after Cancel with none.
func (r *Runner) askDecisions(keys []station.UnknownKey, answer func([]station.KeyDecision)) *ui.Popup {
	const advice = "Radios hold these keys, and this vault does not. Your choice applies to every radio. " +
		"A key that is erased cannot be loaded again from here."
	items := ui.Items{ui.Item("", ui.Paragraph(advice))}
	var readers []func() (station.KeyDecision, error)
	for _, key := range keys {
		item, read := decisionItem(r.Window, key)
		items = append(items, item)
		readers = append(readers, read)
	}
	form := r.Window.Form("What becomes of "+text.Count(len(keys), "unknown key")+"?", "Save", items, func(form *ui.Form) {
		var decisions []station.KeyDecision
		for i, read := range readers {
			decision, err := read()
			if err != nil {
				form.Complain(err)
				return
			}
			if decision.Owner != keys[i].Owner || decision.Erase != keys[i].Erase {
				decisions = append(decisions, decision)
			}
		}
		form.Close()
		answer(decisions)
	})
	form.Dismiss = func() {
		form.Close()
		answer(nil)
	}
	return form.Popup
}

func decisionItem(w *ui.Window, key station.UnknownKey) (*widget.FormItem, func() (station.KeyDecision, error)) {
	pick := ui.Choose(keepForNow, keepForNow, keepForOwner, eraseIt)
	if key.Erase {
		pick.Selected = eraseIt
	} else if key.Owner != "" {
		pick.Selected = keepForOwner
	}
	owner := w.Entry(key.Owner, "such as State Police")
	owner.OnChanged = func(string) { pick.SetSelected(keepForOwner) }
	about := fmt.Sprintf("%v, in %s", key.Algorithm, text.Count(len(key.Radios), "radio"))
	if key.Blocks != "" {
		about += fmt.Sprintf(", where %s is to go", text.Printable(key.Blocks))
	}
	controls := ui.Column(ui.Sides{Left: ui.AtLeast(230, 0, pick)}.Around(owner), ui.Aside(about))
	label := fmt.Sprintf("%s, ID %d", wording.SLN(key.SLN), key.KeyID)
	return ui.Item(label, controls), func() (station.KeyDecision, error) {
		decision := station.KeyDecision{UnknownKey: key.UnknownKey, Erase: pick.Selected == eraseIt}
		if pick.Selected != keepForOwner {
			return decision, nil
		}
		decision.Owner = owner.Trimmed()
		if decision.Owner == "" {
			return decision, fmt.Errorf("name the owner of the key in %s, or decide later", label)
		}
		return decision, nil
	}
}

// decideFor asks about a radio's undecided keys, and reports whether the answers leave more for a sync to do.
func (j *Job) decideFor(radio string) (needsSync bool, err error) {
	all, err := j.UnknownKeys()
	keys := Undecided(all, radio)
	if err != nil || len(keys) == 0 || !j.May(station.MayPlanFleet) {
		return false, err
	}
	decisions := Await(j.Ctx, j.runner, func(answer func([]station.KeyDecision)) *ui.Popup {
		return j.runner.askDecisions(keys, answer)
	})
	err = j.DecideKeys(j.Officer, decisions...)
	if errors.Is(err, station.ErrDeclined) {
		return false, nil // the keys stay, and the sync that came before stands
	}
	return len(decisions) > 0, err
}
