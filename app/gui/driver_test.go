package gui

import (
	"cmp"
	"context"
	"flag"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/sound"
	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/views"
	"keywright/app/station"
	"keywright/internal/passcost"
	. "keywright/internal/testkit"
)

var patience = flag.Duration("patience", time.Minute, "how long a test waits for the window to show something")

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	debug.SetGCPercent(300) // drawing makes much garbage
	os.Exit(m.Run())
}

// driver works the window by what it shows. The test's goroutine is the UI thread.
type driver struct {
	*shell
	t      testing.TB
	folder string
	mu     sync.Mutex
	posted []func()
	// sounds gets what would be played, and soundFault is the player's answer.
	sounds     chan sound.Sound
	soundFault error
}

func newDriver(t testing.TB) *driver {
	d := &driver{t: t, folder: MemoryDir(t), sounds: make(chan sound.Sound, 100)}
	t.Setenv("KEYWRIGHT_VAULT", d.path("vault.db"))
	t.Setenv("KEYWRIGHT_OPERATOR", "officer")
	t.Setenv("HOME", d.folder)
	d.shell = newShell(test.NewTempApp(t), func(f func()) {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.posted = append(d.posted, f)
	})
	test.NewCanvas().Capture() // Fyne forgets earlier tests' widgets only when it paints
	d.play = func(_ context.Context, s sound.Sound) error {
		d.sounds <- s
		return d.soundFault
	}
	d.start()
	t.Cleanup(func() {
		d.endSession()
		d.background.Wait()
	})
	return d
}

func demoDriver(t testing.TB) *driver {
	d := newDriver(t)
	d.tap("Open the demo fleet")
	d.see("Key radios")
	d.goTo("Fleet")
	d.see("Planned keys are missing")
	return d
}

func vaultDriver(t testing.TB) *driver {
	d := newDriver(t)
	d.fill("Passphrase", "correct horse", "Again", "correct horse")
	d.tap("Create")
	d.see("1.  Keys")
	d.goTo("Fleet")
	d.see("No radios yet")
	return d
}

func (d *driver) path(name string) string { return filepath.Join(d.folder, name) }

func (d *driver) station() *station.Station { return d.session.vault.Station }

func (d *driver) runPosted() {
	d.mu.Lock()
	posted := d.posted
	d.posted = nil
	d.mu.Unlock()
	for _, f := range posted {
		f()
	}
	if len(posted) == 0 || UnderRaceDetector {
		return
	}
	if need := d.needs(); need.Width > 1280 {
		d.t.Fatalf("the window scrolls sideways, since it needs %v, and shows:\n%s", need, d.words())
	}
}

