// Package gui is the desktop program: a thin front on package station.
//
// All widgets belong to the UI thread. Whatever touches the vault or a radio
// runs on another goroutine, as a task or a fetch, and posts its result back.
package gui

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/go-text/typesetting/fontscan"

	"keywright/app/station"
	"keywright/internal/version"
)

const appID = "org.keywright.desktop"

// Main runs the program until its window is closed.
func Main() {
	if len(os.Args) > 1 && os.Args[1] == "--version" {
		fmt.Println("keywright version", version.Number)
		return
	}
	// Fyne's first text waits for the system's fonts, so they are listed while
	// the window opens. Fyne reports any error.
	go func() { _, _ = fontscan.SystemFonts(log.New(io.Discard, "", 0), "") }()
	app.SetMetadata(fyne.AppMetadata{ID: appID, Name: "Keywright", Version: version.Number, Icon: appIcon, Migrations: map[string]bool{"fyneDo": true}})
	u := newUI(app.NewWithID(appID), fyne.Do)
	go func() {
		for range time.Tick(time.Second) {
			fyne.Do(func() { u.tick(time.Now()) })
		}
	}()
	u.window.Show()
	u.showWelcome("")
	u.app.Run()
	u.endSession()
	u.closing.Wait()
}

// ui is the window.
type ui struct {
	app    fyne.App
	window fyne.Window
	// post runs a function on the UI thread.
	post      func(func())
	lastInput time.Time
	dialogs   []*popup
	closing   sync.WaitGroup

	// session is nil while the vault is locked.
	*session
	// draft outlives a lock, so that an idle lock loses no edit.
	draft      *draft
	draftVault string
}

// session is what lasts while a vault is unlocked.
type session struct {
	station *station.Station
	demo    *station.Demo
	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup
	records records
	shell   *shell
	// target is the attached radio, without its officer.
	target station.Target
}

func newUI(a fyne.App, post func(func())) *ui {
	u := &ui{app: a, post: post, lastInput: time.Now()}
	a.SetIcon(appIcon)
	u.setTheme(a.Preferences().String(themePreference))
	u.window = a.NewWindow("Keywright")
	u.window.SetPadded(false)
	u.window.Resize(fyne.NewSize(1280, 720))
	u.window.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		if len(files) > 0 {
			u.openFile(files[0].Path())
		}
	})
	u.window.SetCloseIntercept(u.quit)
	return u
}

func (u *ui) startSession(s *station.Station, demo *station.Demo) {
	u.session = &session{station: s, demo: demo}
	u.ctx, u.cancel = context.WithCancel(context.Background())
	if u.draftVault != s.Path() {
		u.draft, u.draftVault = nil, s.Path()
	}
	u.touch()
	u.shell = newShell(u)
	u.window.SetMainMenu(u.menu())
	u.window.SetContent(u.shell.content)
	u.shell.open(u.shell.fleet)
	u.shell.attach.poll()
}

// endSession stops all work, lets it record its outcome, and locks the vault.
func (u *ui) endSession() {
	ending := u.session
	if u.session = nil; ending == nil {
		return
	}
	ending.cancel()
	u.closing.Go(func() {
		ending.workers.Wait()
		closeVault := ending.station.Close
		if ending.demo != nil {
			closeVault = ending.demo.Close
		}
		if err := closeVault(); err != nil {
			fyne.LogError("closing the vault", err)
		}
	})
}

func (u *ui) lock(message string) {
	for len(u.dialogs) > 0 {
		u.dialogs[0].close()
	}
	for _, overlay := range u.window.Canvas().Overlays().List() {
		u.window.Canvas().Overlays().Remove(overlay)
	}
	u.endSession()
	u.showWelcome(message)
}

// leave asks before work is stopped or an edit is lost.
func (u *ui) leave(action string, losesDraft bool, then func()) {
	var reasons []string
	if u.session != nil && u.shell.busy() {
		reasons = append(reasons, "the work on the radios will be stopped")
	}
	if losesDraft && u.draft.unsaved() {
		reasons = append(reasons, fmt.Sprintf("your changes to personality %q will be lost", u.draft.Name))
	}
	if reasons == nil {
		then()
		return
	}
	u.confirm(station.Question{Action: action, Details: reasons}, func(yes bool) {
		if yes {
			then()
		}
	})
}

func (u *ui) quit() { u.leave("Quit Keywright", true, u.window.Close) }

func (u *ui) askToLock() { u.leave("Lock the vault", u.demo != nil, func() { u.lock("") }) }

const (
	idlePreference     = "idle-minutes"
	defaultIdleMinutes = 10
)

func (u *ui) touch() { u.lastInput = time.Now() }

// tick comes once a second. The demo has no passphrase, so it never locks.
func (u *ui) tick(now time.Time) {
	if u.session == nil {
		return
	}
	minutes := u.app.Preferences().IntWithFallback(idlePreference, defaultIdleMinutes)
	// The monotonic clock stands still while the laptop sleeps.
	idle := max(now.Sub(u.lastInput), now.Round(0).Sub(u.lastInput))
	if u.shell.tasks.working() {
		u.touch()
	} else if u.demo == nil && idle > time.Duration(minutes)*time.Minute {
		u.lock("The vault locked itself while idle.")
		return
	}
	u.shell.attach.poll()
}
