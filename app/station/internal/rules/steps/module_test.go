package steps_test

import (
	"testing"

	"keywright/app/station/internal/message"
	"keywright/app/station/internal/rules/audit"
	"keywright/app/station/internal/rules/keyring"
	"keywright/app/station/internal/rules/ledger"
	"keywright/app/station/internal/rules/steps"
	"keywright/store"
)

func TestModuleSteps(t *testing.T) {
	for name, tc := range map[string]struct {
		needs audit.Needs
		write *steps.Write
		// want is done with consent, and without is done anyway.
		want, without steps.Module
	}{
		"a new seed and firmware": {
			needs:   audit.Needs{Firmware: audit.FirmwareNeeds{Version: "1.0.0", Seed: true}},
			want:    steps.Module{Seed: true, Firmware: true},
			without: steps.Module{Seed: true, Firmware: true},
		},
		"after a tamper": {
			needs: audit.Needs{
				Firmware:       audit.FirmwareNeeds{Version: "1.0.0", Seed: true, SeedLost: true},
				ModulePassword: true,
				Alarms:         true,
			},
			want:    steps.Module{Seed: true, Firmware: true, ModulePassword: true, Alarms: true},
			without: steps.Module{ModulePassword: true},
		},
		"doubtful firmware": {
			needs: audit.Needs{Firmware: audit.FirmwareNeeds{Version: "1.0.0", Concerns: list("it failed before")}},
			want:  steps.Module{Firmware: true},
		},
		"a personality that weakens privacy": {
			needs: audit.Needs{Personality: &store.Revision{Name: "County"}},
			write: &steps.Write{Warnings: message.Items(message.Weakens, "Dispatch goes clear")},
			want:  steps.Module{Personality: true},
		},
	} {
		plan := func(consent steps.Consent) steps.Module {
			planner := steps.NewPlanner(keyring.New(nil, nil), audit.Result{Needs: tc.needs}, consent)
			planner.PlanModule(true, tc.write)
			return planner.Module
		}
		if got := plan(steps.Ask); got != tc.want {
			t.Errorf("%s, with consent: got %+v, want %+v", name, got, tc.want)
		}
		if got := plan(refuse); got != tc.without {
			t.Errorf("%s, without: got %+v, want %+v", name, got, tc.without)
		}
	}
}

func TestOvertaken(t *testing.T) {
	ring := keyring.New(list(ended(patrol, store.Compromised), tac), nil)
	loadOf := func(key store.Key) store.PendingMessage { return store.PendingMessage{Keys: list(held(key).PlacedKey)} }
	for name, tc := range map[string]struct {
		message store.PendingMessage
		work    steps.Work
		want    bool
	}{
		"a stolen key":    {message: loadOf(patrol), want: true},
		"another slot":    {message: loadOf(tac), work: steps.Work{Slots: ledger.At(fire.Slot())}},
		"the same slot":   {message: loadOf(tac), work: steps.Work{Slots: ledger.At(tac.Slot())}, want: true},
		"a changeover":    {message: store.PendingMessage{Keyset: 2}},
		"two changeovers": {message: store.PendingMessage{Keyset: 2}, work: steps.Work{Changeover: true}, want: true},
	} {
		radio := store.Radio{Rekey: store.Rekeying{Pending: list(tc.message)}}
		if _, got := steps.Overtaken(ring, radio, tc.work); got != tc.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
