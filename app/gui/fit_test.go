package gui

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"

	"keywright/app/gui/internal/ui"
	. "keywright/internal/testkit"
)

// menuBar is the height that the desktop's driver takes for the menus, and the test's does not.
const menuBar = 32

var laptop = fyne.NewSize(1366, 768-menuBar)

// needs is the least size at which the window's content does not scroll.
func (d *driver) needs() fyne.Size { return d.window.Content().(*container.Scroll).Content.MinSize() }

func (d *driver) bottomOf(o fyne.CanvasObject) float32 {
	return d.app.Driver().AbsolutePositionForObject(o).Y + o.Size().Height
}

// isCutShort reports whether a label is drawn with an ellipsis that its words do not have.
func isCutShort(label *widget.Label) bool {
	if strings.Contains(label.Text, "…") {
		return false
	}
	for _, part := range test.WidgetRenderer(label).Objects() {
		for _, o := range visible(part) {
			if drawn, ok := o.(*canvas.Text); ok && strings.HasSuffix(drawn.Text, "…") {
				return true
			}
		}
	}
	return false
}

var dateOrAge = regexp.MustCompile(`^(\d{4}-\d\d-\d\d( \d\d:\d\d)?|.* ago|never|just now)$`)

// clipped lists the statuses and dates in view that are cut short. A status has an icon, and is no sentence.
func (d *driver) clipped() (all []string) {
	const longestStatus = 36
	isIcon := func(o fyne.CanvasObject) bool {
		_, ok := o.(*widget.Icon)
		return ok
	}
	for _, o := range d.reachable() {
		if badge, ok := o.(*ui.Badge); ok {
			label := find[*widget.Label](d, badge)
			isStatus := slices.ContainsFunc(visible(badge), isIcon) && len(label.Text) <= longestStatus
			if (isStatus || dateOrAge.MatchString(label.Text)) && isCutShort(label) {
				all = append(all, label.Text)
			}
		}
	}
	return all
}

func TestALaptopShowsTwentyRadiosWithTheirWholeStatus(t *testing.T) {
	d := vaultDriver(t)
	d.window.Resize(laptop)
	d.addKeys("Police", 1, 2)
	holder := strings.Repeat("North precinct ", 4)
	const groups = `"Police, Mutual aid in the north, Mutual aid in the south, State police, Public works"`
	roster := "Name,Serial,Radio ID,Holder,Key groups\n"
	for i := range 40 {
		roster += fmt.Sprintf("Car %d,481CZT%04[1]d,71%04[1]d,%s,%s\n", i+1, holder, groups)
	}
	d.dropText("roster.csv", roster)
	d.see("Ready to import 40 radios")
	d.tap("Import")
	d.goTo("Fleet")
	d.tap("All radios")
	d.window.Content().Refresh()

	listEnd := d.bottomOf(d.labelled("40 shown, 0 selected")) - d.labelled("40 shown, 0 selected").Size().Height
	radios, shortened := 0, 0
	for _, o := range d.reachable() {
		label, ok := o.(*widget.Label)
		if ok && strings.HasPrefix(label.Text, "Car ") && d.bottomOf(label) <= listEnd {
			radios++
		}
		if ok && isCutShort(label) {
			shortened++
		}
	}
	t.Logf("%d radios are in view", radios)
	Equal(t, true, radios >= 20)
	Equal(t, true, shortened > 0) // the holders, so room is short
	Equal(t, []string(nil), d.clipped())
}

func (d *driver) labelled(words string) fyne.CanvasObject {
	d.t.Helper()
	d.see(words)
	all := d.reachable()
	return all[slices.IndexFunc(all, func(o fyne.CanvasObject) bool { return wordsOf(o) == words })]
}

func TestADialogGrowsToTheWindowAndKeepsItsButtonsInView(t *testing.T) {
	d := newDriver(t)
	d.window.Resize(laptop)
	for lines, scrolls := range map[int]bool{12: false, 60: true} {
		d.window.Tell("Notes", ui.Notes(ui.Doubtful.Marks(slices.Repeat([]string{"a note"}, lines))))
		body := find[*container.Scroll](d, d.window.Canvas().Overlays().Top())
		Equal(t, scrolls, body.Content.Size().Height > body.Size().Height+1)
		Equal(t, scrolls, body.Size().Height > laptop.Height*3/4)
		Equal(t, true, d.bottomOf(d.labelled("Close")) < laptop.Height)
		d.tap("Close")
	}
}

func TestTheWindowNeverAsksForMoreRoom(t *testing.T) {
	d := vaultDriver(t)
	small := fyne.NewSize(640, 400)
	d.window.Resize(small)
	Equal(t, true, d.needs().Height > small.Height)
	Equal(t, small, small.Max(d.window.Content().MinSize()))
}

func TestTheFileDialogFillsTheWindow(t *testing.T) {
	d := vaultDriver(t)
	d.window.Resize(laptop)
	d.tap("Import a roster", "Browse")
	d.see("vault.db")
	size := find[*widget.PopUp](d, d.window.Canvas().Overlays().Top()).Content.Size()
	Equal(t, true, size.Width > 0.9*laptop.Width && size.Height > 0.9*laptop.Height)
}