// until runs what was posted until a condition holds.
func (d *driver) until(what string, holds func() bool) {
	d.t.Helper()
	deadline := time.Now().Add(*patience)
	for {
		d.runPosted()
		if holds() {
			return
		}
		if time.Now().After(deadline) {
			d.t.Fatalf("waited in vain for %s; the window shows:\n%s", what, d.words())
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// settle waits until no task runs, unless it is asking, and the records are current.
func (d *driver) settle() {
	d.t.Helper()
	d.until("the work to end", func() bool {
		s := d.session
		if s == nil {
			return true
		}
		return !s.tasks.Working() && s.read == s.reading
	})
}

func visible(o fyne.CanvasObject) []fyne.CanvasObject {
	if o == nil || !o.Visible() {
		return nil
	}
	var children []fyne.CanvasObject
	switch o := o.(type) {
	case *fyne.Container:
		children = o.Objects
	case *widget.Label, *ui.Button, *ui.Select, *ui.Check, *ui.Entry:
	case fyne.Widget:
		children = test.WidgetRenderer(o).Objects()
	}
	all := []fyne.CanvasObject{o}
	for _, child := range children {
		all = append(all, visible(child)...)
	}
	return all
}

// reachable is what the topmost dialog or menu shows, or else the window.
func (d *driver) reachable() []fyne.CanvasObject {
	return visible(cmp.Or(d.window.Canvas().Overlays().Top(), d.window.Content()))
}

// find returns the first widget of a type that an object shows.
func find[T fyne.CanvasObject](d *driver, in fyne.CanvasObject) T {
	d.t.Helper()
	var found T
	for _, o := range visible(in) {
		if found, ok := o.(T); ok {
			return found
		}
	}
	d.t.Fatalf("no %T is shown; the window shows:\n%s", found, d.words())
	return found
}

// onScreen returns the first widget of a type in the open screen.
func onScreen[T fyne.CanvasObject](d *driver) T {
	d.t.Helper()
	return find[T](d, d.session.stage)
}

func wordsOf(o fyne.CanvasObject) string {
	switch o := o.(type) {
	case *widget.Label:
		return o.Text
	case *ui.Button:
		return o.Text
	case *ui.Check:
		return o.Text
	case *ui.Select:
		return o.Selected
	case *widget.RichText:
		return o.String()
	case *canvas.Text:
		return o.Text
	}
	return ""
}

func (d *driver) words() string {
	var all []string
	for _, o := range d.reachable() {
		if words := wordsOf(o); words != "" {
			all = append(all, words)
		}
	}
	return strings.Join(all, "|")
}

func (d *driver) see(phrases ...string) {
	d.t.Helper()
	for _, phrase := range phrases {
		d.until(phrase, func() bool { return strings.Contains(d.words(), phrase) })
	}
}

// miss checks that the window does not show a phrase. That would also pass after a rewording, so the
// phrase must be data, come from package wording, or be a constant that some test also sees.
func (d *driver) miss(phrase string) {
	d.t.Helper()
	if words := d.words(); strings.Contains(words, phrase) {
		d.t.Fatalf("the window shows %q:\n%s", phrase, words)
	}
}

// tap presses whatever holds these very words: a button, a tab, a row or a menu's item.
func (d *driver) tap(labels ...string) {
	d.t.Helper()
	for _, label := range labels {
		d.settle()
		test.Tap(d.tappable(label))
	}
	d.settle()
}

// tappable waits for something to tap. Of several, it takes the last, which is the innermost.
func (d *driver) tappable(label string) fyne.Tappable {
	d.t.Helper()
	says := func(o fyne.CanvasObject) bool { return wordsOf(o) == label }
	var target fyne.Tappable
	d.until("something to tap that says "+label, func() bool {
		for _, o := range d.reachable() {
			tappable, ok := o.(fyne.Tappable)
			if ok && d.mayTap(o) && slices.ContainsFunc(visible(o), says) {
				target = tappable
			}
		}
		return target != nil
	})
	return target
}

// mayTap leaves out what is disabled, a dialog's backdrop, and the rail, which is for goTo.
func (d *driver) mayTap(o fyne.CanvasObject) bool {
	if control, ok := o.(fyne.Disableable); ok && control.Disabled() {
		return false
	}
	if _, isPopUp := o.(*widget.PopUp); isPopUp {
		return false
	}
	if d.session == nil {
		return true
	}
	return !slices.ContainsFunc(d.session.destinations, func(to *destination) bool { return o == to.button })
}

func (d *driver) drop(path string) {
	d.settle()
	d.openFile(path)
}

func (d *driver) goTo(name string) {
	d.t.Helper()
	i := slices.IndexFunc(d.session.destinations, func(to *destination) bool { return to.name == name })
	if i < 0 {
		d.t.Fatalf("no screen is named %q", name)
	}
	test.Tap(d.session.destinations[i].button)
	d.settle()
}

// input is the widget that follows a form's label.
func (d *driver) input(label string) fyne.CanvasObject {
	d.t.Helper()
	d.settle()
	d.see(label)
	for _, o := range d.reachable() {
		form, ok := o.(*widget.Form)
		if !ok {
			continue
		}
		for _, item := range form.Items {
			if item.Text == label {
				return item.Widget
			}
		}
	}
	d.t.Fatalf("no field is labelled %q", label)
	return nil
}

func (d *driver) entry(label string) *ui.Entry {
	d.t.Helper()
	return ui.EntryIn(d.input(label))
}

// fill takes labels and values in turn.
func (d *driver) fill(pairs ...string) {
	d.t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		label, value := pair[0], pair[1]
		switch field := d.input(label).(type) {
		case *ui.Select:
			Equal(d.t, true, slices.Contains(field.Options, value))
			field.SetSelected(value)
		case *ui.SelectEntry:
			field.SetText(value)
		default:
			ui.EntryIn(field).SetText(value)
		}
	}
}

// attach chooses a simulated radio's port.
func (d *driver) attach(name string) {
	d.t.Helper()
	d.choosePort("sim:" + name + "  ·  Simulated radio")
}

// useCable types a port's name.
func (d *driver) useCable(port string, link station.Link) {
	d.t.Helper()
	d.choosePort(otherPort)
	d.fill("Port", port, "Kind of cable", views.LinkNames[link])
	d.tap("Use")
}

func (d *driver) choosePort(label string) {
	d.t.Helper()
	choice := d.session.attachment.choice
	d.until("the port to appear", func() bool {
		d.tick(time.Now())
		return slices.Contains(choice.Options, label)
	})
	choice.SetSelected(label)
	d.settle()
}

func (d *driver) choose(menu, label string) {
	d.t.Helper()
	for _, m := range d.window.MainMenu().Items {
		for _, item := range m.Items {
			if m.Label == menu && item.Label == label {
				item.Action()
				return
			}
		}
	}
	d.t.Fatalf("the %s menu has no %q", menu, label)
}

func (d *driver) press(keys ...fyne.KeyName) {
	for _, key := range keys {
		if focused := d.window.Canvas().Focused(); focused != nil {
			focused.TypedKey(&fyne.KeyEvent{Name: key})
		} else {
			d.window.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: key})
		}
	}
}

// typeIn types where the desktop would: into what has the focus, or else into the window.
func (d *driver) typeIn(words string) {
	for _, r := range words {
		if focused := d.window.Canvas().Focused(); focused != nil {
			focused.TypedRune(r)
		} else {
			d.window.Canvas().OnTypedRune()(r)
		}
	}
}
