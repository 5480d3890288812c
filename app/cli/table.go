package cli

import (
	"bufio"
	"fmt"
	"strings"
	"unicode/utf8"

	"keywright/internal/spool"
	"keywright/internal/text"
)

// listing lines rows up in columns, however many there are.
type listing struct {
	rows   spool.Rows
	widths []int
}

// newListing starts a listing from its headers, which have | between them.
func newListing(headers string) *listing {
	t := &listing{}
	t.addCells(strings.Split(headers, "|"))
	return t
}

func (t *listing) add(values []any) {
	cells := make([]string, len(values))
	for i, value := range values {
		cells[i] = text.Printable(fmt.Sprint(value))
	}
	t.addCells(cells)
}

func (t *listing) addCells(cells []string) {
	for i, cell := range cells {
		if i == len(t.widths) {
			t.widths = append(t.widths, 0)
		}
		t.widths[i] = max(t.widths[i], utf8.RuneCountInString(cell))
	}
	t.rows.Add(cells...)
}

func (t *listing) close() { t.rows.Close() }

// print writes the rows. The console keeps any error, and reports it when the command ends.
func (t *listing) print(c *console) {
	const gap = 2
	out := bufio.NewWriterSize(c, outputBuffer)
	err := t.rows.Each(func(cells []string) error {
		var line strings.Builder
		for i, cell := range cells {
			line.WriteString(cell)
			line.WriteString(strings.Repeat(" ", t.widths[i]+gap-utf8.RuneCountInString(cell)))
		}
		_, _ = out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
		return c.outputErr
	})
	_ = out.Flush()
	if err != nil {
		c.outputErr = err
	}
}

// printTable prints a row for each item.
func printTable[T any](c *console, headers string, items []T, row func(T) []any) {
	if len(items) == 0 {
		c.say("None.")
		return
	}
	t := newListing(headers)
	defer t.close()
	for _, item := range items {
		t.add(row(item))
	}
	t.print(c)
}

// showTable prints the list that an operation returned, even with a failure.
func showTable[T any](c *console, items []T, failure error, headers string, row func(T) []any) error {
	if failure != nil && len(items) == 0 {
		return failure
	}
	var err error
	if c.json {
		err = printJSONList(c, items)
	} else {
		printTable(c, headers, items, row)
	}
	if failure != nil {
		return failure
	}
	return err
}

// printJSONList encodes one item at a time, since each may name a whole fleet.
func printJSONList[T any](c *console, items []T) error {
	out := bufio.NewWriterSize(c, outputBuffer) // the console keeps its own failure
	_, _ = out.WriteString("[")
	for i, item := range items {
		encoded, err := encodeJSON(item, 1)
		if err != nil {
			return err
		}
		_, _ = out.WriteString(newLine(1))
		_, _ = out.WriteString(encoded)
		if i < len(items)-1 {
			_, _ = out.WriteString(",")
		} else {
			_, _ = out.WriteString(newLine(0))
		}
	}
	_, _ = out.WriteString("]\n")
	return out.Flush()
}
