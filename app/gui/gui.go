// Package gui is the desktop program: a thin front on package station.
//
// This package is the shell: the window, its menus, the port chooser, the way
// from screen to screen, and locking. Under internal, each screen is a package
// that lists what it takes from the shell in a struct named Needs. Screens do
// not import each other. They share these:
//
//	ui, grid   widgets that know nothing of radios
//	wording    the window's words for remedies, results and progress
//	sound      the sounds of success and failure
//	snapshot   the screens' copy of what the vault holds
//	task       work off the UI thread, with progress, questions and Stop
//	views      the lists and forms that several screens show
//
// All widgets belong to the UI thread. Whatever touches the vault or a radio
// runs on another goroutine, as a task or a fetch, and posts its result back.
package gui

import (
	"fmt"
	"io"
	"log"
	"os"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
	"github.com/go-text/typesetting/fontscan"

	"keywright/app/gui/internal/help"
	"keywright/app/gui/internal/personalities"
	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/task"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/fips"
	"keywright/internal/version"
)

const (
	appID           = "org.keywright.desktop"
	themePreference = "theme"
	// firstPage is where the manual opens for a screen with no page of its own.
	firstPage = "guide-demo.md"
)

// Main runs the program until its window is closed.
func Main() {
	if len(os.Args) > 1 && os.Args[1] == "--version" {
		fmt.Println("keywright version", version.Number)
		fmt.Println(fips.Describe())
		return
	}
	// Fyne's first text waits for the system's fonts, so they are listed while
	// the window opens. Fyne reports any error.
	go func() { _, _ = fontscan.SystemFonts(log.New(io.Discard, "", 0), "") }()
	app.SetMetadata(fyne.AppMetadata{
		ID:         appID,
		Name:       "Keywright",
		Version:    version.Number,
		Icon:       ui.AppIcon,
		Migrations: map[string]bool{"fyneDo": true},
	})
	if err := fips.Check(); err != nil {
		refuseToStart(err)
	}
	u := newShell(app.NewWithID(appID), fyne.Do)
	go func() {
		for range time.Tick(time.Second) {
			fyne.Do(func() { u.tick(time.Now()) })
		}
	}()
	u.window.Show()
	u.start()
	u.app.Run()
	u.endSession()
	u.background.Wait()
}

// refuseToStart says why in a window, since a desktop may have no terminal, and exits.
func refuseToStart(why error) {
	window := app.NewWithID(appID).NewWindow("Keywright cannot start")
	window.SetContent(ui.AtLeast(480, 96, ui.Paragraph(ui.Sentence(why.Error()))))
	window.ShowAndRun()
	os.Exit(1)
}

// shell is the window, locked or not.
type shell struct {
	app    fyne.App
	window *ui.Window
	manual *help.Manual
	// post runs a function on the UI thread.
	post func(func())
	play player
	// adjustLine lets a test swap radios in step with a keying line.
	adjustLine func(*station.Bench)
	// strayTyping is when a letter last came that no control wanted.
	strayTyping time.Time
	// background is the opening and closing of vaults, which the program waits for.
	background sync.WaitGroup
	// dialogs asks the questions of that work.
	dialogs *task.Runner

	// session is nil while the vault is locked.
	session *session
	// draft outlives a lock, so that an idle lock loses no edit.
	draft      *personalities.Draft
	draftOwner draftOwner
}

func newShell(a fyne.App, post func(func())) *shell {
	u := &shell{app: a, post: post, play: sound.Play}
	a.SetIcon(ui.AppIcon)
	u.setTheme(ui.Variant(a.Preferences().String(themePreference)))
	u.window = ui.NewWindow(a.NewWindow("Keywright"), wording.Explain)
	u.window.SetPadded(false)
	u.window.Resize(fyne.NewSize(1280, 720))
	u.window.SetOnDropped(func(_ fyne.Position, files []fyne.URI) {
		var paths []string
		for _, file := range files {
			paths = append(paths, file.Path())
		}
		u.openFile(paths...)
	})
	u.window.Canvas().SetOnTypedRune(func(letter rune) {
		u.strayTyping = time.Now()
		if u.session != nil {
			u.session.line.TakeTyping(letter)
		}
	})
	u.manual = help.New(u.window)
	u.window.OnHelp = u.showHelp
	u.window.OnEnter = u.passEnter
	u.window.OnEscape = u.goBack
	u.window.SetCloseIntercept(u.quit)
	return u
}

// start fills the window. That waits for the fonts, so it comes after the window is shown.
func (u *shell) start() {
	u.resetDialogs()
	u.showWelcome("")
}

func (u *shell) setTheme(variant ui.Variant) { u.app.Settings().SetTheme(ui.Theme(variant)) }

func (u *shell) showHelp() {
	if u.session == nil {
		u.manual.Show(firstPage)
		return
	}
	u.manual.Show(u.session.helpPlace())
}

// passEnter drops the Enter that ends a scan which no box took.
func (u *shell) passEnter() {
	if u.session == nil || time.Since(u.strayTyping) < time.Second {
		return
	}
	if open, ok := u.session.current.(enterTaker); ok {
		open.TakeEnter()
	}
}

func (u *shell) goBack() {
	if u.session == nil {
		return
	}
	if deep, ok := u.session.current.(rewinder); ok {
		deep.Rewind()
		u.session.current.Refresh()
	}
}

// openFile takes what was dropped on the window. While that is locked, it is a vault.
func (u *shell) openFile(paths ...string) {
	if u.window.InDialog() || len(paths) == 0 {
		return
	}
	if u.session == nil {
		u.welcomeTo(paths[0], "")
		return
	}
	u.session.openFiles(paths)
}
