package fleet

import (
	"slices"

	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// This file is all that the screen offers to do.

func (s *Screen) actions() []ui.Action {
	return []ui.Action{
		{Label: "Import a roster", Icon: theme.DownloadIcon(), Do: s.AskRoster, Needs: station.MayPlanFleet},
		{Label: "Add a radio", Icon: theme.ContentAddIcon(), Do: s.AddRadio, Needs: station.MayPlanFleet},
	}
}

func (s *Screen) reportAction() ui.Action {
	report := func() { views.ComplianceReport.Ask(s.Tasks, s.Records, "") }
	return ui.Action{Label: "Auditor's report", Icon: theme.DocumentPrintIcon(), Do: report}
}

// chosenIn names the ticked radios, or with none ticked all that are shown.
func chosenIn(list *ui.TickList[*snapshot.Radio]) (names []string, areTicked bool) {
	if names = list.Ticked(); len(names) > 0 {
		return names, true
	}
	for _, radio := range list.Shown() {
		names = append(names, radio.Name)
	}
	return names, false
}

// listActions are under the list of all radios.
func (s *Screen) listActions(list *ui.TickList[*snapshot.Radio]) []ui.Action {
	names, _ := chosenIn(list)
	var unkeyed []string
	for _, radio := range s.Records.Named(names) {
		if slices.Contains(radio.Audit.Causes, "never-keyed") {
			unkeyed = append(unkeyed, radio.Name)
		}
	}
	return []ui.Action{
		{Label: "Columns…", Do: s.askColumns},
		{Label: "Export…", Icon: theme.UploadIcon(), Do: func() { s.askExport(names) }, Hidden: len(names) == 0},
		{
			Label:  "Already keyed…",
			Do:     func() { views.AskAdoption(s.Tasks, unkeyed) },
			Hidden: len(unkeyed) == 0,
			Needs:  station.MayPlanFleet,
		},
	}
}

func (s *Screen) editActions(list *ui.TickList[*snapshot.Radio]) []ui.Action {
	names, areTicked := chosenIn(list)
	label := "Edit " + text.Count(len(names), "radio") + "…"
	if areTicked {
		label = "Edit " + text.Count(len(names), "selected radio") + "…"
	}
	edit := func() { s.editMany(names, list.Clear) }
	return []ui.Action{
		{Label: "Undo…", Icon: theme.ContentUndoIcon(), Do: s.undoEdit, Hidden: len(s.lastEdit.Changed) == 0},
		{Label: label, Icon: theme.DocumentCreateIcon(), Do: edit, Hidden: len(names) == 0, Needs: station.MayPlanFleet},
	}
}

// choreActions are the remedies for one row of the To do tab, the likeliest first.
func (s *Screen) choreActions(c chore) []ui.Action {
	openJob := func() { s.GoToJob(c.job) }
	rotate := func() { views.AskRotation(s.Tasks, s.Records, c.due, s.showNewestJob) }
	mark := func() { s.askToMark("") }
	chooseFolder := func() { views.AskBackupFolder(s.Tasks, s.Records) }
	isUndecided := len(task.Undecided(s.Records.Unknown, "")) > 0
	reportLoss := func() { s.reportLost(c.radios[0]) }
	return []ui.Action{
		{
			Label:  "It is found",
			Do:     func() { s.reportFound(c.radios[0]) },
			Hidden: c.cause != "missing",
			Needs:  station.MayPlanFleet,
		},
		{Label: "Open the job", Icon: theme.MediaReplayIcon(), Do: openJob, Hidden: c.job == ""},
		{Label: "Choose a folder…", Do: chooseFolder, Hidden: !c.isBackup, Needs: station.MayKeepVault},
		{Label: "See the calls", Do: s.GoToAir, Hidden: !c.isStrangers && !c.cause.IsFromAir()},
		{Label: "See the kits", Do: s.GoToKits, Hidden: c.kit == ""},
		{
			Label:  "Rotate these keys…",
			Icon:   theme.MediaReplayIcon(),
			Do:     rotate,
			Hidden: len(c.due) == 0,
			Needs:  station.MayManageKeys,
		},
		{
			Label:  "Key the radios",
			Icon:   ui.Glyph("radio"),
			Do:     s.GoToKeying,
			Hidden: !c.cause.NeedsSync(),
			Needs:  station.MayKeyRadios,
		},
		{
			Label:  "Already keyed…",
			Do:     func() { views.AskAdoption(s.Tasks, c.radios) },
			Hidden: c.cause != "never-keyed",
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Keep or erase them…",
			Icon:   ui.Glyph("key"),
			Do:     s.decideAll,
			Hidden: c.cause != "foreign-keys" || !isUndecided,
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Mark whose they are…",
			Icon:   ui.Glyph("key"),
			Do:     mark,
			Hidden: c.cause != "foreign-keys" || isUndecided,
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Report a loss…",
			Icon:   theme.WarningIcon(),
			Do:     reportLoss,
			Hidden: c.cause != "gone-with-keys" && c.cause != "missing",
			Needs:  station.MayManageKeys,
		},
	}
}

func (s *Screen) markActions() []ui.Action {
	return []ui.Action{{
		Label: "Mark keys…",
		Icon:  theme.ContentAddIcon(),
		Do:    func() { s.askToMark("") },
		Needs: station.MayPlanFleet,
	}}
}

func (s *Screen) radioActions(radio store.Radio) (usual, more []ui.Action) {
	isInHand := station.IsInHand(radio)
	isAway := radio.Status == store.InRepair || isInHand && radio.Swap.ID != "" && !radio.Swap.IsSpare
	giveBack := func() { s.Tasks.Run(views.Returning(radio.Name)) }
	repair := func() { s.askRepair(radio) }
	disown := func() { s.Tasks.Run(views.Adopting(station.Adoption{Radios: []string{radio.Name}, Undo: true})) }
	known, _ := s.Records.RadioCalled(radio.Name)
	usual = []ui.Action{
		{
			Label:  "It is found",
			Icon:   theme.ConfirmIcon(),
			Do:     func() { s.reportFound(radio.Name) },
			Hidden: radio.Status != store.MissingRadio && radio.Status != store.Lost,
			Needs:  station.MayPlanFleet,
		},
		{Label: "It is back", Icon: theme.ConfirmIcon(), Do: giveBack, Hidden: !isAway, Needs: station.MayPlanFleet},
		{
			Label:  "Sign it off…",
			Icon:   theme.ConfirmIcon(),
			Do:     func() { s.Tasks.Run(views.SigningOff(radio.Name)) },
			Hidden: radio.Kind == "" || !isInHand || isAway,
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Key it now",
			Icon:   theme.ViewRefreshIcon(),
			Do:     func() { s.sync(radio) },
			Hidden: !isInHand || radio.Status == store.InRepair,
			Needs:  station.MayKeyRadios,
		},
		{
			Label:  "Repair…",
			Icon:   theme.SettingsIcon(),
			Do:     repair,
			Hidden: radio.Kind != "" || !isInHand || isAway,
			Needs:  station.MayPlanFleet,
		},
		{Label: "Edit", Icon: theme.DocumentCreateIcon(), Do: func() { s.edit(radio) }, Needs: station.MayPlanFleet},
		{
			Label:  "It is missing…",
			Icon:   theme.QuestionIcon(),
			Do:     func() { views.AskMissing(s.Tasks, s.Records, radio.Name) },
			Hidden: !isInHand,
			Needs:  station.MayReportLoss,
		},
		{
			Label: "Report it lost…",
			Icon:  theme.WarningIcon(),
			Do:    func() { s.reportLost(radio.Name) },
			Needs: station.MayManageKeys,
		},
	}
	more = []ui.Action{
		{Label: "Replace it with a spare…", Do: repair, Needs: station.MayPlanFleet},
		{Label: "Return this spare to the shelf", Do: giveBack, Hidden: !radio.Swap.IsSpare, Needs: station.MayPlanFleet},
		{
			Label:  "It was not keyed after all",
			Do:     disown,
			Hidden: known.Audit.Counts[station.Declared] == 0 || !radio.Seen.KeysetAt.IsZero(),
			Needs:  station.MayPlanFleet,
		},
		{
			Label:  "Loss report…",
			Do:     func() { views.LossNotice.Ask(s.Tasks, s.Records, radio.Name) },
			Hidden: len(radio.Losses) == 0,
		},
		{Label: "What it can do…", Do: func() { s.editAbilities(station.AbilitiesOf{Radio: radio.Name}) },
			Needs: station.MayPlanFleet},
		{
			Label:  "What its model can do…",
			Do:     func() { s.editAbilities(station.AbilitiesOf{Model: radio.Model}) },
			Hidden: radio.Model == "",
			Needs:  station.MayPlanFleet,
		},
		{Label: "Passwords…", Do: func() { views.AskPasswords(s.Tasks, radio.Name) }, Needs: station.MayShowSecrets},
		{Label: "Hand receipt…", Do: func() { views.HandReceipt.Ask(s.Tasks, s.Records, radio.Name) }},
		{Label: "Inventory report…", Do: func() { views.InventoryReport.Ask(s.Tasks, s.Records, radio.Name) }},
		{Label: "Mark another owner's keys…", Do: func() { s.askToMark(radio.Name) }, Needs: station.MayPlanFleet},
		{Label: "Remove from the roster…", Do: func() { s.remove(radio.Name) }, Needs: station.MayPlanFleet},
	}
	return usual, more
}

func (s *Screen) reportLost(name string) { views.AskLoss(s.Tasks, s.Records, name, s.showNewestJob) }

func (s *Screen) reportFound(name string) { s.Tasks.Run(views.ReportingFound(name)) }

func (s *Screen) showNewestJob() { s.GoToJob("") }
