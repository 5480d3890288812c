// Package start is the short path from a new vault to its first keyed radio.
package start

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/text"
	"keywright/store"
)

// Needs is what the screen takes from the shell.
type Needs struct {
	Window  *ui.Window
	Tasks   *task.Runner
	Records *snapshot.Records
	// Target is the chosen cable.
	Target *station.Target
	// ChooseCable asks for one, and calls then once it is chosen.
	ChooseCable func(then func())

	ImportKeys, ImportRoster                    func()
	GenerateKey, TypeKey, ReceiveKeys, AddRadio func()
	GoToFleet, StartKeying                      func()
	MakeSheet, GoToKits                         func()
}

// Screen is the First start screen.
type Screen struct {
	Needs
	body *fyne.Container
	// checkup is the latest of any cable.
	checkup station.Checkup
	// drawn is what the steps said when they were drawn, so that no button goes from under the focus.
	drawn string
	// areEmpty is set once the officer has said that the radios have no keys yet.
	areEmpty bool
}

// New makes the screen.
func New(needs Needs) *Screen { return &Screen{Needs: needs, body: container.NewStack()} }

// IsNeeded reports whether no radio of the vault has been checked yet, and no job is under way.
func IsNeeded(r *snapshot.Records) bool {
	wasSeen := func(radio snapshot.Radio) bool { return !radio.Seen.At.IsZero() }
	return r.Read && len(r.Jobs) == 0 && !slices.ContainsFunc(r.Radios, wasSeen)
}

// step is done once its state is good. Its first action is the likeliest.
type step struct {
	title   string
	state   ui.Mark
	actions []ui.Action
}

func (s *Screen) steps() []step {
	return []step{s.keysStep(), s.rosterStep(), s.adoptionStep(), s.cableStep(), s.radioStep()}
}

func (s *Screen) keysStep() step {
	active := s.Records.KeyNames(func(k store.Key) bool { return k.Status == store.Active })
	lacksGroup := func(k store.Key) bool { return k.Status == store.Active && len(k.Groups) == 0 }
	ungrouped := s.Records.KeyNames(lacksGroup)
	groups := s.Records.Groups()
	state := ui.Good.Mark(text.Count(len(active), "key") + ", in these groups: " + text.Some(groups) + ".")
	switch {
	case len(active) == 0:
		state = ui.Neutral.Mark("Bring the keys that you have, from a spreadsheet, a KFDtool or Harris file, or " +
			"another key loader. Or make new ones. Put each in a group, such as Police.")
	case len(ungrouped) == len(active):
		state = ui.Doubtful.Mark(text.Count(len(active), "key") + ", and none is in a group. " +
			"A radio's plan names groups of keys, so give them one.")
	case len(ungrouped) > 0:
		state = ui.Good.Mark(fmt.Sprintf("%s, with %d in no group yet: %s. A radio gets only the keys of its groups.",
			text.Count(len(active), "key"), len(ungrouped), text.Some(ungrouped)))
		if isMost := len(ungrouped) > len(active)/2; isMost {
			state.Mood = ui.Doubtful
		}
	}
	group := func() { views.AskToGroup(s.Tasks, s.Records, lacksGroup, func() {}) }
	return step{title: "Keys", state: state, actions: []ui.Action{
		{Label: "Put them in groups…", Do: group, Hidden: len(ungrouped) == 0, Needs: station.MayManageKeys},
		{Label: "Import a key file…", Icon: theme.FolderOpenIcon(), Do: s.ImportKeys, Needs: station.MayManageKeys},
		{Label: "Generate a key…", Do: s.GenerateKey, Needs: station.MayManageKeys},
		{Label: "Type one in…", Do: s.TypeKey, Needs: station.MayManageKeys},
		{Label: "Receive from a key loader…", Do: s.ReceiveKeys, Needs: station.MayManageKeys},
	}}
}

