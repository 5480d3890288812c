package auth

import (
	"cmp"
	"fmt"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// subject is the part of a form that says which SUID, and whose.
type subject struct {
	screen      *Screen
	suid, radio *ui.Entry
}

func (s *Screen) newSubject(suidHint string) subject {
	return subject{
		screen: s,
		suid:   s.Window.Entry("", suidHint),
		radio:  s.Window.Entry("", "its name or serial number, if its SUID does not tell"),
	}
}

func (f subject) items() ui.Items {
	return ui.Items{ui.Item("SUID", f.suid), ui.Item("Radio", f.radio)}
}

// read gives 0 for an empty SUID, and refuses a name that would make a new record.
func (f subject) read() (suid p25.SUID, radio string, err error) {
	if typed := f.radio.Trimmed(); typed != "" {
		record, isKnown := f.screen.Records.RadioCalled(typed)
		if !isKnown {
			return 0, "", fmt.Errorf("no radio on the roster has the name or serial number %q; "+
				"correct it, or add the radio in Fleet", typed)
		}
		radio = record.Name
	}
	if f.suid.Trimmed() != "" {
		suid, err = p25.ParseSUID(f.suid.Trimmed())
	}
	return suid, radio, err
}

const (
	suidExample = "such as A4398.F10.99B584"
	activeSUID  = "the active one, or " + suidExample
)

func (s *Screen) load() {
	subject := s.newSubject(activeSUID)
	renew := ui.NewCheck("Make a new key, even if the vault has one for this SUID", nil)
	items := append(subject.items(), ui.Item("", renew))
	s.Tasks.Form("Load an authentication key", "Load", items, func() (task.Task, error) {
		suid, radio, err := subject.read()
		load := station.AuthLoad{SUID: suid, Renew: renew.Checked}
		return task.OnRadio("Loading the authentication key", func(j *task.Job) error {
			var advice []ui.Mark
			j.Target.Radio = radio
			j.Target.Notice = func(notice string) { advice = append(advice, ui.Doubtful.Mark(notice)) }
			key, err := j.LoadAuthKey(j.Ctx, j.Target, load)
			loaded := ui.Good.Mark(fmt.Sprintf("%s took the key for SUID %v, with check value %s",
				cmp.Or(key.RadioName, "The radio"), key.SUID, key.CheckValue))
			j.Say(loaded.Mood, "%s", loaded.Words)
			j.Then = func() {
				export := ui.Action{Label: "Export for the auth center…", Do: s.export, Needs: station.MayExportKeys}
				s.Window.Present("The key is loaded", ui.MessageWidth, ui.Notes(append([]ui.Mark{loaded}, advice...)), export)
			}
			return err
		}), err
	})
}

func (s *Screen) listSUIDs() {
	s.Tasks.Run(task.OnRadio("Listing the SUIDs", func(j *task.Job) error {
		statuses, err := j.ListSUIDs(j.Ctx, j.Target, 0)
		j.Then = func() { s.showSUIDs(statuses) }
		return err
	}))
}

func (s *Screen) showSUIDs(statuses []station.SUIDStatus) {
	type status = station.SUIDStatus
	yesOrNo := map[bool]string{true: "Yes", false: "No"}
	list := ui.NewList(s.Window, "None.",
		ui.Col("SUID", 1.5, func(r status) p25.SUID { return r.SUID }),
		ui.Col("Active", 0.7, func(r status) string { return yesOrNo[r.Active] }),
		ui.Col("Has a key", 0.9, func(r status) string { return yesOrNo[r.HasKey] }),
		ui.Col("Radio", 1.3, func(r status) string { return r.Radio }),
		ui.Col("Vault's key", 1, func(r status) keyloader.CheckValue { return r.CheckValue }),
		ui.Col("State", 2.4, func(r status) ui.Mark { return states[r.State] }),
	)
	list.Set(statuses)
	s.Window.Present("The radio lists "+text.Count(len(statuses), "SUID"), ui.TableWidth, ui.AtLeast(0, 240, list))
}

func (s *Screen) erase() {
	subject := s.newSubject(activeSUID)
	all := ui.NewCheck("Erase the keys of all its SUIDs", nil)
	items := append(subject.items(), ui.Item("", all))
	s.Tasks.Form("Erase an authentication key", "Continue", items, func() (task.Task, error) {
		suid, radio, err := subject.read()
		erasure := station.AuthErasure{SUID: suid, All: all.Checked}
		return task.OnRadio("Erasing the authentication key", func(j *task.Job) error {
			j.Target.Radio = radio
			erased, err := j.EraseAuthKeys(j.Ctx, j.Target, erasure)
			j.Say(ui.Good, "The radio says that it erased %s", text.Count(erased.Erased, "authentication key"))
			return err
		}), err
	})
}
