// Command empty-window is the floor that the desktop's start is measured against.
package main

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"
)

func main() {
	window := app.New().NewWindow("Keywright")
	window.Resize(fyne.NewSize(1280, 720))
	window.ShowAndRun()
}