func (s *Screen) rosterStep() step {
	groups := s.Records.Groups()
	unplanned := s.Records.RadioNames(func(r snapshot.Radio) bool {
		isPlanned := func(key store.Key) bool { return station.InGroups(key, r.Plan.Groups) }
		return r.Status == store.InService && !slices.ContainsFunc(s.Records.FleetKeys(), isPlanned)
	})
	all := len(s.Records.Radios)
	count := text.Count(all, "radio")
	var state ui.Mark
	switch {
	case all == 0:
		state = ui.Neutral.Mark("Import the list of your radios. Give each a name, its serial number, its Radio ID, " +
			"and the groups of keys that it is to have, which are its plan.")
	case len(unplanned) == all:
		state = ui.Doubtful.Mark(count + ", and none has a group of keys that the vault has, so none would get a key.")
	case len(unplanned) > 0:
		state = ui.Good.Mark(fmt.Sprintf("%s, of which %d would get no key yet: %s.",
			count, len(unplanned), text.Some(unplanned)))
		if isMost := len(unplanned) > all/2; isMost {
			state.Mood = ui.Doubtful
		}
	default:
		state = ui.Good.Mark(count + ", each with a plan.")
	}
	plan := func() { s.askGroups(unplanned) }
	return step{title: "Roster", state: state, actions: []ui.Action{
		{
			Label:  "Give them key groups…",
			Do:     plan,
			Hidden: len(unplanned) == 0 || len(groups) == 0,
			Needs:  station.MayPlanFleet,
		},
		{Label: "Import a roster…", Icon: theme.FolderOpenIcon(), Do: s.ImportRoster, Needs: station.MayPlanFleet},
		{Label: "Add a radio…", Do: s.AddRadio, Needs: station.MayPlanFleet},
		{Label: "See the fleet", Do: s.GoToFleet, Hidden: all == 0},
	}}
}

func (s *Screen) adoptionStep() step {
	declared := s.Records.RadioNames(func(r snapshot.Radio) bool { return r.Audit.Counts[station.Declared] > 0 })
	unkeyed := s.Records.RadioNames(func(r snapshot.Radio) bool { return slices.Contains(r.Audit.Causes, "never-keyed") })
	state := ui.Neutral.Mark("Is the fleet already keyed, by another key loader? Then the records can say so from today.")
	switch {
	case len(declared) > 0:
		state = ui.Good.Mark("Already keyed, on your word: " + text.Count(len(declared), "radio") + ".")
	case len(s.Records.Radios) == 0:
		state = ui.Neutral.Mark("Once you have a roster, say here whether another key loader has keyed its radios.")
	case s.areEmpty:
		state = ui.Good.Mark("The radios count as not keyed, until each has been on the cable.")
	}
	sayNo := func() {
		s.areEmpty = true
		s.Refresh()
	}
	return step{title: "Already keyed?", state: state, actions: []ui.Action{
		{
			Label:  "Yes, they hold their planned keys…",
			Do:     func() { views.AskAdoption(s.Tasks, nil) },
			Hidden: len(unkeyed) == 0,
			Needs:  station.MayPlanFleet,
		},
		{Label: "No, they have no keys yet", Do: sayNo, Hidden: state.Mood == ui.Good || len(s.Records.Radios) == 0},
	}}
}

func (s *Screen) cableStep() step {
	port := s.Target.Port
	var state ui.Mark
	switch {
	case port == "":
		state = ui.Neutral.Mark("Plug in your key fill adapter, or an APX's USB cable, with one radio on it and " +
			"switched on. Then choose the cable, and it is checked. That changes nothing in the radio.")
	case s.checkup.Port != port:
		state = ui.Neutral.Mark("The cable on " + port + " has not been checked. Put one radio on it first.")
	case !s.checkup.OK:
		failed := s.checkup.Checks[len(s.checkup.Checks)-1]
		state = ui.Bad.Mark("The connection on " + port + " does not work: " + failed.Found + ".")
	default:
		state = ui.Good.Mark(views.VerdictOn(s.checkup).Words + ", on " + port + ".")
	}
	return step{title: "Cable", state: state, actions: []ui.Action{
		{Label: "Check the cable", Icon: theme.SearchIcon(), Do: s.checkCable, Hidden: port == ""},
		{Label: "Choose the cable…", Do: func() { s.ChooseCable(s.checkCable) }},
	}}
}

