package cli

import (
	"bufio"
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"keywright/app/station"
	"keywright/internal/spool"
	"keywright/serialproto/p25"
	"keywright/store"
)

// auditList is the radios of a fleet's audit, as JSON. On a bad day that is
// gigabytes of the same few findings, so each is encoded once, and a radio is
// kept as the pieces of its text. The result is what showJSON would print.
type auditList struct {
	allKeys  bool
	rows     spool.Rows
	pieces   []string
	findings map[store.PlacedKey][]*encodedFinding
	cached   int
	// checked is the last time that was encoded, and stamp its text.
	checked time.Time
	stamp   string
	// mute is the last list of SLNs that was encoded.
	mute     []p25.SLN
	muteText string
	err      error
}

// encodedFinding is a finding's text, on each side of its time.
type encodedFinding struct {
	finding       station.KeyFinding
	before, after string
}

// How deep a radio and a finding lie in the fleet's audit.
const radioDepth, findingDepth = 2, 4

// mostCached bounds the memory for a fleet whose radios each have their own keys.
const mostCached = 8192

// anyTime stands for a finding's time, while the rest is encoded.
var anyTime = time.Unix(0, 0).UTC()

func newAuditList(allKeys bool) *auditList {
	return &auditList{allKeys: allKeys, findings: map[store.PlacedKey][]*encodedFinding{}}
}

func (l *auditList) encode(value any, depth int) string {
	encoded, err := encodeJSON(value, depth)
	l.err = cmp.Or(l.err, err)
	return encoded
}

func (l *auditList) add(audit station.Audit) {
	findings := audit.Keys
	audit.Keys = []station.KeyFinding{}
	// The encoder gets only the last SLN of a mute radio's list, which is as long as its findings.
	mute := audit.Mute[:max(0, len(audit.Mute)-1)]
	audit.Mute = audit.Mute[len(mute):]
	head, tail := cutAtList(l.encode(audit, radioDepth), "keys", radioDepth)
	l.pieces = append(l.pieces[:0], head)
	if len(mute) > 0 {
		before, after := cutAtList(head, "mute", radioDepth)
		l.pieces = append(l.pieces[:0], before, l.encodeMute(mute), after)
	}
	start := len(l.pieces)
	for i := range findings {
		if l.allKeys || !findings[i].Verdict.OK() {
			l.addFinding(&findings[i])
		}
	}
	if last := len(l.pieces) - 1; last >= start {
		l.pieces[last] = strings.TrimSuffix(l.pieces[last], ",") + newLine(findingDepth-1)
	}
	l.pieces = append(l.pieces, tail)
	l.rows.Add(l.pieces...)
}

// encodeMute starts each SLN on a new line, and ends it with a comma.
func (l *auditList) encodeMute(slns []p25.SLN) string {
	if !slices.Equal(slns, l.mute) {
		var items strings.Builder
		for _, sln := range slns {
			items.WriteString(newLine(findingDepth) + strconv.Itoa(int(sln)) + ",")
		}
		l.mute = slns
		l.muteText = items.String()
	}
	return l.muteText
}

func (l *auditList) addFinding(f *station.KeyFinding) {
	if f.Checked.IsZero() {
		l.pieces = append(l.pieces, l.encoded(*f).before)
		return
	}
	if f.Checked != l.checked {
		l.checked = f.Checked
		l.stamp = f.Checked.Format(time.RFC3339Nano)
	}
	timeless := *f
	timeless.Checked = anyTime
	e := l.encoded(timeless)
	l.pieces = append(l.pieces, e.before, l.stamp, e.after)
}

// encoded starts a finding on a new line, and ends it with a comma.
func (l *auditList) encoded(f station.KeyFinding) *encodedFinding {
	for _, e := range l.findings[f.PlacedKey] {
		if e.finding == f {
			return e
		}
	}
	if l.cached++; l.cached%mostCached == 0 {
		clear(l.findings)
	}
	e := &encodedFinding{finding: f}
	whole := newLine(findingDepth) + l.encode(f, findingDepth) + ","
	field := newLine(findingDepth+1) + `"checked": "`
	var hasTime bool
	e.before, e.after, hasTime = strings.Cut(whole, field+anyTime.Format(time.RFC3339Nano))
	if hasTime {
		e.before += field
	}
	l.findings[f.PlacedKey] = append(l.findings[f.PlacedKey], e)
	return e
}

// print puts the radios into a fleet's audit that has none.
func (l *auditList) print(c *console, fleet fleetAudit) error {
	head, tail := cutAtList(l.encode(fleet, 0), "radios", 0)
	if err := cmp.Or(l.err, l.rows.Err()); err != nil {
		return err
	}
	out := bufio.NewWriterSize(c, outputBuffer) // the console keeps its own failure
	_, _ = out.WriteString(head)
	separator := newLine(radioDepth)
	err := l.rows.Each(func(pieces []string) error {
		_, _ = out.WriteString(separator)
		separator = "," + newLine(radioDepth)
		for _, piece := range pieces {
			_, _ = out.WriteString(piece)
		}
		return c.whyStop()
	})
	if err != nil {
		return err
	}
	if l.rows.Len() > 0 {
		_, _ = out.WriteString(newLine(radioDepth - 1))
	}
	_, _ = out.WriteString(tail + "\n")
	return out.Flush()
}

// cutAtList cuts an encoded object inside one of its fields, which is a
// list. No string can look like the field, since none holds a line break.
func cutAtList(object, field string, depth int) (head, tail string) {
	start := newLine(depth+1) + `"` + field + `": [`
	head, tail, _ = strings.Cut(object, start)
	return head + start, tail
}
