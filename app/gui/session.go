package gui

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"

	"keywright/app/gui/internal/air"
	"keywright/app/gui/internal/audit"
	"keywright/app/gui/internal/auth"
	"keywright/app/gui/internal/firmware"
	"keywright/app/gui/internal/fleet"
	"keywright/app/gui/internal/jobs"
	"keywright/app/gui/internal/keys"
	"keywright/app/gui/internal/line"
	"keywright/app/gui/internal/officers"
	"keywright/app/gui/internal/personalities"
	"keywright/app/gui/internal/radio"
	"keywright/app/gui/internal/simulator"
	"keywright/app/gui/internal/snapshot"
	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/start"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/welcome"
	"keywright/app/station"
)

// session is what lasts while a vault is unlocked.
type session struct {
	window      *ui.Window
	vault       welcome.Vault
	tasks       *task.Runner
	play        player
	adjustLine  func(*station.Bench)
	preferences fyne.Preferences
	// target is the attached radio, without its officer.
	target     station.Target
	attachment *attachment

	records snapshot.Records
	// reading numbers the reloads, so that a slow one cannot overwrite a
	// later. read is the last that has finished.
	reading, read int
	stopReading   context.CancelFunc
	backups       automaticBackups

	stage, railItems *fyne.Container
	destinations     []*destination
	current          screen

	fleet         *fleet.Screen
	jobs          *jobs.Screen
	personalities *personalities.Screen
	keys          *keys.Screen
	radio         *radio.Screen
	firmware      *firmware.Screen
	line          *line.Screen
	start         *start.Screen
	auth          *auth.Screen
	officers      *officers.Screen
	air           *air.Screen
}

// player makes a sound, and returns when it has ended.
type player func(context.Context, sound.Sound) error

func newSession(u *shell, vault welcome.Vault) *session {
	s := &session{
		window:      u.window,
		vault:       vault,
		play:        u.play,
		adjustLine:  u.adjustLine,
		preferences: u.app.Preferences(),
		stage:       container.NewStack(),
	}
	s.window.May = func(right ui.Right) bool { return vault.Station.May(station.Right(right.String())) }
	s.tasks = task.NewRunner(task.Needs{
		Window:     s.window,
		Records:    &s.records,
		Station:    vault.Station,
		Target:     &s.target,
		OnUIThread: u.post,
		Reload:     s.reload,
		Identify:   func(then func()) { s.attachment.identify(then) },
		FreeCable:  func(then func()) { s.line.FreeCable(then) },
	})
	return s
}