func (s *Screen) checkCable() {
	s.Tasks.Run(views.CheckingCable(s.Tasks, *s.Target, func(checkup station.Checkup) {
		s.checkup = checkup
		s.Refresh()
	}))
}

func (s *Screen) radioStep() step {
	state := ui.Neutral.Mark("Start keying, and the radio on the cable gets its keys. Then plug in the next.")
	if s.Records.Read && !IsNeeded(s.Records) {
		state = ui.Good.Mark("A radio has been on the cable. Key radios is where the rest are done.")
	}
	keying := ui.Action{Label: "Start keying", Icon: theme.MediaPlayIcon(), Do: s.StartKeying}
	return step{title: "First radio", state: state, actions: []ui.Action{keying}}
}

// next is the index of the first step that is not done, or else of the last.
func next(steps []step) int {
	for i, step := range steps {
		if step.state.Mood != ui.Good {
			return i
		}
	}
	return len(steps) - 1
}

// TakeEnter takes the next step.
func (s *Screen) TakeEnter() {
	steps := s.steps()
	if actions := s.Window.Offered(steps[next(steps)].actions); len(actions) > 0 {
		actions[0].Do()
	}
}

// View is the screen, for the shell to place.
func (s *Screen) View() fyne.CanvasObject { return s.body }

// Refresh shows how far the path has been followed.
func (s *Screen) Refresh() {
	steps := s.steps()
	said := fmt.Sprint(s.hasSheet())
	for _, step := range steps {
		said += fmt.Sprint(step.state.Words, len(s.Window.Offered(step.actions)))
	}
	if said == s.drawn {
		return
	}
	s.drawn = said

	cards := ui.Column()
	for i, step := range steps {
		buttons := s.Window.Buttons(step.actions...)
		if i == next(steps) {
			ui.Emphasize(buttons)
		}
		title := ui.AtLeast(190, 0, ui.Subheading(fmt.Sprintf("%d.  %s", i+1, step.title)))
		work := ui.Column(ui.Note(step.state.Mood, step.state.Words), ui.Row(buttons...))
		cards.Add(ui.Card(ui.Inset(2, ui.Sides{Left: title}.Around(work))))
	}
	cards.Add(s.aside())
	cards.Add(ui.Aside("Enter takes the next step. A file can also be dropped on the window, and F1 opens the manual."))
	ui.Replace(s.body, ui.Page("First start", container.NewVScroll(cards)))
}

// aside is what is not on the path, but should not wait.
func (s *Screen) aside() fyne.CanvasObject {
	const printSheet = "Print a recovery sheet, in case the passphrase is forgotten…"
	return ui.Row(s.Window.Buttons(
		ui.Action{Label: printSheet, Do: s.MakeSheet, Hidden: s.hasSheet()},
		ui.Action{Label: "This laptop works from another's kit", Do: s.GoToKits},
	)...)
}

func (s *Screen) hasSheet() bool { return !s.Records.Staff.Sheet.IsZero() }

func (s *Screen) askGroups(radios []string) {
	ticks, ticked := views.GroupTicks(s.Records)
	advice := ui.Aside("Each is to have every key of these groups. Fleet can give radios different plans.")
	items := ui.Items{ui.Item("Key groups", ticks), ui.Item("", advice)}
	s.Tasks.Form("Give "+text.Count(len(radios), "radio")+" a plan", "Save", items, func() (task.Task, error) {
		groups, err := ticked()
		return task.New("Saving the plans", func(j *task.Job) error {
			_, err := j.EditRadios(j.Officer, radios, station.SharedEdit{AddGroups: groups})
			return err
		}), err
	})
}
