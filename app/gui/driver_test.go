package gui

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/passcost"
	. "keywright/internal/testkit"
)

func TestMain(m *testing.M) {
	passcost.Current = passcost.Trivial
	os.Exit(m.Run())
}

// driver works the window by what it shows. The test's goroutine is the UI thread.
type driver struct {
	*ui
	t      testing.TB
	folder string
	mu     sync.Mutex
	posted []func()
}

func newDriver(t testing.TB) *driver {
	d := &driver{t: t, folder: t.TempDir()}
	t.Setenv("KEYWRIGHT_VAULT", d.path("vault.db"))
	t.Setenv("KEYWRIGHT_OPERATOR", "officer")
	t.Setenv("HOME", d.folder)
	d.ui = newUI(test.NewTempApp(t), func(f func()) {
		d.mu.Lock()
		defer d.mu.Unlock()
		d.posted = append(d.posted, f)
	})
	d.showWelcome("")
	t.Cleanup(func() {
		d.endSession()
		d.closing.Wait()
	})
	return d
}

func demoDriver(t testing.TB) *driver {
	d := newDriver(t)
	d.tap("Open the demo fleet")
	d.see("Missing Tactical")
	return d
}

func (d *driver) path(name string) string { return filepath.Join(d.folder, name) }

// until runs what was posted until a condition holds.
func (d *driver) until(what string, holds func() bool) {
	d.t.Helper()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		d.mu.Lock()
		posted := d.posted
		d.posted = nil
		d.mu.Unlock()
		for _, f := range posted {
			f()
		}
		if holds() {
			return
		} else if time.Now().After(deadline) {
			d.t.Fatalf("waited in vain for %s; the window shows:\n%s", what, d.words())
		}
	}
}

// settle waits until no task runs, unless it is asking, and the records are current.
func (d *driver) settle() {
	d.t.Helper()
	d.until("the work to end", func() bool {
		return d.session == nil || !d.shell.tasks.working() && d.records.read == d.records.reading
	})
}

func visible(o fyne.CanvasObject) (all []fyne.CanvasObject) {
	if o == nil || !o.Visible() {
		return nil
	}
	var children []fyne.CanvasObject
	switch o := o.(type) {
	case *fyne.Container:
		children = o.Objects
	case *widget.Label, *widget.Button, *widget.Select, *widget.Check, *entry:
	case fyne.Widget:
		children = test.WidgetRenderer(o).Objects()
	}
	all = []fyne.CanvasObject{o}
	for _, child := range children {
		all = append(all, visible(child)...)
	}
	return all
}

// reachable is what the topmost dialog or menu shows, or else the window.
func (d *driver) reachable() []fyne.CanvasObject {
	return visible(cmp.Or(d.window.Canvas().Overlays().Top(), d.window.Content()))
}

func wordsOf(o fyne.CanvasObject) string {
	switch o := o.(type) {
	case *widget.Label:
		return o.Text
	case *widget.Button:
		return o.Text
	case *widget.Check:
		return o.Text
	case *widget.Select:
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

// tap presses whatever holds these very words: a button, a tab, a row or a menu's item.
func (d *driver) tap(labels ...string) {
	d.t.Helper()
	for _, label := range labels {
		var target fyne.Tappable
		d.settle()
		d.until("something to tap that says "+label, func() bool {
			for _, o := range d.reachable() {
				off, _ := o.(fyne.Disableable)
				_, isPopUp := o.(*widget.PopUp)
				onRail := d.session != nil && slices.ContainsFunc(d.shell.destinations, func(to *destination) bool { return o == to.button })
				if tappable, ok := o.(fyne.Tappable); ok && !isPopUp && !onRail && (off == nil || !off.Disabled()) &&
					slices.ContainsFunc(visible(o), func(inner fyne.CanvasObject) bool { return wordsOf(inner) == label }) {
					target = tappable
				}
			}
			return target != nil
		})
		test.Tap(target)
	}
	d.settle()
}

func (d *driver) drop(path string) {
	d.settle()
	d.openFile(path)
}

func (d *driver) goTo(name string) {
	for _, destination := range d.shell.destinations {
		if destination.name == name {
			test.Tap(destination.button)
		}
	}
	d.settle()
}

// input is the widget that follows a form's label.
func (d *driver) input(label string) fyne.CanvasObject {
	d.t.Helper()
	d.see(label)
	for _, o := range d.reachable() {
		if form, ok := o.(*widget.Form); ok {
			if i := slices.IndexFunc(form.Items, func(item *widget.FormItem) bool { return item.Text == label }); i >= 0 {
				return form.Items[i].Widget
			}
		}
	}
	d.t.Fatalf("no field is labelled %q", label)
	return nil
}

// fill takes labels and values in turn.
func (d *driver) fill(pairs ...string) {
	d.t.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		switch field := d.input(pair[0]).(type) {
		case *widget.Select:
			Equal(d.t, true, slices.Contains(field.Options, pair[1]))
			field.SetSelected(pair[1])
		case *widget.SelectEntry:
			field.SetText(pair[1])
		default:
			entryIn(field).SetText(pair[1])
		}
	}
}

func (d *driver) attach(name string) {
	d.t.Helper()
	label := "sim:" + name + "  ·  Simulated radio"
	d.until("the port to appear", func() bool {
		d.tick(time.Now())
		return slices.Contains(d.shell.attach.choice.Options, label)
	})
	d.shell.attach.choice.SetSelected(label)
	d.settle()
}

func (d *driver) choose(menu, label string) {
	for _, m := range d.window.MainMenu().Items {
		for _, item := range m.Items {
			if m.Label == menu && item.Label == label {
				item.Action()
			}
		}
	}
}

func (d *driver) press(keys ...fyne.KeyName) {
	for _, key := range keys {
		d.window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func (d *driver) typeIn(words string) {
	for _, r := range words {
		d.window.Canvas().Focused().TypedRune(r)
	}
}
