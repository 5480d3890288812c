package reporting

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/report"
	"keywright/app/station/internal/rules/audit"
	"keywright/internal/text"
	"keywright/serialproto/p25"
	"keywright/store"
)

// weakAlgorithms are those whose keys can be found by trying them all.
var weakAlgorithms = []p25.Algorithm{p25.DES, p25.DESXL, p25.ADP}

// weakUse is how much of one such algorithm is left.
type weakUse struct {
	// keys are the vault's active ones, and radios those in hand that hold any, or are planned to.
	keys, radios []string
}

func (c *compliance) weakOf(algorithm p25.Algorithm) *weakUse {
	c.weak[algorithm] = cmp.Or(c.weak[algorithm], &weakUse{})
	return c.weak[algorithm]
}

func (c *compliance) addWeak(a *audit.Audit) {
	for _, algorithm := range weakAlgorithms {
		if slices.ContainsFunc(a.Keys, func(f audit.KeyFinding) bool { return f.Algorithm == algorithm }) {
			use := c.weakOf(algorithm)
			use.radios = append(use.radios, a.Radio)
		}
	}
}

func (c *compliance) addWeakKeys() {
	for _, key := range c.ring.Keys() {
		if key.Status == store.Active && slices.Contains(weakAlgorithms, key.Algorithm) {
			use := c.weakOf(key.Algorithm)
			use.keys = append(use.keys, key.Label())
		}
	}
}

// describeWeak says how much DES and ADP is left.
func (c *compliance) describeWeak() string {
	var parts []string
	for _, algorithm := range weakAlgorithms {
		if use := c.weak[algorithm]; use != nil {
			parts = append(parts, fmt.Sprintf("%v: %s in use, in %s or planned for them",
				algorithm, text.Count(len(use.keys), "key"), text.Count(len(use.radios), "radio")))
		}
	}
	return cmp.Or(strings.Join(parts, "; "), "none is planned, or known to be in any radio in hand")
}

// labels gives keys the names that people read.
func (c *compliance) labels(names []string) []string {
	labels := slices.Clone(names)
	for _, key := range c.ring.Keys() {
		if i := slices.Index(names, key.Name); i >= 0 {
			labels[i] = key.Label()
		}
	}
	return labels
}

// wholeLists gives each list that the first page only counts, or cuts short.
func (c *compliance) wholeLists() report.Section {
	s := report.Section{Title: "The lists in full", Columns: []report.Column{
		{Title: "List", Width: 190}, {Title: "Count", Width: 40}, {Title: "Names", Width: 482},
	}}
	add := func(title string, names []string) {
		if len(names) > 0 {
			sorted := slices.SortedFunc(slices.Values(names), text.Naturally)
			s.AddRow(report.Text(title), report.Number(len(names)), report.Text(strings.Join(sorted, ", ")))
		}
	}
	for _, cause := range c.summary.Causes {
		add(cause.Kind.Title(), cause.Radios)
		add(cause.Kind.Title()+": the keys", c.labels(cause.Keys))
	}
	add("Never checked, and planned to hold a key that is now compromised", c.mayBeExposed)
	for _, job := range c.openJobs() {
		add("Job "+job.ID+": the keys that it replaces", job.OldLabels)
		add("Job "+job.ID+": the radios that are left", job.Left)
	}
	for _, algorithm := range weakAlgorithms {
		if use := c.weak[algorithm]; use != nil {
			add(algorithm.String()+": the keys in use", use.keys)
			add(algorithm.String()+": the radios", use.radios)
		}
	}
	return s
}
