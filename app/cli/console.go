package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"
	"time"

	"keywright/app/station"
	"keywright/internal/text"
)

// console is kwctl's output. Whatever it prints is made printable first.
type console struct {
	yes, json   bool
	interrupted <-chan struct{}
	outputErr   error
	progressLine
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

// note tells the officer something beside the result, unless it is empty.
func (c *console) note(message string) {
	if message != "" {
		c.warn("note: %s", message)
	}
}

// show prints a result: as JSON if that was asked for, or else in words.
func (c *console) show(result any, inWords func()) error {
	if !c.json {
		inWords()
	}
	return c.showJSON(result)
}

// showLine is show for a result that one sentence can tell.
func (c *console) showLine(result any, format string, args ...any) error {
	return c.show(result, func() { c.say(format, args...) })
}

// showJSON is show for a result whose words were printed as it came.
func (c *console) showJSON(result any) error {
	if !c.json {
		return nil
	}
	encoder := json.NewEncoder(c)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

type success struct {
	Done string `json:"done"`
}

// done reports a command that has no result but its success.
func (c *console) done(err error, format string, args ...any) error {
	if err != nil {
		return err
	}
	message := fmt.Sprintf(format, args...)
	return c.showLine(success{Done: message}, "%s", message)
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

// showTable prints the list that an operation returned, even with a failure.
func showTable[T any](c *console, items []T, failure error, headers string, row func(T) []any) error {
	if failure != nil && len(items) == 0 {
		return failure
	}
	if items == nil {
		items = []T{} // JSON's [], and not null
	}
	err := c.show(items, func() { printTable(c, headers, items, row) })
	if failure != nil {
		return failure
	}
	return err
}

// field prints a labelled value, unless it is empty.
func (c *console) field(label string, value any) {
	if shown := fmt.Sprint(value); shown != "" {
		c.say("%-18s %s", label+":", text.Printable(shown))
	}
}

// fields is field for labels and values in turn.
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
	return station.Officer{Progress: c.progress, Confirm: c.confirm, Notice: c.note}
}
