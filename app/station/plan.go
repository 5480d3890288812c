package station

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"keywright/store"
)

// PlanWarnings names what the radios' plans call for and the vault lacks,
// which is most often a slip in a name.
func (s *Station) PlanWarnings(radios ...store.Radio) ([]string, error) {
	return view(s, func(tx *store.Tx) ([]string, error) { return planWarnings(tx, radios) })
}

func planWarnings(tx *store.Tx, radios []store.Radio) (warnings []string, err error) {
	a, auditorErr := newAuditor(tx)
	library, err := tx.Packages()
	told := map[string]bool{}
	warn := func(format string, args ...any) {
		if warning := fmt.Sprintf(format, args...); !told[warning] {
			told[warning], warnings = true, append(warnings, warning)
		}
	}
	for _, radio := range radios {
		plan := radio.Plan
		for _, group := range plan.Groups {
			if len(a.inGroups(group)) == 0 {
				warn("the vault has no active key in group %q yet", group)
			}
		}
		if _, kept := a.latest[strings.ToLower(plan.Personality)]; plan.Personality != "" && !kept {
			warn("the vault has no personality %q yet", plan.Personality)
		}
		planned := func(p store.PackageInfo) bool { return p.Version == plan.Firmware }
		if plan.Firmware != "" && plan.Firmware != radio.Seen.Firmware && !slices.ContainsFunc(library, planned) {
			warn("the vault has no firmware %s yet", plan.Firmware)
		}
	}
	return warnings, cmp.Or(auditorErr, err)
}
