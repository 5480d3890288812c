package station

import "io"

// WriteReport makes a report from the records, once the log verifies.
func (s *Station) WriteReport(w io.Writer, kind ReportKind, subject string, format ReportFormat) error {
	return WriteReport(s.env(), w, kind, subject, format)
}
