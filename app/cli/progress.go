package cli

import (
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"

	"keywright/app/station"
)

// progressLine is a bar on a terminal, and nothing in a log.
type progressLine struct {
	mu   sync.Mutex // for the bench, whose ports talk at once
	bar  *progressbar.ProgressBar
	step string
}

func (l *progressLine) progress(p station.Progress) {
	if !isTerminal(os.Stderr) {
		return
	}
	if p.Step != l.step || p.Total == 0 {
		l.endProgress()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bar == nil {
		l.bar = newBar(p.Total)
	}
	l.step = p.Step
	description := p.Step
	if p.Left > time.Second {
		description += fmt.Sprintf(", %v left", p.Left.Round(time.Second))
	}
	l.bar.Describe(description)
	_ = l.bar.Set(p.Done) // a bar that cannot be drawn is no failure
}

func newBar(total int) *progressbar.ProgressBar {
	const spinner = -1
	if total == 0 {
		total = spinner
	}
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(os.Stderr),
		progressbar.OptionSetWidth(30),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetPredictTime(false),
		progressbar.OptionSetSpinnerChangeInterval(0),
	)
}

// endProgress clears the line for other output.
func (l *progressLine) endProgress() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.bar != nil {
		_ = l.bar.Clear()
		l.bar = nil
	}
}
