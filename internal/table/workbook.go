package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path"
	"slices"
	"strings"
	"time"

	"keywright/internal/limit"
	"keywright/internal/markup"
)

// A workbook is read here and not by excelize, which we write with. That
// library unpacks every part into memory, and builds each row out to its last
// column, before its caller can apply a limit.

const (
	// maxIndexSize bounds the parts that only list other parts.
	maxIndexSize = 4 << 20
	// A cell has up to three elements, and its shared text two.
	maxElements = 5 * MaxCells
)

var (
	errDamaged  = errors.New("it is not a readable xlsx workbook; save it again as xlsx or CSV")
	errUnpacked = limit.Errorf("it unpacks to over the limit of %d MiB; split it", MaxUnpacked>>20)
)

// workbook is an open xlsx file, and how much of the limits it has used.
type workbook struct {
	parts  map[string]*zip.File
	shared []sharedText
	styles styles
	// epoch is the day that is numbered 0.
	epoch time.Time

	// The survey counts the first two. Decoding counts what it keeps, merged cells too.
	elements, cells, kept, text int
}

// sheetPart is where a sheet is.
type sheetPart struct {
	name string
	file *zip.File
	// comments is nil for a sheet that has none.
	comments *zip.File
	isHidden bool
}

// contents is where a workbook's parts are. Any but the sheets may be nil.
type contents struct {
	sheets         []sheetPart
	shared, styles *zip.File
}

func (c contents) files() []*zip.File {
	var files []*zip.File
	for _, sheet := range c.sheets {
		files = append(files, sheet.file, sheet.comments)
	}
	return slices.DeleteFunc(append(files, c.shared, c.styles), func(file *zip.File) bool { return file == nil })
}

func readWorkbook(data []byte, maxRows int) ([]Sheet, error) {
	sheets, err := readSheets(data, maxRows)
	if err != nil && !limit.Passed(err) {
		return nil, errDamaged
	}
	return sheets, err
}

func readSheets(data []byte, maxRows int) ([]Sheet, error) {
	book, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	parts, err := book.index()
	if err != nil {
		return nil, err
	}
	for _, file := range parts.files() {
		if err := book.survey(file, maxRows); err != nil {
			return nil, err
		}
	}
	if parts.shared != nil {
		if err := book.readShared(parts.shared); err != nil {
			return nil, err
		}
	}
	if parts.styles != nil {
		if err := book.readStyles(parts.styles); err != nil {
			return nil, err
		}
	}
	var sheets []Sheet
	for _, part := range parts.sheets {
		sheet, err := book.readSheet(part)
		if err != nil {
			return nil, err
		}
		sheets = append(sheets, sheet)
	}
	return sheets, nil
}

func openWorkbook(data []byte) (*workbook, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	book := &workbook{parts: map[string]*zip.File{}}
	// Package zip holds each part to the size that it declares.
	var unpacked uint64
	for _, file := range archive.File {
		unpacked += min(file.UncompressedSize64, MaxUnpacked+1)
		if unpacked > MaxUnpacked {
			return nil, errUnpacked
		}
		book.parts[partName("", file.Name)] = file
	}
	return book, nil
}

