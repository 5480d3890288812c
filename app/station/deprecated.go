package station

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"keywright/app/station/internal/ops/importing"
	"keywright/app/station/internal/ops/jobs"
	"keywright/app/station/internal/ops/programming"
	"keywright/firmware"
	"keywright/internal/remark"
	"keywright/keyloader"
	"keywright/personality"
	"keywright/personality/importer"
	"keywright/serialproto/p25"
	"keywright/store"
)

// Recipient is this vault's public address, to which another can send keys or
// a kit. It changes with a passphrase, and what was sent to an earlier one still opens.
//
// Deprecated: Use [Station.Address].
func (s *Station) Recipient() (string, error) {
	recipient, _, err := s.Address()
	return recipient, err
}

// ReportLost is ReportLoss, with no date.
//
// Deprecated: Use [Station.ReportLoss].
func (s *Station) ReportLost(o Officer, name string, dryRun bool) (Loss, error) {
	return s.ReportLoss(o, LossReport{Radio: name, DryRun: dryRun})
}

// ImportRoster is [Station.ImportRadios] for a file that needs no decision.
//
// Deprecated: Use [Station.ImportRadios].
func (s *Station) ImportRoster(data []byte, dryRun bool) (result Imported, err error) {
	return s.ImportRadios(data, RosterImport{DryRun: dryRun})
}

// Restore puts a backup in place of a vault, which must not be open. What the
// replaced vault knew of officers, compromises, losses, newer keys, radios,
// kits, the firmware seed and message numbers is carried over. It returns where
// that vault was kept, if there was one.
//
// Deprecated: Use [RestoreBackup].
func Restore(o Officer, backup, vault string, passphrase p25.Secret, operator string) (kept string, err error) {
	return RestoreAcross(o, backup, vault, passphrase, operator, nil)
}

// RestoreAcross is Restore for a backup whose passphrase may have been changed
// since. current is then asked for the present one, and may give an empty one.
//
// Deprecated: Use [RestoreBackup].
func RestoreAcross(o Officer, backup, vault string, passphrase p25.Secret, operator string,
	current func() (p25.Secret, error),
) (kept string, err error) {
	in := SignIn{Operator: operator, Passphrase: passphrase}
	return RestoreBackup(o, RestoreOptions{Backup: backup, Vault: vault, SignIn: in, Current: current})
}

// MergeKit is MergeReturn, leaving out all that would need a question.
//
// Deprecated: Use [Station.MergeReturn].
func (s *Station) MergeKit(file []byte) (KitMerge, error) {
	return s.MergeReturn(Officer{}, MergeOptions{File: file, EvidenceOnly: true})
}

// ImportTable is [ImportList] for a file that needs no decision.
//
// Deprecated: Use [ImportList].
func ImportTable(d *personality.Document, system string, data []byte) (importer.Report, error) {
	return importing.ImportList(d, data, importer.Options{System: system})
}

// Erase is EraseKeys for one slot. It reports the slot, and whether it held a key.
//
// Deprecated: Use [Station.EraseKeys].
func (s *Station) Erase(ctx context.Context, t Target, slot p25.Slot) (_ p25.Slot, held bool, err error) {
	erasures, err := s.EraseKeys(ctx, t, slot)
	if len(erasures) == 0 {
		return slot, false, err
	}
	return erasures[0].Slot, erasures[0].Result == keyloader.Erased, err
}

// AuditFleet is SummarizeFleet, for its warnings alone.
//
// Deprecated: Use [Station.SummarizeFleet].
func (s *Station) AuditFleet(use func(Audit)) (warnings []string, err error) {
	summary, err := s.SummarizeFleet(use)
	return summary.Warnings, err
}

// Report is WriteReport, into memory.
//
// Deprecated: Use [Station.WriteReport].
func (s *Station) Report(kind ReportKind, subject string, format ReportFormat) ([]byte, error) {
	var out bytes.Buffer
	if err := s.WriteReport(&out, kind, subject, format); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

// AddKey stores a typed key, or generates one where its material is empty.
// An SLN from 61440 makes a KEK.
//
// Deprecated: Use [Station.AddIssuedKey].
func (s *Station) AddKey(o Officer, key keyloader.Key, period Days) (store.Key, error) {
	return s.AddIssuedKey(o, key, period, "")
}

// SignFirmware makes a package with the fleet's seed, and keeps it in the library.
//
// Deprecated: Use [Station.SignRelease].
func (s *Station) SignFirmware(release firmware.Release) (p *firmware.Package, err error) {
	if err := s.Allow(MayProgramRadios); err != nil {
		return nil, err
	}
	return programming.SignFirmware(s.env(), release)
}

// ImportRemarks are the lines of an import's error, and its notes. Those about a row start with its number.
//
// Deprecated: Use [TableView], whose remarks are values.
type ImportRemarks struct{ Faults, Notes []string }

// PreviewTable is ShowTable for a caller that has only the remarks' words. It
// was released with that promise, so it alone still finds a row in a sentence.
//
// Deprecated: Use [ShowTable].
func PreviewTable(data []byte, as FileKind, choices []ColumnChoice, remarks ImportRemarks) (TablePreview, error) {
	view := TableView{As: as, Decisions: TableDecisions{Columns: choices}}
	mapping, _ := MapColumns(data, choices) // ShowTable meets the same fault
	for i, line := range slices.Concat(remarks.Faults, remarks.Notes) {
		r := Remark{Severity: remark.Fault}
		if i >= len(remarks.Faults) {
			r.Severity = remark.Note
		}
		if _, err := fmt.Sscanf(line, "row %d", &r.Place.Row); err != nil {
			continue
		}
		for _, c := range mapping.Columns {
			cell := remark.Place{Row: r.Place.Row, Column: c.Number, Header: c.Header}
			if strings.HasPrefix(line, cell.String()+": ") {
				r.Place = cell
			}
		}
		r.Text, r.IsPredicate = strings.CutPrefix(strings.TrimPrefix(line, r.Place.String()), " ")
		r.Text = strings.TrimLeft(r.Text, ":, ")
		view.Remarks = append(view.Remarks, r)
	}
	return ShowTable(data, view)
}

// Rotate starts a rotation by cable. The next keys go into keyset to, or with 0 into the other of 1 and 2.
//
// Deprecated: Use [Station.StartRotation].
func (s *Station) Rotate(o Officer, sel Selection, to p25.Keyset) ([]Succession, error) {
	return s.rotate(o, Rotation{Selection: sel, Keyset: to})
}

// PreviewRotation says and returns what [Station.Rotate] would, and changes nothing.
//
// Deprecated: Use [Station.StartRotation], with a dry run.
func (s *Station) PreviewRotation(o Officer, sel Selection, to p25.Keyset) ([]Succession, error) {
	return s.rotate(o, Rotation{Selection: sel, Keyset: to, DryRun: true})
}

func (s *Station) rotate(o Officer, request Rotation) ([]Succession, error) {
	if err := s.Allow(MayManageKeys); err != nil {
		return nil, err
	}
	return jobs.Rotate(s.env(), o, request)
}
