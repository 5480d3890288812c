package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"keywright/app/station"
)

func (a *app) listRadioFirmware() *cobra.Command {
	const short = "List the firmware that each Keywright radio last ran, and which are behind"
	return a.vaultCommand("radios", short, func(s *station.Station, _ []string) error {
		library, err := s.Library()
		if err != nil {
			return err
		}
		radios, err := s.Radios()
		const headers = "RADIO|PROFILE|RUNS|PLANNED|NEWEST|STATUS"
		return showTable(&a.console, station.FleetFirmware(radios, library), err, headers,
			func(f station.RadioFirmware) []any {
				return []any{f.Radio, f.Profile, f.Runs, f.Planned, f.Newest, f.Status}
			})
	})
}

// cableResult is how a push went on one cable.
type cableResult struct {
	station.Pushed
	Port      string `json:"port"`
	Unchanged bool   `json:"unchanged"`
	Error     string `json:"error,omitempty"`
}

func (a *app) updateCables() *cobra.Command {
	var push station.CablePush
	const short = "Install firmware from the library in the radios on several cables, after one question"
	c := a.vaultCommand("update", short, func(s *station.Station, _ []string) error {
		pushed, err := s.PushToCables(a.ctx, a.officer(), push)
		if err != nil {
			return err
		}
		var results []cableResult
		var failures []error
		for _, p := range pushed {
			result := cableResult{Pushed: p.Pushed, Port: p.Port, Unchanged: p.Unchanged}
			if p.Err != nil {
				result.Error = wording.Explain(p.Err)
				failures = append(failures, fmt.Errorf("%s: %w", p.Port, p.Err))
			}
			results = append(results, result)
		}
		err = a.show(results, func() {
			for _, r := range results {
				if r.Error == "" {
					a.say("Radio %q runs firmware %s.", r.Radio, r.Version)
				}
			}
		})
		return errors.Join(append(failures, err)...)
	})
	c.Flags().StringArrayVar(&push.Ports, "port", nil, "a `PORT`, or a pattern such as '/dev/ttyUSB*'; may be repeated")
	versionFlag.flag(c, &push.Version, "version", "the version to install (default: the one in each radio's plan)")
	return require(c, "port")
}
