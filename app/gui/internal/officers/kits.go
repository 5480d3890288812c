package officers

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/files"
	"keywright/internal/text"
	"keywright/store"
)

var issuedStates = []store.KitState{store.KitOut, store.KitMerged, store.KitWithdrawn, store.KitLost}

// kitsIn lists the kits in some states, newest first.
func (s *Screen) kitsIn(states ...store.KitState) (kits []station.Kit) {
	for _, k := range slices.Backward(s.Records.Kits) {
		if slices.Contains(states, k.State) {
			kits = append(kits, k)
		}
	}
	return kits
}

func (s *Screen) kits() fyne.CanvasObject {
	list := ui.NewList(s.Window, "No kit has been issued or opened here.",
		ui.Col("Kit", 1.2, func(k station.Kit) store.KitID { return k.ID }),
		ui.Col("Holder", 1.8, func(k station.Kit) string { return k.Holder }),
		ui.Col("Where", 2.2, wording.Kit),
		ui.Col("Expires", 1.6, func(k station.Kit) string { return ui.When(k.Expires) }),
		ui.Col("Keys", 0.7, func(k station.Kit) int { return len(k.Keys) }),
		ui.Col("Radios", 4, func(k station.Kit) string { return text.Some(k.Radios) }),
	)
	list.Set(snapshot.NewestFirst(s.Records.Kits))
	panels := container.NewGridWithColumns(2, s.homePanel(), s.awayPanel())
	return ui.Above(panels, ui.Card(list))
}

func (s *Screen) homePanel() fyne.CanvasObject {
	hasIssued := len(s.kitsIn(issuedStates...)) > 0
	isAnyOut := len(s.kitsIn(store.KitOut)) > 0
	askReturn := func() { s.Tasks.AskFile("Merge a kit's return", "the file that the other laptop made", s.Merge) }
	return s.panel("Lend to another laptop", ui.Mark{},
		"A kit has some radios' records and only the keys that they need. Merging its return records the results here.",
		ui.Action{Label: "Issue a kit…", Icon: theme.ContentAddIcon(), Do: s.issue, Needs: station.MayExportKeys},
		ui.Action{Label: "Merge a return…", Do: askReturn, Hidden: !hasIssued, Needs: station.MayPlanFleet},
		ui.Action{Label: "Withdraw…", Do: s.withdraw, Hidden: !isAnyOut, Needs: station.MayExportKeys},
		ui.Action{Label: "A laptop is lost…", Do: s.reportLost, Hidden: !hasIssued, Needs: station.MayReportLoss},
	)
}

func (s *Screen) awayPanel() fyne.CanvasObject {
	hasOpened := len(s.kitsIn(store.KitOpen, store.KitReturned)) > 0
	askFile := func() { s.Tasks.AskFile("Open a kit", "the file that its issuer made", s.Open) }
	return s.panel("Work with a kit here", ui.Mark{},
		"Give its issuer this vault's address. Open the kit, key its radios, and send the return back.",
		ui.Action{Label: "Show the address", Do: s.ShowAddress, Needs: station.MayKeyRadios},
		ui.Action{Label: "Open a kit…", Do: askFile, Needs: station.MayKeyRadios},
		ui.Action{Label: "Return the kit…", Do: s.giveBack, Needs: station.MayKeyRadios, Hidden: !hasOpened},
	)
}

func (s *Screen) radiosToLend() *ui.TickList[*snapshot.Radio] {
	type radio = *snapshot.Radio
	list := ui.NewTickList(s.Window, "No radio is in service.", func(r radio) string { return r.Name },
		ui.Col("Radio", 1.5, func(r radio) string { return r.Name }),
		ui.Col("Holder", 1.5, func(r radio) string { return r.Holder }),
		ui.Col("Key groups", 2, func(r radio) string { return strings.Join(r.Plan.Groups, ", ") }),
	)
	var working []radio
	for i := range s.Records.Radios {
		if r := &s.Records.Radios[i]; station.IsInHand(r.Radio) {
			working = append(working, r)
		}
	}
	list.Set(working)
	list.Sort(1) // the ticks come first
	return list
}

func (s *Screen) issue() {
	w := s.Window
	to := w.Entry("", "that vault's address, or the file that has it")
	holder := w.Entry("", "who has that laptop")
	radios := s.radiosToLend()
	days := w.Entry(strconv.Itoa(int(station.DefaultKitDays)), "")
	path, pathItem := w.SaveAs("radios-" + time.Now().Format(time.DateOnly) + ".kit")
	picker := ui.Column(radios.SearchBox("Search by name, holder or group"), ui.ForRows(10, radios), radios.Controls())
	items := ui.Items{
		ui.Item("To", w.BrowseToOpen(to)),
		ui.Item("Holder", holder),
		ui.Item("Radios", picker),
		ui.Item("Days it lasts", days),
		pathItem,
	}
	s.Tasks.Form("Issue a kit", "Issue", items, func() (task.Task, error) {
		var n ui.Numbers
		order := station.KitOrder{To: to.Trimmed(), Holder: holder.Trimmed(), Radios: radios.Ticked()}
		order.Days = ui.Number[station.Days](&n, "the days", days, 1, 366)
		if len(order.Radios) == 0 {
			return task.Task{}, errors.New("select the radios that the other laptop is to key")
		}
		return s.writing("Issuing the kit", path.Trimmed(), func(j *task.Job, keep keeper) (station.Kit, error) {
			order.To = addressIn(order.To)
			return j.IssueKit(order, keep)
		}), n.Err
	})
}

