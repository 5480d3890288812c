package radio

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// loadKeys first learns which radio it is, since the form starts from its plan.
func (s *Screen) loadKeys() {
	offered := s.chosen
	s.Tasks.Run(s.onRadio("Identifying the radio", func(j *task.Job) error {
		name, err := s.recognise(j, offered)
		if err != nil {
			return err
		}
		var planned []string
		if name != "" {
			planned, err = j.PlannedKeys(name)
		}
		j.Say(ui.Plain, "Ready")
		j.Then = func() { newLoadForm(s, name, planned).show() }
		return err
	}))
}

// The choices that stand before the groups and the keys.
const (
	itsPlan  = "Its plan"
	noKeys   = "None; I will select them"
	fromBank = "A keybank of the radio's personality"
)

// loadForm is the choice of keys to load by hand.
type loadForm struct {
	*Screen
	// radio is empty for one that has no record, and planned for one that has no plan.
	radio   string
	planned []string

	// keys and ticks are in the same order.
	keys    []store.Key
	ticks   []*ui.Check
	picker  *ui.Select
	picked  func() station.Selection
	bank    *ui.Entry
	warning *ui.Badge
}

func newLoadForm(s *Screen, radio string, planned []string) *loadForm {
	f := &loadForm{
		Screen:  s,
		radio:   radio,
		planned: planned,
		bank:    s.Window.Entry("", "its number or name"),
		warning: ui.NewBadge(ui.Mark{}),
	}
	likeliestFirst := func(a, b store.Key) int { return f.rank(a) - f.rank(b) }
	for _, key := range slices.SortedStableFunc(slices.Values(s.Records.FleetKeys()), likeliestFirst) {
		if key.Status != store.Destroyed {
			f.keys = append(f.keys, key)
			f.ticks = append(f.ticks, ui.NewCheck(keyLabel(key), func(bool) { f.review() }))
		}
	}
	starts := []string{noKeys}
	if len(planned) > 0 {
		starts = []string{itsPlan, noKeys}
	}
	if f.hasKeybanks() {
		starts = append(starts, fromBank)
	}
	f.picker, f.picked = views.KeyPicker(s.Records, starts...)
	f.picker.OnChanged = func(string) { f.tickChoice() }
	f.picker.Selected = starts[0]
	f.tickChoice()
	return f
}

// rank puts the plan's keys first, and those that are no longer active last.
func (f *loadForm) rank(key store.Key) int {
	switch {
	case slices.Contains(f.planned, key.Name):
		return 0
	case key.Status == store.Active:
		return 1
	}
	return 2
}

func (f *loadForm) hasKeybanks() bool {
	record, _ := f.Records.RadioCalled(f.radio)
	return f.isKeywrights() || record.Plan.Personality != ""
}

func keyLabel(key store.Key) string {
	label := fmt.Sprintf("%s  ·  %s  ·  key ID %s",
		text.Shorten(text.Printable(key.Label()), 22), wording.SLN(key.SLN), wording.KeyID(key.KeyID))
	if key.Status != store.Active {
		label += "  ·  " + string(key.Status)
	}
	return label
}

func (f *loadForm) tickChoice() {
	chosen := f.picked()
	if f.picker.Selected == itsPlan {
		chosen.Names = f.planned
	}
	for i, key := range f.keys {
		isSwept := key.Status == store.Active && (chosen.All || station.InGroups(key, chosen.Groups))
		f.ticks[i].Checked = isSwept || slices.Contains(chosen.Names, key.Name)
		f.ticks[i].Refresh()
	}
	ui.EnableBoxes(f.picker.Selected == fromBank, f.bank)
	f.review()
}

func (f *loadForm) ticked() (names []string) {
	for i, key := range f.keys {
		if f.ticks[i].Checked {
			names = append(names, key.Name)
		}
	}
	return names
}

// outside names the ticked keys that a radio with a plan is not to have.
func (f *loadForm) outside() []string {
	if len(f.planned) == 0 {
		return nil
	}
	return slices.DeleteFunc(f.ticked(), func(name string) bool { return slices.Contains(f.planned, name) })
}

func (f *loadForm) review() {
	count := text.Count(len(f.ticked()), "key")
	switch outside := f.outside(); {
	case len(outside) > 0:
		f.warning.Set(ui.Doubtful.Mark("Outside its plan: " + text.Some(outside)))
	case f.radio == "":
		f.warning.Set(ui.Doubtful.Mark(count + ". No record will show that this radio holds them."))
	case len(f.planned) == 0:
		f.warning.Set(ui.Neutral.Mark(count + ". It has no plan to compare them with."))
	case f.picker.Selected == fromBank:
		f.warning.Set(ui.Doubtful.Mark("A keybank may have keys outside its plan."))
	default:
		f.warning.Set(ui.Plain.Mark(count + ", and none outside its plan."))
	}
}

func (f *loadForm) show() {
	items := ui.Items{
		ui.Item("Start from", f.picker),
		ui.Item("Keys", ui.Column(ui.CheckColumn(f.ticks, 320), f.warning)),
	}
	if f.hasKeybanks() {
		items = append(items, ui.Item("Keybank", f.bank))
	}
	keks := f.Records.KeyNames(func(k store.Key) bool { return k.KEK && k.Status == store.Active })
	kek, chosenKEK := ui.Optional("", keks...)
	if len(keks) > 0 {
		items = append(items, ui.Item("Wrap under", kek))
	}
	changed := ui.NewCheck("Only keys that the radio lacks", nil)
	if f.radio != "" {
		items = append(items, ui.Item("", changed))
	}
	override := ui.NewCheck("Allow a compromised key (this is logged)", nil)
	hasCompromised := slices.ContainsFunc(f.keys, func(k store.Key) bool { return k.Status == store.Compromised })
	if hasCompromised && f.Window.Allows(station.MayManageKeys) {
		items = append(items, ui.Item("", override))
	}
	f.Tasks.Form("Load keys into "+cmp.Or(f.radio, "this radio"), "Load", items, func() (task.Task, error) {
		load := station.Load{
			Selection:        station.Selection{Names: f.ticked()},
			WrapWith:         chosenKEK(),
			Changed:          changed.Checked,
			AllowCompromised: override.Checked,
		}
		if f.picker.Selected == fromBank {
			load.Bank = cmp.Or(f.bank.Trimmed(), "1")
		}
		if load.IsEmpty() {
			return task.Task{}, errors.New("select at least one key")
		}
		return f.loading(load), nil
	})
}

func (f *loadForm) loading(load station.Load) task.Task {
	return f.onRadio("Loading keys", func(j *task.Job) error {
		j.Target.Radio = f.radio // so that a radio that was swapped in meanwhile is refused
		results, err := j.LoadKeys(j.Ctx, j.Target, load)
		if len(results) == 0 {
			return err
		}
		verdict := wording.Load(results)
		if err != nil && verdict.Mood == ui.Good {
			verdict = wording.Failure(err)
		}
		if err != nil {
			j.Officer.Notice(wording.Explain(err))
		}
		j.Say(verdict.Mood, "%s", verdict.Words)
		j.Then = func() { f.showVerdict(verdict, views.LoadResults(f.Window, results)) }
		return nil
	})
}
