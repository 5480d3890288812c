package gui

import (
	"image"
	"testing"

	"keywright/app/gui/internal/kit"
)

// Fyne gives a new theme only to what is in view, so it is the answer for what comes into view later.
func TestAChangeOfThemeReachesHiddenScreens(t *testing.T) {
	d := demoDriver(t)
	for name, show := range map[string]func(){
		"the grid": func() {
			d.goTo("Personalities")
			d.see("Dispatch")
		},
		"the matrix": func() {
			d.goTo("Fleet")
			d.tap("Radios × keys")
		},
	} {
		d.setTheme(kit.Light)
		show()
		d.window.Canvas().Capture()
		d.goTo("Fleet")
		d.tap("To do")
		d.goTo("Audit")
		d.setTheme(kit.Dark)
		show()
		shown := d.window.Canvas().Capture()
		d.setTheme(kit.Dark)
		if stale := differingPixels(shown, d.window.Canvas().Capture()); stale > 0 {
			t.Errorf("%s has %d pixels of the old theme", name, stale)
		}
	}
}

func differingPixels(a, b image.Image) (count int) {
	for y := range a.Bounds().Dy() {
		for x := range a.Bounds().Dx() {
			if a.At(x, y) != b.At(x, y) {
				count++
			}
		}
	}
	return count
}
