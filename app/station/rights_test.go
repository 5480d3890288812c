package station_test

import (
	"context"
	"errors"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"keywright/app/station"
	"keywright/internal/secret"
	. "keywright/internal/testkit"
	"keywright/store"
)

// forEveryone are the operations that only read records, or need no vault.
var forEveryone = []string{
	"Agency", "Allow", "AuditFleet", "AuditHistory", "AuditRecord", "AuthKeys", "ChangePassphrase", "CheckPersonality",
	"Close", "Firmware", "Holders", "Job", "Jobs", "Keys", "Kits", "Library", "Log", "Marks", "Personality",
	"PlanWarnings", "PlannedKeys", "Radio", "Radios", "Report", "Revisions", "Rollouts", "Staff", "SummarizeFleet",
	"Tally", "VerifyLog", "WriteReport", "Abilities", "AuditTalk", "Backups", "KeyIDs", "LogGaps", "NextKeyID",
	"OutdatedCopies", "WriteNotice", "SecureEntries",
	"ExportRoster", "TallyOf", "WriteOrdered", "UnknownKeys",
	// An auditor's import decrypts nothing.
	"AirFindings", "AirNetwork", "ImportAir",
	// These change only the officer's own sign-in, or follow a custodian's standing order.
	"SetFactor", "BackUpIfDue",
}

// A new operation fails this until it asks for a right, or is listed above.
func TestAnAuditorIsRefusedEveryOperationButReading(t *testing.T) {
	path := filepath.Join(t.TempDir(), "vault.db")
	theirs := secret.FromString("battery staple")
	chief := Must(station.Create(path, theirs, "chief"))(t)
	OK(t, errors.Join(chief.AddOfficer("ada", store.Auditor, theirs), chief.Close()))
	s := Must(station.Open(path, theirs, "ada"))(t)
	defer func() { _ = s.Close() }()

	refused := 0
	for method, call := range reflect.ValueOf(s).Methods() {
		_, isDesks := reflect.TypeFor[*station.Desk]().MethodByName(method.Name)
		kind := call.Type()
		canFail := kind.NumOut() > 0 && kind.Out(kind.NumOut()-1) == reflect.TypeFor[error]()
		if isDesks || !canFail || slices.Contains(forEveryone, method.Name) {
			continue
		}
		results := call.Call(plainArguments(t, kind))
		if err, _ := results[len(results)-1].Interface().(error); !errors.Is(err, station.ErrForbidden) {
			t.Errorf("%s gives an auditor %v", method.Name, err)
		}
		refused++
	}
	Equal(t, true, refused > 70)
}

func plainArguments(t *testing.T, kind reflect.Type) (arguments []reflect.Value) {
	for in := range kind.Ins() {
		switch in {
		case reflect.TypeFor[context.Context]():
			arguments = append(arguments, reflect.ValueOf(t.Context()))
		case reflect.TypeFor[store.KeyStatus]():
			arguments = append(arguments, reflect.ValueOf(store.Retired))
		default:
			arguments = append(arguments, reflect.Zero(in))
		}
	}
	if kind.IsVariadic() {
		return arguments[:len(arguments)-1]
	}
	return arguments
}
