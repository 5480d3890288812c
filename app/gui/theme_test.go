package gui

import (
	"image"
	"testing"

	"keywright/app/gui/internal/ui"
	. "keywright/internal/testkit"
)

// Fyne gives a new theme only to what is in view, so it is the answer for what comes into view later.
func TestAChangeOfThemeReachesHiddenScreens(t *testing.T) {
	if UnderRaceDetector {
		t.Skip("it only draws, which is slow there")
	}
	d := demoDriver(t)
	captureBoth := func() (grid, matrix image.Image) {
		d.goTo("Personalities")
		d.see("Dispatch")
		grid = d.window.Canvas().Capture()
		d.goTo("Fleet")
		d.tap("Radios × keys")
		return grid, d.window.Canvas().Capture()
	}
	d.setTheme(ui.Light)
	captureBoth()
	d.tap("To do")
	d.goTo("Audit")
	d.setTheme(ui.Dark)
	grid, matrix := captureBoth()

	d.setTheme(ui.Dark)
	Equal(t, 0, differingPixels(matrix, d.window.Canvas().Capture()))
	d.goTo("Personalities")
	d.setTheme(ui.Dark)
	Equal(t, 0, differingPixels(grid, d.window.Canvas().Capture()))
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
