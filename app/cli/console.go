package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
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

// outputBuffer is what a pipe takes at once.
const outputBuffer = 64 << 10

// whyStop is an error once a long result need not be printed to its end.
func (c *console) whyStop() error {
	select {
	case <-c.interrupted:
		return context.Canceled
	default:
	}
	if c.outputErr != nil {
		return fmt.Errorf("the output could not be written: %w", c.outputErr)
	}
	return nil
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
	encoded, err := encodeJSON(result, 0)
	if err == nil {
		_, err = io.WriteString(c, encoded+"\n")
	}
	return err
}

const jsonIndent = "  "

// encodeJSON indents a value that lies at some depth in another.
func encodeJSON(value any, depth int) (string, error) {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent(strings.Repeat(jsonIndent, depth), jsonIndent)
	err := encoder.Encode(value)
	return strings.TrimSuffix(out.String(), "\n"), err
}

// newLine starts a line of JSON at some depth.
func newLine(depth int) string { return "\n" + strings.Repeat(jsonIndent, depth) }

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

// field prints a labelled value, unless it is empty.
func (c *console) field(label string, value any) {
	if shown := fmt.Sprint(value); shown != "" {
		c.say("%-18s %s", label+":", text.Printable(shown))
	}
}

// bullets prints each item after a label.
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
