package column

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// statusWords has the statuses that need no question, folded.
var statusWords = map[Kind]map[Answer]string{
	Keys: {MarkActive: "active current inuse inservice valid ok"},
	Radios: {
		MarkInService: "inservice active inuse issued assigned deployed readytodeploy checkedout instock",
		MarkInRepair:  "inrepair repair outforrepair",
		MarkLost:      "lost stolen loststolen",
		MarkSpare:     "spare spares",
		MarkMissing:   "missing",
		MarkRetired:   "retired decommissioned disposed surplus archived",
	},
}

// isInUse reports whether a status says no more than that a key or a radio can be used.
func isInUse(status Answer) bool {
	return status == MarkActive || status == MarkInService || status == MarkSpare
}

func knownStatus(kind Kind, cell string) Answer {
	word := fold(cell)
	for answer, words := range statusWords[kind] {
		if slices.Contains(strings.Fields(words), word) {
			return answer
		}
	}
	return ""
}

// readStatus replaces the words of a status cell with one of the answers, and asks about any that it does not know.
func (r *rowReader) readStatus(entry *entryRow) error {
	c, _ := entry.column(Status)
	cell := entry.Text(Status)
	if cell == "" || entry.marks[Status] != "" {
		return nil
	}
	q := Question{Reply: Reply{About: cell}, IsStatus: true, Answers: statusAnswers(r.Kind), Row: entry.Number}
	for _, reply := range r.request.Statuses {
		if isSameText(reply.About, cell) && r.layout.isOn(reply.Sheet) {
			q.Answer = reply.Answer
		}
	}
	known := knownStatus(r.Kind, cell)
	switch {
	case q.Answer != "" && !slices.Contains(q.Answers, q.Answer):
		return entry.Fault(Status, fmt.Errorf("it cannot be %s; the answers are %s", q.Answer, list(q.Answers)))
	case q.Answer != "":
		r.offer(q)
		entry.apply(q.Answer)
	case known != "":
		entry.apply(known)
	case entry.isDecided:
		entry.mark(Status, "")
	case !canQuote(cell):
		return entry.Fault(Status, errors.New("it is not a status; check the order of the fields"))
	case r.Kind == Keys:
		return r.ask(q, entry.placeOf(c), fmt.Sprintf("the key is not marked active, but %q", cell))
	default:
		return r.ask(q, entry.placeOf(c), fmt.Sprintf("there is no status %q", cell))
	}
	return nil
}