// addScreens gives each screen what it needs, and its place on the rail.
// draft is the one from before a lock, and keep gets each that follows it.
func (s *session) addScreens(draft *personalities.Draft, keep func(*personalities.Draft)) {
	goToKeying := func() { s.open(s.line) }
	s.fleet = fleet.New(fleet.Needs{
		Window:      s.window,
		Tasks:       s.tasks,
		Records:     &s.records,
		GoToKey:     s.goToKey,
		GoToJob:     s.goToJob,
		GoToKeying:  goToKeying,
		GoToKits:    s.goToKits,
		Preferences: s.preferences,
		GoToAir:     func() { s.open(s.air) },
	})
	s.jobs = jobs.New(jobs.Needs{
		Window:     s.window,
		Tasks:      s.tasks,
		Records:    &s.records,
		GoToKeying: goToKeying,
		GoToRadio:  s.goToRadio,
		ImportKeys: func() { s.keys.AskImport() },
	})
	s.personalities = personalities.New(personalities.Needs{
		Window:  s.window,
		Tasks:   s.tasks,
		Records: &s.records,
		Opened: func(d *personalities.Draft) {
			keep(d)
			s.open(s.personalities)
		},
		Attached:    func() *station.Info { return s.radio.Info() },
		ChooseCable: s.chooseCable,
		Enroll:      func() { s.radio.Enrol() },
		GoToKeying:  goToKeying,
	}, draft)
	s.keys = keys.New(keys.Needs{
		Window:  s.window,
		Tasks:   s.tasks,
		Records: &s.records,
		Receive: s.receiveKeys,
		GoToJob: s.goToJob,
	})
	s.firmware = firmware.New(firmware.Needs{Window: s.window, Tasks: s.tasks, Records: &s.records})
	s.air = air.New(air.Needs{Window: s.window, Tasks: s.tasks, Records: &s.records, GoToRadio: s.goToRadio})
	auditScreen := audit.New(audit.Needs{Window: s.window, Tasks: s.tasks, Records: &s.records})
	simulatorScreen := simulator.New(simulator.Needs{
		Window:  s.window,
		Tasks:   s.tasks,
		Records: &s.records,
		Desk:    s.vault.Station.Desk,
	})

	s.officers = officers.New(officers.Needs{
		Window:     s.window,
		Tasks:      s.tasks,
		Records:    &s.records,
		GoToJob:    s.goToJob,
		GoToKeying: goToKeying,
	})
	s.addKeyingScreens()

	s.destinations = slices.Concat(
		grouped("Key the fleet", []*destination{
			{name: "First start", icon: theme.HomeIcon(), help: "guide-take-over.md", screen: s.start, isHidden: s.hasStarted},
			{name: "Key radios", icon: theme.MediaPlayIcon(), help: "guide-key-radios.md", screen: s.line},
			{name: "Fleet", icon: ui.Glyph("fleet"), help: "fleet.md", screen: s.fleet},
			{name: "One radio", icon: ui.Glyph("radio"), help: "keying.md#loading-by-hand", screen: s.radio},
		}),
		grouped("Manage keys", []*destination{
			{name: "Keys", icon: ui.Glyph("key"), help: "keys.md", screen: s.keys},
			{name: "Rotation and loss", icon: theme.MediaReplayIcon(), help: "guide-rotate.md", screen: s.jobs},
			{name: "Authentication", icon: ui.Glyph("lock"), help: "authentication.md", screen: s.auth},
		}),
		grouped("Check and report", []*destination{
			{name: "Audit", icon: ui.Glyph("shield"), help: "audits.md", screen: auditScreen},
			{name: "On the air", icon: theme.VolumeUpIcon(), help: "guide-air.md", screen: s.air},
		}),
		grouped("Set up", []*destination{
			{name: "Personalities", icon: theme.ListIcon(), help: "guide-program.md", screen: s.personalities},
			{name: "Officers and kits", icon: theme.AccountIcon(), help: "officers.md", screen: s.officers},
		}),
		grouped("Keywright radios only", []*destination{
			{name: "Firmware", icon: ui.Glyph("chip"), help: "firmware.md", screen: s.firmware},
			{name: "Simulator", icon: ui.Glyph("waves"), help: "simulator.md", screen: simulatorScreen},
		}),
	)
	for i, d := range s.destinations {
		d.place = i
	}
	if !s.window.Allows(station.MayKeyRadios) {
		needsCable := []screen{s.start, s.line, s.radio, simulatorScreen}
		s.destinations = slices.DeleteFunc(s.destinations, func(d *destination) bool {
			return slices.Contains(needsCable, d.screen)
		})
	}
}

// hasStarted keeps First start on the rail for as long as it is open.
func (s *session) hasStarted() bool { return !s.needsStart() && s.current != s.start }

// needsStart is false where a kit has brought the keys and radios, or the officer could add none.
func (s *session) needsStart() bool {
	return start.IsNeeded(&s.records) && len(s.records.Kits) == 0 && s.window.Allows(station.MayManageKeys)
}

func (s *session) busy() bool { return s.tasks.Running() || s.line.Running() }

// reload reads the records again, and has the open screen show them.
func (s *session) reload() {
	s.reading++
	reading := s.reading
	s.records.Outdated = true
	if s.stopReading != nil {
		s.stopReading()
	}
	ctx, stop := context.WithCancel(context.Background())
	s.stopReading = stop
	isIdle := !s.busy()
	s.tasks.Fetch(func(st *station.Station) func() {
		defer stop()
		if isIdle {
			s.backUpAndReport()
		}
		fresh, err := snapshot.Read(st.Watching(ctx, station.Officer{}))
		return func() {
			if reading != s.reading {
				return
			}
			isFirst := !s.records.Read
			s.records = fresh
			s.read = reading
			if err != nil {
				s.window.Fail("The vault cannot be read", err)
			}
			s.showDestinations()
			if isFirst && s.current == s.line && !s.line.Running() && s.needsStart() {
				s.open(s.start)
				return
			}
			s.current.Refresh()
		}
	})
}

func (s *session) askFile() {
	s.tasks.AskFile("Open a file", "keys, a roster, a personality, channels or firmware", s.openData)
}

// openFiles takes what was dropped on the window. Only recordings and logs are taken several at a time.
func (s *session) openFiles(paths []string) {
	if slices.ContainsFunc(paths, station.IsAirPath) {
		s.open(s.air)
		s.air.AskImport(paths...)
		return
	}
	path := paths[0]
	if open, ok := s.current.(fileTaker); ok && open.TakeFile(path) {
		return
	}
	s.tasks.Run(task.Reading(path, s.openData))
}
