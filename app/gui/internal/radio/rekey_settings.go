package radio

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/kit"
	"keywright/app/gui/internal/task"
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
	facts := []kit.Fact{kit.FactOf("KMF RSI", settings.KMF), kit.FactOf("Message number period", settings.MNP)}
	for _, item := range settings.RSIs {
		label := "Individual RSI"
		if item.RSI.IsGroup() {
			label = "Group RSI"
		}
		facts = append(facts, kit.FactOf(label, fmt.Sprintf("%d, at message %d", item.RSI, item.Number)))
	}
	return kit.FactSheet(facts...)
}

func (s *Screen) changeRSI() {
	old := s.Window.Entry("", "empty to add one")
	next := s.Window.Entry("", "empty to delete the old")
	number := s.Window.Entry("", "0")
	items := kit.Items{
		kit.NumberItem("Old RSI", old),
		kit.NumberItem("New RSI", next),
		kit.Item("Message number", number),
	}
	s.Tasks.Form("Change an RSI", "Change", items, func() (task.Task, error) {
		var n kit.Numbers
		change := kmm.RSIChange{
			Old:    kit.Number(&n, "the old RSI", old, 0, p25.LastGroupRSI),
			New:    kit.Number(&n, "the new RSI", next, 0, p25.LastGroupRSI),
			Number: kit.Number[p25.MessageNumber](&n, "the message number", number, 0, 0xFFFF),
		}
		return s.changing("Changing the RSI", func(j *task.Job) error {
			return s.changeRekeySettings(j, station.RekeyChange{RSI: &change})
		}), n.Err
	})
}

func (s *Screen) changeKMF() {
	rsi := s.Window.Entry("", "as it is")
	period := s.Window.Entry("", "as it is")
	items := kit.Items{kit.NumberItem("KMF RSI", rsi), kit.Item("Message number period", period)}
	s.Tasks.Form("Change the KMF", "Change", items, func() (task.Task, error) {
		var n kit.Numbers
		var change station.RekeyChange
		if rsi.Trimmed() != "" {
			change.KMF = new(kit.Number(&n, "the KMF's RSI", rsi, 1, p25.DefaultKMFRSI))
		}
		if period.Trimmed() != "" {
			change.MNP = new(kit.Number[p25.MNP](&n, "the period", period, 0, 0xFFFF))
		}
		return s.changing("Changing the KMF", func(j *task.Job) error {
			return s.changeRekeySettings(j, change)
		}), n.Err
	})
}

func (s *Screen) setUpRekeying() {
	rsi := s.Window.Entry("", "its record's, or its Radio ID")
	items := kit.Items{
		kit.Item("RSI", rsi),
		kit.Item("", kit.Aside("The radio gets a KEK and a TEK that are its alone.")),
	}
	s.Tasks.Form("Set up rekeying", "Set up", items, func() (task.Task, error) {
		var n kit.Numbers
		own := kit.Number(&n, "the RSI", rsi, 0, p25.LastIndividualRSI)
		return s.changing("Setting up rekeying", func(j *task.Job) error {
			if _, err := j.SetUpRekeying(j.Ctx, j.Target, own, 0); err != nil {
				return err
			}
			return s.showRekeySettings(j)
		}), n.Err
	})
}
