package table

import (
	"archive/zip"
	"encoding/xml"
	"strconv"
)

// maxStyles is more than Excel allows of any one kind. Those beyond it are taken for the default.
const maxStyles = 1 << 16

// style is what a cell's style does to its reading.
type style struct {
	format   numberFormat
	isStruck bool
}

// styles is a workbook's styles, by the indexes that its sheets use.
type styles struct {
	ofCells []style
	// rulesStrike says of each conditional format whether it strikes text through.
	rulesStrike []bool
}

// at returns the item that an attribute numbers, or the zero item if there is none.
func at[T any](items []T, attribute string) (item T) {
	if index, err := strconv.Atoi(attribute); err == nil && index >= 0 && index < len(items) {
		return items[index]
	}
	return item
}

func isTrue(attribute string) bool { return attribute == "1" || attribute == "true" }

// strikes reports whether an element turns strike-through on.
func strikes(element xml.StartElement) bool {
	value := attribute(element, "val")
	return element.Name.Local == "strike" && (value == "" || isTrue(value))
}

// styleReader is a place in a workbook's styles.
type styleReader struct {
	styles
	section     string
	formats     map[int]numberFormat
	fontsStrike []bool
}

func (w *workbook) readStyles(file *zip.File) error {
	r := &styleReader{formats: map[int]numberFormat{}}
	err := w.walk(file, r.start, func(_, _ string) error { return nil })
	w.styles = r.styles
	return err
}

func (r *styleReader) start(element xml.StartElement) error {
	name := element.Name.Local
	switch name {
	case "numFmts", "fonts", "fills", "cellStyleXfs", "cellXfs", "cellStyles", "dxfs", "extLst":
		r.section = name
	}
	if max(len(r.formats), len(r.fontsStrike), len(r.ofCells), len(r.rulesStrike)) >= maxStyles {
		return nil
	}
	formatID, _ := strconv.Atoi(attribute(element, "numFmtId")) // without one, it is General
	switch r.section + "/" + name {
	case "numFmts/numFmt":
		r.formats[formatID] = parseFormat(attribute(element, "formatCode"))
	case "fonts/font":
		r.fontsStrike = append(r.fontsStrike, false)
	case "fonts/strike":
		setLast(r.fontsStrike, strikes(element))
	case "dxfs/dxf":
		r.rulesStrike = append(r.rulesStrike, false)
	case "dxfs/strike":
		setLast(r.rulesStrike, strikes(element))
	case "cellXfs/xf":
		format, isDefined := r.formats[formatID]
		if !isDefined {
			format = builtInFormat(formatID)
		}
		r.ofCells = append(r.ofCells, style{format: format, isStruck: at(r.fontsStrike, attribute(element, "fontId"))})
	}
	return nil
}

func setLast(flags []bool, value bool) {
	if len(flags) > 0 {
		flags[len(flags)-1] = value
	}
}