// partName resolves a link from a folder. Case does not matter in these names.
func partName(folder, target string) string {
	target = strings.ToLower(strings.ReplaceAll(target, `\`, "/"))
	if path.IsAbs(target) {
		return path.Clean(target)
	}
	return path.Join("/", folder, target)
}

func (w *workbook) unmarshal(name string, into any) error {
	file := w.parts[name]
	if file == nil || file.UncompressedSize64 > maxIndexSize {
		return errDamaged
	}
	r, err := file.Open()
	if err != nil {
		return err
	}
	data, err := io.ReadAll(r)
	if err != nil {
		return err
	}
	return markup.Unmarshal(data, into)
}

type link struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// links lists what a part refers to, with each target as a part's name.
func (w *workbook) links(from string) ([]link, error) {
	folder, base := path.Split(from)
	var list struct {
		Links []link `xml:"Relationship"`
	}
	err := w.unmarshal(path.Join(folder, "_rels", base+".rels"), &list)
	for i, l := range list.Links {
		list.Links[i].Target = partName(folder, l.Target)
		list.Links[i].Type = path.Base(l.Type)
	}
	return list.Links, err
}

// mainPart names the part that lists the sheets.
func (w *workbook) mainPart() string {
	links, _ := w.links("/") // without them, it is in its usual place
	for _, l := range links {
		if l.Type == "officeDocument" {
			return l.Target
		}
	}
	return "/xl/workbook.xml"
}

// index finds the sheets of cells, with the hidden ones last, and the parts that they refer to.
func (w *workbook) index() (found contents, err error) {
	var book struct {
		Properties struct {
			Date1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			Link  string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	main := w.mainPart()
	if err := w.unmarshal(main, &book); err != nil {
		return found, err
	}
	if len(book.Sheets) > maxSheets {
		return found, limit.Errorf("it has more than the limit of %d sheets; save one as a file of its own",
			maxSheets)
	}
	w.epoch = epoch1900
	if isTrue(book.Properties.Date1904) {
		w.epoch = epoch1904
	}
	links, err := w.links(main)
	if err != nil {
		return found, err
	}
	targets := map[string]string{}
	for _, l := range links {
		switch l.Type {
		case "worksheet":
			targets[l.ID] = l.Target
		case "sharedStrings":
			found.shared = w.parts[l.Target]
		case "styles":
			found.styles = w.parts[l.Target]
		}
	}
	var hidden []sheetPart
	for _, sheet := range book.Sheets {
		target, hasCells := targets[sheet.Link]
		if !hasCells {
			continue
		}
		part := sheetPart{name: sheet.Name, file: w.take(target), comments: w.commentsOf(target)}
		if part.file == nil {
			return found, errDamaged
		}
		part.isHidden = strings.HasSuffix(strings.ToLower(sheet.State), "hidden")
		if part.isHidden {
			hidden = append(hidden, part)
		} else {
			found.sheets = append(found.sheets, part)
		}
	}
	found.sheets = append(found.sheets, hidden...)
	return found, nil
}

// take returns a part only once, so that the limit on the parts' sizes bounds the work.
func (w *workbook) take(name string) *zip.File {
	file := w.parts[name]
	delete(w.parts, name)
	return file
}

func (w *workbook) commentsOf(sheet string) *zip.File {
	links, _ := w.links(sheet) // most sheets have no links
	for _, l := range links {
		if l.Type == "comments" {
			return w.take(l.Target)
		}
	}
	return nil
}

// survey holds a part to the limits, before any part is decoded.
func (w *workbook) survey(file *zip.File, maxRows int) error {
	r, err := file.Open()
	if err != nil {
		return err
	}
	var rows, texts, column, lastFilled int
	return markup.Survey(r, func(tag []byte) error {
		w.elements++
		switch string(markup.Name(tag)) {
		case "si":
			texts++
		case "row":
			column = 0
			lastFilled = 0
		case "c":
			_, reference, _ := bytes.Cut(tag, []byte(` r="`))
			column = columnAfter(column, reference)
		case "v", "is":
			if lastFilled == 0 {
				rows++
			}
			w.cells += max(1, column-lastFilled)
			lastFilled = max(1, column)
		}
		switch {
		case lastFilled > MaxColumns:
			return errTooManyColumns
		case rows > maxRows+1:
			return TooManyRows(maxRows)
		case w.cells > MaxCells, texts > MaxCells, w.elements > maxElements:
			return errTooManyCells
		}
		return nil
	})
}

// columnAfter numbers a cell's column from 1, by a reference such as AB12. A
// cell without one follows the previous.
func columnAfter[T string | []byte](previous int, reference T) (column int) {
	for i := range min(len(reference), len("XFD")+1) {
		if reference[i] < 'A' || reference[i] > 'Z' {
			break
		}
		column = column*26 + int(reference[i]-'A') + 1
	}
	if column == 0 {
		return previous + 1
	}
	return column
}
