package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"text/tabwriter"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"keywright/app/station"
	"keywright/internal/text"
)

// console is kwctl's output. Whatever it prints is made printable first.
type console struct {
	yes, json   bool
	interrupted <-chan struct{}
	outputErr   error

	mu   sync.Mutex // for the bench, whose ports talk at once
	bar  *progressbar.ProgressBar
	step string
}

func printable(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = text.Printable(line)
	}
	return strings.Join(lines, "\n")
}

// Write is standard output. A failure is reported when the command ends.
func (c *console) Write(p []byte) (int, error) {
	c.endProgress()
	if _, err := os.Stdout.Write(p); err != nil {
		c.outputErr = err
	}
	return len(p), nil
}

func (c *console) say(format string, args ...any) {
	_, _ = io.WriteString(c, printable(fmt.Sprintf(format, args...))+"\n")
}

func (c *console) warn(format string, args ...any) {
	c.endProgress()
	_, _ = fmt.Fprintln(os.Stderr, printable(fmt.Sprintf(format, args...)))
}

// show prints a result: as JSON if that was asked for, or else in words.
func (c *console) show(result any, inWords func()) error {
	if !c.json {
		inWords()
		return nil
	}
	encoder := json.NewEncoder(c)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// done reports a command that has no result but its success.
func (c *console) done(err error, format string, args ...any) error {
	if err != nil {
		return err
	}
	message := fmt.Sprintf(format, args...)
	return c.show(struct {
		Done string `json:"done"`
	}{message}, func() { c.say("%s", message) })
}

// printTable prints a row for each item, under headers that are split at bars.
func printTable[T any](c *console, headers string, items []T, row func(T) []any) {
	if len(items) == 0 {
		c.say("None.")
		return
	}
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	_, _ = fmt.Fprintln(w, strings.ReplaceAll(headers, "|", "\t"))
	for _, item := range items {
		var cells []string
		for _, cell := range row(item) {
			cells = append(cells, text.Printable(fmt.Sprint(cell)))
		}
		_, _ = fmt.Fprintln(w, strings.Join(cells, "\t"))
	}
	_ = w.Flush() // a Builder never fails
	var trimmed strings.Builder
	for line := range strings.Lines(out.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	_, _ = io.WriteString(c, trimmed.String())
}

// showTable prints the list that an operation returned.
func showTable[T any](c *console, items []T, err error, headers string, row func(T) []any) error {
	if err != nil && len(items) == 0 {
		return err
	}
	return cmp.Or(err, c.show(append([]T{}, items...), func() { printTable(c, headers, items, row) }))
}

// fields prints labels and values in turn, and drops the empty.
func (c *console) fields(pairs ...any) {
	for pair := range slices.Chunk(pairs, 2) {
		if value := fmt.Sprint(pair[1]); value != "" {
			c.say("%-18s %s", fmt.Sprint(pair[0], ":"), text.Printable(value))
		}
	}
}

func (c *console) bullets(label string, items []string) {
	for _, item := range items {
		c.say("%s: %s", label, item)
	}
}

func when(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format(time.DateTime)
}

func (c *console) officer() station.Officer {
	return station.Officer{Progress: c.progress, Confirm: c.confirm, Notice: func(notice string) { c.warn("note: %s", notice) }}
}

// progress draws a bar on a terminal, and nothing in a log.
func (c *console) progress(p station.Progress) {
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return
	}
	if p.Step != c.step || p.Total == 0 {
		c.endProgress()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil {
		c.bar = progressbar.NewOptions(cmp.Or(p.Total, -1), progressbar.OptionSetWriter(os.Stderr), progressbar.OptionSetWidth(30),
			progressbar.OptionClearOnFinish(), progressbar.OptionSetPredictTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if c.step = p.Step; p.Left > time.Second {
		p.Step += fmt.Sprintf(", %v left", p.Left.Round(time.Second))
	}
	c.bar.Describe(p.Step)
	_ = c.bar.Set(p.Done) // a bar that cannot be drawn is no failure
}

func (c *console) endProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		c.bar = nil
	}
}
