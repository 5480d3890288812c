package views

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"keywright/app/gui/internal/ui"
	"keywright/app/gui/internal/wording"
	"keywright/app/station"
	"keywright/internal/column"
	"keywright/internal/text"
)

// importQuestions is the import dialog's pick list for the sheet, and one for each question about rows.
type importQuestions struct {
	decisions *station.TableDecisions
	changed   func()
	view      *fyne.Container

	sheet *ui.Select
	// picks has the list of each question that has been shown, which is kept since it may have the focus.
	picks map[column.Reply]*ui.Select
}

const allSheets = "All sheets"

// show reports whether there is anything to ask.
func (q *importQuestions) show(p station.TablePreview) bool {
	var lines []fyne.CanvasObject
	if len(p.Sheets) > 1 {
		lines = append(lines, questionLine(ui.Plain.Mark("Sheet"), q.sheetPick(p)))
	}
	for _, question := range p.Questions {
		label := ui.Plain.Mark(wording.TableQuestion(question))
		if question.Answer == "" {
			label.Mood = ui.Bad
		}
		lines = append(lines, questionLine(label, q.pickFor(question)))
	}
	ui.Replace(q.view, lines...)
	return len(lines) > 0
}

func questionLine(label ui.Mark, pick *ui.Select) fyne.CanvasObject {
	return container.New(ui.Shares{1, 1}, ui.NewBadge(label), pick)
}

func (q *importQuestions) sheetPick(p station.TablePreview) *ui.Select {
	if q.sheet == nil {
		q.sheet = ui.NewSelect(nil, nil)
	}
	q.sheet.Options = nil
	for _, name := range p.Sheets {
		q.sheet.Options = append(q.sheet.Options, text.Printable(name))
	}
	q.sheet.Options = append(q.sheet.Options, allSheets)
	q.sheet.Selected = text.Printable(p.Shown)
	if q.decisions.AllSheets {
		q.sheet.Selected = allSheets
	}
	q.sheet.OnChanged = func(string) {
		// What was decided about one sheet's columns and rows does not hold for another's.
		*q.decisions = station.TableDecisions{Statuses: q.decisions.Statuses}
		if chosen := q.sheet.SelectedIndex(); chosen < len(p.Sheets) {
			q.decisions.Sheets = []string{p.Sheets[chosen]}
		} else {
			q.decisions.AllSheets = true
		}
		q.changed()
	}
	q.sheet.Refresh()
	return q.sheet
}

func (q *importQuestions) pickFor(question column.Question) *ui.Select {
	subject := column.Reply{About: question.About, Sheet: question.Sheet}
	pick := q.picks[subject]
	if pick == nil {
		pick = ui.NewSelect(nil, nil)
		pick.PlaceHolder = "Choose…"
		q.picks[subject] = pick
	}
	pick.Options = nil
	for _, answer := range question.Answers {
		pick.Options = append(pick.Options, wording.TableAnswer(question, answer))
	}
	pick.Selected = wording.TableAnswer(question, question.Answer)
	pick.OnChanged = func(string) {
		replies := &q.decisions.Rows
		if question.IsStatus {
			replies = &q.decisions.Statuses
		}
		reply := subject
		reply.Answer = question.Answers[pick.SelectedIndex()]
		isEarlier := func(other column.Reply) bool { return other.About == reply.About && other.Sheet == reply.Sheet }
		*replies = append(slices.DeleteFunc(slices.Clone(*replies), isEarlier), reply)
		q.changed()
	}
	pick.Refresh()
	return pick
}

// offerSaved looks for a mapping that was saved for a file with these headers, and shows its buttons.
func (im *Import) offerSaved() {
	data := im.Data
	im.Tasks.Fetch(func(s *station.Station) func() {
		mappings := station.MappingsBeside(s.Path())
		saved, found, err := mappings.For(data)
		return func() {
			if err != nil {
				im.setOffer(ui.Note(ui.Doubtful, "no saved mapping can be offered: "+wording.Explain(err)))
			} else if found {
				im.showOffer(mappings, saved)
			}
		}
	})
}

// setOffer fills the line above the rows, or empties it, and makes room for that.
func (im *Import) setOffer(content ...fyne.CanvasObject) {
	ui.Replace(im.offer, content...)
	im.frame.Refresh()
}

func (im *Import) showOffer(mappings station.SavedMappings, saved column.Saved) {
	w := im.Tasks.Window
	use := w.Button("Use it", nil, func() {
		im.mappingName = saved.Name
		im.decisions = saved.Under(im.Data, im.decisions)
		im.setOffer()
		im.Check()
	})
	forget := w.Button("Forget it", nil, func() {
		im.setOffer()
		if err := mappings.Remove(saved.Name); err != nil {
			w.Fail("The mapping cannot be removed", err)
		}
	})
	words := fmt.Sprintf("The mapping %q was saved for these headers: %s", saved.Name, strings.Join(saved.Words(), "; "))
	im.setOffer(ui.Sides{Right: ui.Column(ui.Row(use, forget))}.Around(ui.Note(ui.Neutral, words)))
}

// saveMapping keeps the decisions under the name of the mapping that was used, or else under the file's own.
func saveMapping(s *station.Station, name, path string, data []byte, request column.Request) error {
	mappings := station.MappingsBeside(s.Path())
	if name == "" {
		all, err := mappings.List()
		if err != nil {
			return err
		}
		var names text.Names
		for _, other := range all {
			names.Take(other.Name)
		}
		const longest = 40
		name = names.Distinct(text.OneLine(strings.TrimSpace(filepath.Base(path))), longest)
	}
	return mappings.Save(name, data, request)
}
