package keyfile

import (
	"fmt"
	"maps"
	"slices"

	"keywright/internal/column"
	"keywright/internal/remark"
	"keywright/internal/remedy"
	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// ListOptions shape the reading of a list of keys that is not encrypted.
type ListOptions struct {
	Options
	Completion
	// Decisions are the officer's, about a table's columns, rows and sheets.
	Decisions column.Decisions
	// Columns are added to those of Decisions.
	Columns []column.Choice
	// Wording says the remedies in notes.
	Wording remedy.Wording
}

func (o ListOptions) decisions() column.Decisions { return o.Decisions.With(o.Columns) }

// Completion gives what a scanner's key file lacks. It never overrides the file.
type Completion struct {
	// SLNs places keys by their IDs.
	SLNs map[p25.KeyID]p25.SLN
	// FirstSLN, unless it is 0, numbers the other keys in the file's order.
	FirstSLN p25.SLN
	// Algorithms gives each key the first that fits its length.
	Algorithms []p25.Algorithm
}

// IsZero reports whether it gives nothing.
func (c Completion) IsZero() bool { return len(c.SLNs)+len(c.Algorithms) == 0 && c.FirstSLN == 0 }

// ReadList reads CSV, xlsx or OP25's JSON, and lists every bad row.
func ReadList(data []byte, options ListOptions) (File, error) {
	r := &listReader{reader: reader{Options: options.Options}, options: options}
	read := r.readTables
	if IsOP25(data) {
		read = r.readOP25
	}
	if err := read(data); err != nil {
		for _, d := range r.drafts {
			d.key.Material.Wipe()
		}
		return File{Columns: r.Columns}, err
	}
	r.complete()
	return r.finish()
}

// ReadTable is [ReadList] for a file that needs no decision and no completion.
func ReadTable(data []byte, options Options) (File, error) {
	return ReadList(data, ListOptions{Options: options})
}

// IsTable reports whether a file is a list of keys that is not encrypted.
func IsTable(data []byte) bool {
	if IsOP25(data) {
		return true
	}
	mapping, _ := column.Map(data, column.Request{}) // what cannot be read is no table
	return mapping.Kind == column.Keys
}

// listReader holds keys back until all are read, since what is missing is asked for at once.
type listReader struct {
	reader
	options ListOptions
	drafts  []draft
}

// draft is a key as its file gives it.
type draft struct {
	place                remark.Place
	key                  keyloader.Key
	hasSLN, hasAlgorithm bool
	// hasType is clear where the SLN decides whether it is a KEK.
	hasType bool
	terms   Terms
	// checkValue is the list's own, in upper case, and checkPlace its cell.
	checkValue string
	checkPlace remark.Place
}

func (r *listReader) complete() {
	r.placeByID()
	r.placeInOrder()
	var unplaced, unknown []string
	for _, d := range r.drafts {
		if !d.hasAlgorithm && len(r.options.Algorithms) > 0 {
			d.key.Algorithm = r.options.algorithmFor(d.key.Material)
			d.hasAlgorithm = true
		}
		id := fmt.Sprintf("%d (%s)", d.key.KeyID, d.place)
		if !d.hasSLN {
			unplaced = append(unplaced, id)
		}
		if !d.hasAlgorithm {
			unknown = append(unknown, id)
		}
		if !d.hasSLN || !d.hasAlgorithm {
			d.key.Material.Wipe()
			continue
		}
		if !d.hasType {
			d.key.KEK = d.key.SLN.IsKEK()
		}
		r.compareCheckValue(d)
		r.add(d.place, d.key, d.terms)
	}
	if unplaced != nil {
		r.faults.Add(fmt.Errorf("it gives no SLN for key ID %s; %w", text.Some(unplaced), remedy.GiveSLNs))
	}
	if unknown != nil {
		r.faults.Add(fmt.Errorf("it gives no algorithm for key ID %s; %w", text.Some(unknown), remedy.GiveAlgorithm))
	}
}

func (c Completion) algorithmFor(material p25.Secret) p25.Algorithm {
	i := slices.IndexFunc(c.Algorithms, func(a p25.Algorithm) bool { return a.KeySize() == material.Len() })
	return c.Algorithms[max(0, i)]
}

func (r *listReader) placeByID() {
	unused := maps.Clone(r.options.SLNs)
	for i := range r.drafts {
		d := &r.drafts[i]
		if sln, given := r.options.SLNs[d.key.KeyID]; given && !d.hasSLN {
			d.key.SLN = sln
			d.hasSLN = true
			delete(unused, d.key.KeyID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(unused)) {
		r.faults.Add(fmt.Errorf("an SLN is given for key ID %d, and no good key with that ID lacks one; check the ID",
			id))
	}
}

// placeInOrder numbers the keys that have no SLN, from FirstSLN. It passes over those that other keys have.
func (r *listReader) placeInOrder() {
	taken := map[p25.SLN]bool{}
	for _, d := range r.drafts {
		taken[d.key.SLN] = taken[d.key.SLN] || d.hasSLN
	}
	next := r.options.FirstSLN
	for i := range r.drafts {
		d := &r.drafts[i]
		for next != 0 && taken[next] {
			next++
		}
		// The count wraps to 0 after the last SLN, and the keys that are left stay without.
		if d.hasSLN || next == 0 {
			continue
		}
		d.key.SLN = next
		d.hasSLN = true
		taken[next] = true
		r.note(d.place, remark.Assumed, "key ID %d was given SLN %d", d.key.KeyID, next)
	}
}
