package ui

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"keywright/internal/text"
)

func boldAt(size fyne.ThemeSizeName, words string) *widget.Label {
	label := widget.NewLabelWithStyle(words, fyne.TextAlignLeading, fyne.TextStyle{Bold: true})
	label.SizeName = size
	return label
}

// Figure is a count that can be read from afar.
func Figure(words string) *widget.Label { return boldAt(sizeFigure, words) }

// Heading is the title of a screen.
func Heading(words string) *widget.Label { return boldAt(theme.SizeNameHeadingText, words) }

// Subheading is the title of a card or a dialog.
func Subheading(words string) *widget.Label { return boldAt(theme.SizeNameSubHeadingText, words) }

// Bold is a bold label of the usual size.
func Bold(words string) *widget.Label { return boldAt(theme.SizeNameText, words) }

// Quiet is a grey label.
func Quiet(words string) *widget.Label {
	label := widget.NewLabel(words)
	label.Importance = widget.LowImportance
	return label
}

// Paragraph is a label that wraps.
func Paragraph(words string) *widget.Label {
	label := widget.NewLabel(words)
	label.Wrapping = fyne.TextWrapWord
	return label
}

// Aside is a grey paragraph.
func Aside(words string) *widget.Label {
	label := Paragraph(words)
	label.Importance = widget.LowImportance
	return label
}

// Clipped has a label end in an ellipsis where it does not fit.
func Clipped(label *widget.Label) *widget.Label {
	label.Truncation = fyne.TextTruncateEllipsis
	return label
}

// Sentence makes a message fit for a dialog: printable, and each line with a capital.
func Sentence(message string) string {
	lines := strings.Split(message, "\n")
	for i, line := range lines {
		letters := []rune(text.Printable(line))
		if len(letters) == 0 {
			continue
		}
		if !startsWithName(line) {
			letters[0] = unicode.ToUpper(letters[0])
		}
		lines[i] = string(letters)
	}
	return strings.Join(lines, "\n")
}

// startsWithName spots a first word such as a file's or a port's name, whose case matters.
func startsWithName(line string) bool {
	first, _, _ := strings.Cut(line, " ")
	return strings.ContainsAny(strings.TrimSuffix(first, ":"), ":/.0123456789")
}

// When gives a local time to the minute, and nothing for the zero time.
func When(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Local().Format("2006-01-02 15:04")
}

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// FactOf prints a value in its usual way.
func FactOf[T any](label string, value T) Fact {
	return Fact{Label: label, Value: fmt.Sprint(value)}
}

// FactSheet lists the facts that have a value.
func FactSheet(facts ...Fact) *fyne.Container {
	sheet := container.New(layout.NewFormLayout())
	for _, fact := range facts {
		if fact.Value != "" {
			sheet.Objects = append(sheet.Objects, Quiet(fact.Label), Paragraph(text.Printable(fact.Value)))
		}
	}
	return sheet
}

// TableHeader is the header of a table's row or column.
type TableHeader struct {
	widget.BaseWidget
	label *widget.Label
	width float32
}

// NewTableHeader makes one that is at least so wide.
func NewTableHeader(width float32) *TableHeader {
	h := &TableHeader{label: Clipped(Bold("")), width: width}
	h.ExtendBaseWidget(h)
	return h
}

// SetText changes the title.
func (h *TableHeader) SetText(title string) { h.label.SetText(title) }

// CreateRenderer is for Fyne.
func (h *TableHeader) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(AtLeast(h.width, 0, h.label))
}

// Code is text that is to be copied exactly.
func Code(words string) *widget.Label {
	label := widget.NewLabelWithStyle(words, fyne.TextAlignLeading, fyne.TextStyle{Monospace: true})
	label.Selectable = true
	return label
}
