package radio

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/station"
	"keywright/serialproto/kmm"
	"keywright/serialproto/p25"
)

func (s *Screen) showRekeySettings(j *task.Job) error {
	return s.changeRekeySettings(j, station.RekeyChange{})
}

func (s *Screen) changeRekeySettings(j *task.Job, change station.RekeyChange) error {
	settings, err := j.RekeySettings(j.Ctx, j.Target, change)
	j.Then = func() { s.show("Rekey settings", container.NewVScroll(rekeyFacts(settings))) }
	return err
}

func rekeyFacts(settings station.RekeySettings) fyne.CanvasObject {
	facts := []ui.Fact{ui.FactOf("KMF RSI", settings.KMF), ui.FactOf("Message number period", settings.MNP)}
	for _, item := range settings.RSIs {
		label := "Individual RSI"
		if item.RSI.IsGroup() {
			label = "Group RSI"
		}
		facts = append(facts, ui.FactOf(label, fmt.Sprintf("%d, at message %d", item.RSI, item.Number)))
	}
	return ui.FactSheet(facts...)
}

func (s *Screen) changeRSI() {
	old := s.Window.Entry("", "empty to add one")
	next := s.Window.Entry("", "empty to delete the old")
	number := s.Window.Entry("", "0")
	items := ui.Items{
		ui.NumberItem("Old RSI", old),
		ui.NumberItem("New RSI", next),
		ui.Item("Message number", number),
	}
	s.Tasks.Form("Change an RSI", "Change", items, func() (task.Task, error) {
		var n ui.Numbers
		change := kmm.RSIChange{
			Old:    ui.Number(&n, "the old RSI", old, 0, p25.LastGroupRSI),
			New:    ui.Number(&n, "the new RSI", next, 0, p25.LastGroupRSI),
			Number: ui.Number[p25.MessageNumber](&n, "the message number", number, 0, 0xFFFF),
		}
		return s.changing("Changing the RSI", func(j *task.Job) error {
			return s.changeRekeySettings(j, station.RekeyChange{RSI: &change})
		}), n.Err
	})
}

func (s *Screen) changeKMF() {
	rsi := s.Window.Entry("", "as it is")
	period := s.Window.Entry("", "as it is")
	items := ui.Items{ui.NumberItem("KMF RSI", rsi), ui.Item("Message number period", period)}
	s.Tasks.Form("Change the KMF", "Change", items, func() (task.Task, error) {
		var n ui.Numbers
		var change station.RekeyChange
		if rsi.Trimmed() != "" {
			change.KMF = new(ui.Number(&n, "the KMF's RSI", rsi, 1, p25.DefaultKMFRSI))
		}
		if period.Trimmed() != "" {
			change.MNP = new(ui.Number[p25.MNP](&n, "the period", period, 0, 0xFFFF))
		}
		return s.changing("Changing the KMF", func(j *task.Job) error {
			return s.changeRekeySettings(j, change)
		}), n.Err
	})
}

func (s *Screen) setUpRekeying() {
	rsi := s.Window.Entry("", "its record's, or its Radio ID")
	items := ui.Items{
		ui.Item("RSI", rsi),
		ui.Item("", ui.Aside("The radio gets its own key encryption key (KEK) and traffic key (TEK).")),
	}
	s.Tasks.Form("Set up rekeying", "Set up", items, func() (task.Task, error) {
		var n ui.Numbers
		own := ui.Number(&n, "the RSI", rsi, 0, p25.LastIndividualRSI)
		return s.changing("Setting up rekeying", func(j *task.Job) error {
			if _, err := j.SetUpRekeying(j.Ctx, j.Target, own, 0); err != nil {
				return err
			}
			return s.showRekeySettings(j)
		}), n.Err
	})
}
