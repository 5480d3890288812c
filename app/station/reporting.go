package station

import (
	"io"

	"keywright/app/station/internal/ops/reporting"
	"keywright/personality/model"
)

// WriteReport makes a report from the records, once the log verifies.
func (s *Station) WriteReport(w io.Writer, kind ReportKind, subject string, format ReportFormat) error {
	return s.WriteOrdered(w, ReportOrder{Kind: kind, Subject: subject, Format: format})
}

// ReportOrder says which report to make.
type ReportOrder = reporting.ReportOrder

// WriteOrdered is WriteReport, with all of its options.
func (s *Station) WriteOrdered(w io.Writer, order ReportOrder) error {
	return reporting.WriteReport(s.env(), w, order)
}

// The auditor's papers on keys. LossNotice is about a radio.
const (
	KeyRegister            = reporting.KeyRegister
	DestructionCertificate = reporting.DestructionCertificate
	LossNotice             = reporting.LossNotice
)

// RadioPlan is what an ICS-205 says beside its channels.
type RadioPlan = reporting.RadioPlan

// ExportICS205 lays a personality out as an Incident Radio Communications Plan, in PDF or xlsx.
func ExportICS205(p *model.Personality, plan RadioPlan, format ReportFormat) ([]byte, error) {
	return reporting.ExportICS205(p, plan, format)
}

// VisitReport lists the radios that a job has yet to reach, to tick off by hand.
const VisitReport = reporting.VisitReport

// ReportKind is a kind of report.
type ReportKind = reporting.ReportKind

// The kinds.
const (
	InventoryReport  = reporting.InventoryReport
	HandReceipt      = reporting.HandReceipt
	ComplianceReport = reporting.ComplianceReport
	CustodyReport    = reporting.CustodyReport
	LogReport        = reporting.LogReport
)

// ReportFormat is a report's file type, as its extension.
type ReportFormat = reporting.ReportFormat

// ReportFormats lists them.
func ReportFormats() []ReportFormat { return reporting.ReportFormats() }

// WriteNotice makes the page, in PDF, that tells users when to change over in a job by date.
func (s *Station) WriteNotice(w io.Writer, job string) error {
	return reporting.WriteNotice(s.env(), w, job)
}