// keeper stores a file.
type keeper = func(file []byte) error

// writing is a task that makes a kit's file, or its return's, and then says what that has.
func (s *Screen) writing(name, path string, write func(*task.Job, keeper) (station.Kit, error)) task.Task {
	return task.New(name, func(j *task.Job) error {
		if err := j.MayWrite(path); err != nil {
			return err
		}
		written, err := write(j, func(file []byte) error { return files.Write(path, file) })
		j.Say(ui.Good, "Wrote %s", path)
		j.Then = func() { s.tellOf(written, "Take "+path+" to the other laptop.") }
		return err
	})
}

func (s *Screen) tellOf(k station.Kit, next string) {
	facts := ui.FactSheet(
		ui.FactOf("Holder", k.Holder),
		ui.FactOf("Radios", text.Some(k.Radios)),
		ui.FactOf("Keys", text.Some(k.Keys)),
		ui.FactOf("Issuer's fingerprint", k.Signer),
	)
	notes := append([]ui.Mark{ui.Neutral.Mark(next)}, ui.Doubtful.Marks(k.Notes)...)
	s.Window.Tell(fmt.Sprintf("Kit %s is %s", k.ID, k.State), ui.Column(facts, ui.Notes(notes)))
}

// Open takes in a kit's file.
func (s *Screen) Open(_ string, file []byte) {
	s.ShowKits()
	s.Tasks.Run(task.New("Opening the kit", func(j *task.Job) error {
		opened, err := j.OpenKit(j.Officer, file, "")
		j.Then = func() {
			s.GoToKeying()
			s.tellOf(opened, "Key its radios here. Then choose Return the kit, under Officers and kits.")
		}
		return err
	}))
}

func (s *Screen) giveBack() {
	id := s.kitsIn(store.KitOpen, store.KitReturned)[0].ID
	path, pathItem := s.Window.SaveAs(fmt.Sprintf("return-%s.kit", id))
	advice := ui.Aside("The file has the results and the log, and no key. The kit's keys and radios leave this vault, " +
		"so radios that are still to be keyed will need another kit.")
	s.Tasks.Form("Return kit "+string(id), "Return", ui.Items{pathItem, ui.Item("", advice)}, func() (task.Task, error) {
		return s.writing("Returning the kit", path.Trimmed(), func(j *task.Job, keep keeper) (station.Kit, error) {
			return j.ReturnKit(j.Officer, id, keep)
		}), nil
	})
}

// Merge takes in a return's file.
func (s *Screen) Merge(_ string, file []byte) {
	s.ShowKits()
	s.Tasks.Run(task.New("Merging the return", func(j *task.Job) error {
		merged, err := j.MergeReturn(j.Officer, station.MergeOptions{File: file})
		j.Then = func() { s.Window.Tell("The return of kit "+string(merged.Kit), ui.Notes(describeMerge(merged))) }
		return err
	}))
}

// describeMerge puts the worst first.
func describeMerge(merged station.KitMerge) (notes []ui.Mark) {
	if merged.Again {
		return []ui.Mark{ui.Neutral.Mark("It was merged already, so nothing was changed.")}
	}
	for _, loss := range merged.Losses {
		notes = append(notes, ui.Bad.Mark(fmt.Sprintf("Radio %q is lost, which compromises %s; see Rotation and loss",
			loss.Radio, text.Count(len(loss.Exposed), "key"))))
	}
	for _, conflict := range merged.Conflicts {
		notes = append(notes, ui.Doubtful.Mark(conflict.Describe()))
	}
	notes = append(notes, ui.Doubtful.Marks(merged.Notes)...)
	if len(merged.NotSeen) > 0 {
		notes = append(notes, ui.Doubtful.Mark("Never on its cable: "+text.Some(merged.NotSeen)))
	}
	if len(merged.Seen) > 0 {
		notes = append(notes, ui.Good.Mark("On its cable, and their keys are now on record here: "+text.Some(merged.Seen)))
	}
	return notes
}

// askKit shows a form in which one of some kits is chosen.
func (s *Screen) askKit(title, advice string, kits []station.Kit, work func(store.KitID) task.Task) {
	var names []string
	for _, k := range kits {
		names = append(names, wording.KitName(k))
	}
	which := ui.Choose("", names...)
	items := ui.Items{ui.Item("Kit", which), ui.Item("", ui.Aside(advice))}
	s.Tasks.Form(title, "Continue", items, func() (task.Task, error) { return work(kits[which.SelectedIndex()].ID), nil })
}

func (s *Screen) withdraw() {
	const advice = "This is for a kit that was never opened, such as one whose file is damaged. Its keys stay good."
	s.askKit("Withdraw a kit", advice, s.kitsIn(store.KitOut), func(id store.KitID) task.Task {
		return task.New("Withdrawing the kit", func(j *task.Job) error {
			j.Say(ui.Good, "Withdrew kit %s. Its radios can go in a new one.", id)
			_, err := j.WithdrawKit(j.Officer, id)
			return err
		})
	})
}

func (s *Screen) reportLost() {
	const advice = "Every key in its kit counts as exposed. Nothing changes until you have seen the consequences."
	s.askKit("Report a lost laptop", advice, s.kitsIn(issuedStates...), func(id store.KitID) task.Task {
		return task.New("Reporting the kit lost", func(j *task.Job) error {
			j.Then = func() { s.GoToJob("") }
			return views.ReportLoss(j, s.Tasks, "kit "+string(id), func(o station.Officer, dryRun bool) (station.Loss, error) {
				return j.ReportKitLost(o, id, dryRun)
			})
		})
	})
}
